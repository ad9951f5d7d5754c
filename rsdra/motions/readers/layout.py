"""A layout is what a user says of a table, in place of what the plain-text reader would guess."""

from dataclasses import dataclass
from typing import Any, Literal

from rsdra.core.errors import InputError, located, quoted

Column = int | Literal["all"]


def checked_column(column: Any) -> Column | None:
    """Give the value back if it names a column, or is None."""
    if column is None or column == "all" or (type(column) is int and column >= 1):
        return column
    raise InputError(f"must be a column's number, from 1, or 'all', not {quoted(column)}")


@dataclass(frozen=True)
class Layout:
    """A layout skips `skip_rows` lines unread, and counts `column` from 1.

    None leaves either to be guessed.
    """

    skip_rows: int | None = None
    column: Column | None = None

    def __post_init__(self) -> None:
        if not (self.skip_rows is None or (type(self.skip_rows) is int and self.skip_rows >= 0)):
            raise InputError(f"must be a number of rows, from 0, not {quoted(self.skip_rows)}", "skip_rows")
        with located("column"):
            checked_column(self.column)

    @property
    def is_given(self) -> bool:
        """Says whether the user has given `skip_rows` or `column`."""
        return self.skip_rows is not None or self.column is not None


GUESSED = Layout()
HOW_TO_SETTLE = "`skip_rows` (--skip-rows) and `column` (--column) say where the values are"
