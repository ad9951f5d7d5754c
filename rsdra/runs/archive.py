"""This module reads and writes the HDF5 files of a run's folder. docs/clusters.md describes the format.

No file is changed in place: each is built in memory and then renamed into the folder, so a kill or
a full disk leaves whole files only, and readers need no lock.
"""

import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rsdra.core.errors import InputError
from rsdra.core.files import is_file, require_visible, write_bytes
from rsdra.core.hdf5 import in_memory, reading
from rsdra.runs.points import Points

FORMAT = "rsdra-run"
FORMAT_VERSION = 1
MAIN, JOURNAL = "run.h5", "journal"

_READS_BESIDE_A_WRITER = 5


class Archive(NamedTuple):
    """An archive holds a folder's `manifest`, its points, and its `result` once the run has finished."""

    manifest: Mapping[str, Any]
    result: Mapping[str, Any] | None
    points: Points


def no_points(manifest: Mapping[str, Any]) -> Points:
    return Points(np.empty((0, len(manifest["inputs"]))), np.empty((0, len(manifest["outputs"]))))


def write_file(path: Path, points: Points, **documents: Mapping[str, Any] | None) -> None:
    image = io.BytesIO()
    with in_memory(image) as file:
        file.attrs.update(format=FORMAT, format_version=FORMAT_VERSION)
        for name, table in points._asdict().items():
            file.create_dataset(name, data=table, fletcher32=bool(table.size))
        for name, document in documents.items():
            file[name] = json.dumps(document)
    write_bytes(path, image.getbuffer())


def journal_of(folder: Path) -> list[Path]:
    return sorted((folder / JOURNAL).glob("[0-9]*.h5"))


def read_folder(folder: Path, with_points: bool = True) -> Archive:
    require_visible(folder / MAIN)
    if not is_file(folder / MAIN):
        has_shards = folder.is_dir() and any(folder.glob(f"shard-*/{MAIN}"))
        hint = "its shards need `rsdra merge`" if has_shards else "`--out` makes one"
        raise InputError(f"is not the folder of a run; {hint}", file=folder)
    for _ in range(_READS_BESIDE_A_WRITER):
        try:
            # The journal comes first: what a writer takes out of it is by then in the main file.
            parts = [_read_file(path, True).points for path in journal_of(folder) if with_points]
            main = _read_file(folder / MAIN, with_points)
        except InputError as error:
            if error.cause == "no such file":
                continue
            raise
        return main._replace(points=Points.join([main.points, *parts]).distinct() if parts else main.points)
    raise InputError("keeps changing while it is read; try again", file=folder)


def _read_file(path: Path, with_points: bool) -> Archive:
    remedy = "" if path.name == MAIN else "; delete it, and its points are analysed again"
    with reading(path, f"is damaged, or is not from a run of rsdra{remedy}") as file:
        if file.attrs["format"] != FORMAT:
            raise KeyError
        if (version := file.attrs["format_version"]) > FORMAT_VERSION:
            raise InputError(
                f"has format version {version}, and this rsdra reads up to {FORMAT_VERSION}: upgrade it"
            )
        manifest, result = (json.loads(file[k][()]) if k in file else None for k in ("manifest", "result"))
        rows = slice(None if with_points else 0)
        return Archive(manifest or {}, result, Points(file["inputs"][rows], file["outputs"][rows]))
