"""This module formats tables and numbers for the terminal."""

import math
from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table
from rich.text import Text


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def plain(text: str, style: str = "") -> Text:
    """Wrap the user's text so that neither Rich's markup nor a terminal's escape codes act in it."""
    return Text(printable(text), style)


def figure(value: float | None, spec: str = ".4g") -> str:
    return "-" if value is None or math.isnan(value) else format(value + 0.0, spec)


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def interval_text(ends: Sequence[float] | None) -> str:
    return " to ".join(figure(end, ".3g") for end in ends or ()) or "none"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> Table:
    """Build a table. The columns after the first `text_columns` hold numbers, and are set flush right."""
    built = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        built.add_column(plain(heading), justify="left" if index < text_columns else "right", overflow="fold")
    for row in rows:
        built.add_row(*map(plain, row))
    return built


def listing(rows: Iterable[Sequence[str]]) -> Table:
    """Build a table of labels and their values, without headings."""
    built = table(["", ""], rows, text_columns=2)
    built.show_header = False
    return built
