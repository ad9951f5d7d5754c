"""This module claims the folder of `--out` for a run, and writes the files beside its HDF5 file."""

import csv
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from rsdra.core.errors import InputError
from rsdra.core.files import is_file, replacing, write_bytes
from rsdra.core.lock import sole_writer
from rsdra.core.model import STATUS_NAMES
from rsdra.core.serialising import Serialisable
from rsdra.motions.library import library_image
from rsdra.motions.record import Record
from rsdra.runs.archive import JOURNAL, MAIN, Archive, no_points, read_folder, write_file
from rsdra.runs.checkpoint import empty_journal
from rsdra.runs.manifest import RECORDS, STUDY, changes_between
from rsdra.runs.results import Rows

REPORT = "report.html"

_TABLES = ("limit_states", "estimates", "variables", "records", "levels", "ida", "points")
_DERIVED = ("result.json", REPORT, *(f"{name}.csv" for name in _TABLES))
_ROWS_AT_ONCE = 10_000


@contextmanager
def claimed(
    folder: Path, manifest: Mapping[str, Any], records: Mapping[str, Record], overwrite: bool
) -> Iterator[Archive]:
    """Locks the folder for the block, and yields what earlier runs of the same model left there."""
    with ExitStack() as stack:
        try:
            _refuse_others_files(folder)
            stack.enter_context(sole_writer(folder / "writer.lock", folder))
            earlier = _earlier_or_new(folder, manifest, overwrite)
            (folder / JOURNAL).mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", file=folder) from None
        if records and not is_file(folder / RECORDS):
            write_bytes(folder / RECORDS, library_image(records))
        # Otherwise the study file stays that of the last result.
        if earlier.result is None or not is_file(folder / STUDY):
            write_bytes(folder / STUDY, manifest["study"].encode())
        yield earlier


def _refuse_others_files(folder: Path) -> None:
    for name in () if is_file(folder / MAIN) else (STUDY, RECORDS, JOURNAL, *_DERIVED):
        if (folder / name).exists():
            raise InputError(f"holds a {name} that is not from a run; choose another folder", file=folder)


def _earlier_or_new(folder: Path, manifest: Mapping[str, Any], overwrite: bool) -> Archive:
    if is_file(folder / MAIN) and not overwrite:
        earlier = read_folder(folder)
        if changes := changes_between(earlier.manifest, manifest):
            raise another_model(folder, f"what differs: {', '.join(changes)}")
        return earlier
    # The main file goes last, so that a kill never leaves old points under a new manifest.
    empty_journal(folder)
    for name in (RECORDS, *_DERIVED):
        (folder / name).unlink(missing_ok=True)
    write_file(folder / MAIN, no_points(manifest), manifest=manifest, result=None)
    return Archive(manifest, None, no_points(manifest))


def another_model(folder: Path, evidence: str) -> InputError:
    remedy = "Choose another folder, or ask to overwrite it (--overwrite)"
    return InputError(f"holds the points of another model ({evidence}). {remedy}", file=folder)


def write_beside(folder: Path, result: Serialisable, tables: Rows, archive: Archive) -> None:
    (folder / REPORT).unlink(missing_ok=True)  # A report that is there describes an earlier result.
    write_bytes(folder / STUDY, archive.manifest["study"].encode())
    write_bytes(folder / "result.json", json.dumps(result.to_dict(), indent=2).encode())
    for name in _TABLES[:-1]:
        if rows := tables.get(name):
            _write_csv(folder / f"{name}.csv", list(rows[0]), (row.values() for row in rows))
        else:
            (folder / f"{name}.csv").unlink(missing_ok=True)
    _write_points(folder / "points.csv", archive)


def as_text(cell: Any) -> Any:
    """Puts a quote before text that a spreadsheet would take for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _write_csv(path: Path, headings: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        csv.writer(stream).writerows(map(as_text, row) for row in (headings, *rows))


def _write_points(path: Path, archive: Archive) -> None:
    """Writes the points with one format per line, which is several times as quick as the csv module."""
    manifest, (inputs, outputs) = archive.manifest, archive.points
    names = ['"' + as_text(name).replace('"', '""') + '"' for name in manifest["records"]] or ['""']
    line = "%s" + ",%.10g" * (inputs.shape[1] - 1) + ",%s" + ",%.10g" * (outputs.shape[1] - 1) + "\r\n"
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        csv.writer(stream).writerow([*manifest["inputs"], *manifest["outputs"]])
        for start in range(0, len(inputs), _ROWS_AT_ONCE):
            rows = (table[start : start + _ROWS_AT_ONCE].tolist() for table in (inputs, outputs))
            stream.writelines(
                line % (names[int(x[0])], *x[1:], STATUS_NAMES[int(y[0])], *y[1:])
                for x, y in zip(*rows, strict=True)
            )
