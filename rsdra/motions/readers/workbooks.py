"""Excel workbooks, whose sheets become lines of text with a tab between cells."""

import io
import warnings
import zipfile
from datetime import datetime, time
from typing import IO, Any

from rsdra.core.errors import InputError

MAX_UNPACKED_BYTES, MAX_CELLS = 128 * 2**20, 10_000_000

_MOST_PADDED = 50
_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def is_workbook(stream: IO[bytes]) -> bool:
    """A workbook is a zip too."""
    try:
        with zipfile.ZipFile(stream) as archive:
            return not _PARTS.isdisjoint(archive.namelist())
    except (zipfile.BadZipFile, ValueError, OSError, NotImplementedError):
        return False


def sheets_of(content: bytes) -> dict[str, list[str]]:
    """A formula gives the value that was saved with it."""
    from openpyxl import load_workbook  # slow to import

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("is an OpenDocument or a binary workbook; save it as .xlsx or CSV")
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MiB")
        if any(
            member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            for member in archive.infolist()
        ):
            raise InputError("is compressed by an unusual method; save it again")
    sheets, cells = dict[str, list[str]](), 0
    try:
        with warnings.catch_warnings(action="ignore"):
            for sheet in load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            ).worksheets:
                sheet.reset_dimensions()  # the stated ones may be wrong, either way
                lines = sheets[sheet.title] = []
                for row in sheet.iter_rows(values_only=True):
                    if (cells := cells + max(len(row), 1)) > MAX_CELLS:
                        raise InputError(f"holds more than the limit of {MAX_CELLS:,} cells")
                    lines.append("\t".join(map(_as_text, row)).rstrip("\t"))
                # Rows of one width, so that notes beside the data make a column of text.
                tabs = min(max((line.count("\t") for line in lines), default=0), _MOST_PADDED)
                lines[:] = [
                    line + "\t" * (tabs - line.count("\t")) if "\t" in line else line for line in lines
                ]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"is a damaged workbook ({str(error)[:100]})") from None
    return sheets


def _as_text(cell: Any) -> str:
    if isinstance(cell, datetime | time):
        return cell.isoformat(timespec="microseconds")
    return "" if cell is None else " ".join(str(cell)[:1000].split())
