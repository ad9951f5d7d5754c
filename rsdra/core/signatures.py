"""This module makes `inspect.signature`, `help` and a notebook's hints show the real keywords."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar, get_args, get_type_hints

_Function = TypeVar("_Function", bound=Callable[..., Any])


def with_options_spelt_out(function: _Function) -> _Function:
    """Lists the keys of `**options: Unpack[SomeTypedDict]` as keyword-only parameters.

    The function itself still takes any keyword, so that a misspelt one gets a suggestion.
    """
    signature = inspect.signature(function)
    *named, options = signature.parameters.values()
    [table] = get_args(options.annotation)
    keywords = [
        inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for key, kind in get_type_hints(table).items()
    ]
    function.__signature__ = signature.replace(parameters=[*named, *keywords])  # type: ignore[attr-defined]
    return function
