"""This module loads the function that the command line names as FILE.py:NAME."""

import sys
from collections.abc import Callable
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

from rsdra.core.errors import InputError, quoted
from rsdra.core.files import read_text

_MAX_BYTES = 2**24


class FromFile:
    """This stands for a function in the user's file.

    Only the worker processes import the file, so whatever it does cannot end the run.
    """

    def __init__(self, text: str) -> None:
        file, _, self.__name__ = text.rpartition(":")
        if not (file.endswith(".py") and self.__name__.isidentifier()):
            raise InputError(f"must be FILE.py:NAME, not {quoted(text)}", "--model")
        self.path = Path(file).absolute()
        self.option = f"{self.path}:{self.__name__}"
        self.source = read_text(Path(file), _MAX_BYTES)

    def imported(self) -> Callable[..., Any]:
        """Import the file and return its function. The file may import the modules beside it."""
        sys.path.insert(0, str(self.path.parent))
        spec = spec_from_file_location(self.path.stem, self.path)
        assert spec and spec.loader
        module = module_from_spec(spec)
        sys.modules.setdefault(spec.name, module)
        spec.loader.exec_module(module)
        if not callable(function := getattr(module, self.__name__, None)):
            raise ImportError(f"{self.path.name} has no function {self.__name__!r}")
        return function

    def __call__(self, **variables: float) -> Any:
        return self.imported()(**variables)
