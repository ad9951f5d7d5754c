"""Results go to stdout; progress, notices and warnings go to stderr."""

import codecs
import json
import logging
import re
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import typer
from rich.console import Console, RenderableType

from rsdra.core.stamp import STAMP
from rsdra.report.formatting import plain

BAD_INPUT, NO_TRUSTWORTHY_ANSWER = 2, 3

stderr = Console(stderr=True, highlight=False)
_warned: set[str] = set()
_SPELT = {
    "≤": "<=",
    "≥": ">=",
    "→": "->",
    "·": "*",
    "×": "x",
    "−": "-",
    "–": "-",
    "─": "-",
    "…": "...",
    "±": "+/-",
}
_SPELT |= {"²": "^2", "³": "^3", "⁴": "^4", "√": "sqrt", "‘": "'", "’": "'", "“": '"', "”": '"'}


def prepare_streams() -> None:
    """Make the console spell out characters that it cannot show, and print warnings as they arise."""
    codecs.register_error("spell", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="spell")
    _warned.clear()
    logger = logging.getLogger("rsdra")
    logger.handlers[:] = [_NoticeHandler()]
    logger.setLevel(logging.INFO)


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title(), error.start + 1
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SPELT.get(character) or bare or character.encode("unicode_escape").decode(), error.start + 1


class _NoticeHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == logging.INFO:  # a warning that the result will repeat
            warn([record.msg])
        else:
            notify(record.getMessage())


def notify(message: str) -> None:
    stderr.print(plain(message), soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    """Print each warning once, the most severe first."""
    severities = {warning: getattr(warning, "severity", "caution") for warning in warnings}
    for severity, label in (("critical", "Warning"), ("caution", "Warning"), ("note", "Note")):
        for warning in (each for each in severities if severities[each] == severity and each not in _warned):
            _warned.add(warning)
            notify(f"{label}: {warning}")


def write_report_in(folder: Path | None) -> None:
    if folder:
        from rsdra.report.document.page import write_report  # Matplotlib is slow to import

        notify(f"The report is {write_report(folder)}")


def print_result(
    result: Mapping[str, Any] | Iterable[RenderableType],
    warnings: Iterable[str] = (),
    trustworthy: bool = True,
) -> None:
    """Print a mapping as JSON, or else the tables, and then the warnings.

    If the result is not trustworthy, the command exits with the code that says so.
    """
    if isinstance(result, Mapping):
        print(json.dumps({**STAMP, **result}, indent=2, allow_nan=False))
    else:
        console = Console(highlight=False)
        if not console.is_terminal:
            console.width = 120
        for index, block in enumerate(result):
            if index:
                console.print()
            # A heading is spelt out first, so that its column is made wide enough.
            for column in getattr(block, "columns", ()):
                column.header = plain(
                    str(column.header).encode(console.encoding, "spell").decode(console.encoding)
                )
            console.print(block)
    warn(warnings)
    if not trustworthy:
        raise typer.Exit(NO_TRUSTWORTHY_ANSWER)
