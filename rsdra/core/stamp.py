"""This module holds the version, and the stamp that says how a stored JSON result is to be read."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.2.0"

STAMP = {"format_version": 1, "rsdra_version": __version__}


@cache
def code_digest() -> str:
    """Returns a digest of the package's sources and tables, which can change while the version does not."""
    files = sorted(path for path in Path(__file__).parents[1].rglob("*") if path.suffix in (".py", ".csv"))
    sources = b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in files)
    return hashlib.sha256(sources).hexdigest()[:12]
