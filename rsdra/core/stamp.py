"""The version, and what every JSON result starts with, so that a stored one says how to read it."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.2.0"

STAMP = {"format_version": 1, "rsdra_version": __version__}


@cache
def code_digest() -> str:
    """Of the package's sources and tables, which can change while the version does not."""
    files = sorted(path for path in Path(__file__).parents[1].rglob("*") if path.suffix in (".py", ".csv"))
    return hashlib.sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in files)).hexdigest()[
        :12
    ]
