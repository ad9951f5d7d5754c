"""The study file's text."""

import tomllib
from pathlib import Path
from typing import Any

from rsdra.core.errors import InputError
from rsdra.core.files import read_text

MAX_BYTES = 4 * 2**20


def read_tables(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_BYTES).replace("\xa0", " ")  # as pasted from a web page
    try:
        tables = tomllib.loads(text)
    except ValueError as error:
        hint = "; text needs straight quotes, not curly ones" * any(quote in text for quote in "“”‘’")
        raise InputError(f"is not valid TOML: {error}{hint}", file=path) from None
    except RecursionError:
        raise InputError("is nested too deeply to be a study", file=path) from None
    for table, content in tables.items():
        for key in ("correlations", "units", "title") if isinstance(content, dict) else ():
            if (
                isinstance(content.get(key), list if key == "correlations" else str)
                and table != "limit_states"
            ):
                raise InputError("belongs above the first [table] of the file", f"{table}.{key}", path)
    if not tables:
        raise InputError("is empty; `rsdra example` prints a study to start from", file=path)
    return tables
