"""This module reads a study file's text into tables."""

import logging
import tomllib
from pathlib import Path
from typing import Any

from rsdra.core.errors import InputError
from rsdra.core.files import decode, is_in_a_code_page, opened, read_at_most
from rsdra.study.syntax import syntax_fault

MAX_BYTES = 4 * 2**20

_log = logging.getLogger(__name__)


def read_tables(path: Path) -> dict[str, Any]:
    with opened(path) as stream:
        content = read_at_most(stream, MAX_BYTES)
        text = decode(content).replace("\xa0", " ")  # as pasted from a web page
    if is_in_a_code_page(content):
        _log.warning(
            f"Warning: {path} is not UTF-8, and is read as Windows-1252. If its text comes out garbled, "
            "save it as UTF-8."
        )
    try:
        tables = tomllib.loads(text + "\n")  # so that a fault on the last line has a line number too
    except ValueError as error:
        fault = syntax_fault(text, error)
        raise InputError(fault.cause, fault.key, path) from None
    except RecursionError:
        raise InputError("is nested too deeply to be a study", file=path) from None
    for table, keys in tables.items():
        if not isinstance(keys, dict) or table == "limit_states":
            continue
        for key, kind in (("correlations", list), ("units", str), ("title", str)):
            if isinstance(keys.get(key), kind):
                raise InputError("belongs above the first [table] of the file", f"{table}.{key}", path)
    if not tables:
        raise InputError("is empty; `rsdra example` prints a study to start from", file=path)
    return tables
