"""This module turns the sheets of new and old Excel workbooks into lines of text with tabs between cells."""

import io
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time
from functools import cache, partial
from typing import IO, Any

from rsdra.core.errors import InputError, quoted
from rsdra.motions.readers.limits import MAX_BYTES, MAX_NUMBERS, too_large, too_many

MAX_CELLS = MAX_NUMBERS

_OLD = b"\xd0\xcf\x11\xe0"
_MOST_PADDED = 50
_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_UNSAVED = object()  # stands for a formula that was saved without its value

_Sheets = Iterator[tuple[str, Iterable[Sequence[Any]]]]


def is_workbook(stream: IO[bytes]) -> bool:
    """Say whether a zip is a workbook."""
    try:
        with zipfile.ZipFile(stream) as archive:
            return not _PARTS.isdisjoint(archive.namelist())
    except (zipfile.BadZipFile, ValueError, OSError, NotImplementedError):
        return False


def recognises(content: bytes) -> bool:
    """Say whether the file is a workbook of either kind."""
    return content.startswith(_OLD) or (content.startswith(b"PK") and is_workbook(io.BytesIO(content)))


def sheets_of(content: bytes) -> dict[str, list[str]]:
    """Give each sheet's lines by its name. A formula gives the value that was saved with it."""
    sheets = dict[str, list[str]]()
    cells = 0
    try:
        with warnings.catch_warnings(action="ignore"):
            for name, rows in _old_sheets(content) if content.startswith(_OLD) else _new_sheets(content):
                kept = []
                for row in rows:
                    if (cells := cells + max(len(row), 1)) > MAX_CELLS:
                        raise too_many("cells", MAX_CELLS)
                    kept.append(row)
                _refuse_unsaved(name, kept)
                sheets[name] = _as_lines(kept)
    except InputError:
        raise
    except Exception as error:  # both libraries let through whatever their parsers raise
        cause = f"is a damaged or encrypted workbook ({str(error)[:100] or type(error).__name__})"
        raise InputError(f"{cause}; save it as .xlsx or CSV, without a password") from None
    return sheets


def _new_sheets(content: bytes) -> _Sheets:
    from openpyxl import load_workbook  # slow to import
    from openpyxl.cell.read_only import EMPTY_CELL

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    if "xl/workbook.xml" not in (member.filename for member in members):
        raise InputError("is an OpenDocument or a binary workbook; save it as .xlsx or CSV")
    if sum(member.file_size for member in members) > MAX_BYTES:
        raise too_large()
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError("is compressed by an unusual method; save it again")
    load = partial(load_workbook, read_only=True, keep_links=False)
    with_formulas = cache(lambda: load(io.BytesIO(content)))

    def cells_of(sheet: Any) -> Iterator[Sequence[Any]]:
        sheet.reset_dimensions()  # the stated ones may be wrong, either way
        return sheet.iter_rows()

    def values_of(sheet: Any) -> Iterator[Sequence[Any]]:
        """Look for a formula only behind a cell without a value, since that reads the sheet again."""
        formulas, behind = None, 0
        for cells in cells_of(sheet):
            row, behind = [cell.value for cell in cells], behind + 1
            if any(cell.value is None and cell is not EMPTY_CELL and cell.data_type == "n" for cell in cells):
                formulas = formulas or cells_of(with_formulas()[sheet.title])
                for _ in range(behind):
                    written = next(formulas)
                row, behind = list(map(_saved_value, cells, written)), 0
            yield row

    for sheet in load(io.BytesIO(content), data_only=True).worksheets:
        yield sheet.title, values_of(sheet)


def _saved_value(cell: Any, written: Any) -> Any:
    return (
        _UNSAVED if cell.value is None and cell.data_type == "n" and written.data_type == "f" else cell.value
    )


def _old_sheets(content: bytes) -> _Sheets:
    import xlrd

    _refuse_endless_streams(xlrd.compdoc.CompDoc(content, logfile=io.StringIO()))
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True)

    def value_of(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN):
            return "#N/A"
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
            return int(cell.value)
        # Programs that do not work formulas out save an empty text as their value.
        return _UNSAVED if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value else cell.value

    for number in range(book.nsheets):
        sheet = book.sheet_by_index(number)
        yield sheet.name, (list(map(value_of, row)) for row in sheet.get_rows())
        book.unload_sheet(number)


def _refuse_endless_streams(document: Any) -> None:
    """Refuses a short stream whose sectors form a loop, which xlrd would follow until the memory is full."""
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            sector = entry.first_SID
            seen = set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors form a loop")
                seen.add(sector)
                sector = document.SSAT[sector]


def _refuse_unsaved(name: str, rows: Sequence[Sequence[Any]]) -> None:
    """Refuses formulas without a saved value in a column of data. One among a few notes does no harm."""
    unsaved = [(n, c) for n, row in enumerate(rows, 1) for c, cell in enumerate(row, 1) if cell is _UNSAVED]
    if not unsaved:
        return
    lengths = Counter(c for row in rows for c, cell in enumerate(row, 1) if cell not in (None, ""))
    longest = max(lengths.values())
    if in_data := [(number, column) for number, column in unsaved if 2 * lengths[column] >= longest]:
        raise InputError(
            f"{len(in_data):,} of its formulas have no saved value, the first in row {in_data[0][0]} of "
            f"column {in_data[0][1]}. Open it in a spreadsheet program and save it, or paste the values",
            f"sheet {quoted(name)}",
        )


def _as_lines(rows: Sequence[Sequence[Any]]) -> list[str]:
    """Give rows of one width, so that notes beside the data make a column of text."""
    lines = ["\t".join(map(_as_text, row)).rstrip("\t") for row in rows]
    tabs = min(max((line.count("\t") for line in lines), default=0), _MOST_PADDED)
    return [line + "\t" * (tabs - line.count("\t")) if "\t" in line else line for line in lines]


def _as_text(cell: Any) -> str:
    if isinstance(cell, datetime | time):
        return cell.isoformat(timespec="microseconds")
    return "" if cell is None or cell is _UNSAVED else " ".join(str(cell)[:1000].split())
