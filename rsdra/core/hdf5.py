"""This module opens HDF5 files itself, since the HDF5 library crashes on a full disk and insists on locks."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rsdra.core.errors import InputError
from rsdra.core.files import opened


@contextmanager
def reading(path: Path, if_damaged: str) -> Iterator[Any]:
    """Opens an HDF5 file to read. It needs no lock, since no file is changed in place."""
    import h5py

    with opened(path) as stream:
        try:
            with h5py.File(stream, "r") as file:
                yield file
        except InputError:
            raise
        except (OSError, KeyError, TypeError, ValueError, AttributeError, RuntimeError, OverflowError):
            raise InputError(if_damaged) from None


@contextmanager
def in_memory(image: io.BytesIO) -> Iterator[Any]:
    """Opens the HDF5 file in `image` for writing, or starts one if `image` is empty."""
    import h5py

    with h5py.File(image, "r+" if image.getbuffer().nbytes else "w") as file:
        yield file
