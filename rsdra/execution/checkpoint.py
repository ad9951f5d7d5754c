"""Keeps a run's points as they come, and gives back those of earlier runs."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rsdra.execution import archive
from rsdra.execution.archive import JOURNAL, MAIN, Archive, journal_of, write_file
from rsdra.execution.points import Index, Points

_SECONDS_BETWEEN_SAVES = 2.0
_FILES_TO_MERGE = 64


class Checkpoint:
    """Without a `folder` it only recalls. With one, the caller must be its sole writer."""

    def __init__(self, folder: Path | None, manifest: Mapping[str, Any], known: Sequence[Points]) -> None:
        self._folder, self._manifest = folder, manifest
        self.known = Index(Points.join([archive.no_points(manifest), *known]))
        self._unsaved: list[Points] = []
        self._saved: list[Points] = []
        self._small_files: list[Path] = []
        self._saved_at = time.monotonic()
        numbers = [path.stem for path in journal_of(folder)] if folder else []
        self._number = max((int(number) for number in numbers if number.isdecimal()), default=0)

    def keep(self, points: Points) -> None:
        if self._folder:
            self._unsaved.append(points)
            if time.monotonic() - self._saved_at >= _SECONDS_BETWEEN_SAVES:
                self.save()

    def save(self) -> None:
        if not self._unsaved:
            return
        points = Points.join(self._unsaved)
        path = self._write(points)
        self._saved.append(points)
        self._unsaved, self._saved_at = [], time.monotonic()
        self._small_files.append(path)
        if len(self._small_files) == _FILES_TO_MERGE:  # clusters ration the number of files
            self._write(Points.join(self._saved[-_FILES_TO_MERGE:]))
            while self._small_files:
                self._small_files.pop().unlink()

    def finish(self, result: Mapping[str, Any]) -> Archive:
        """Puts the result and every point into the main file, and empties the journal."""
        assert self._folder
        self.save()
        points = Points.join([self.known.points, *self._saved]).distinct()
        write_file(self._folder / MAIN, points, manifest=self._manifest, result=result)
        empty_journal(self._folder)
        return Archive(self._manifest, result, points)

    def _write(self, points: Points) -> Path:
        assert self._folder
        self._number += 1
        write_file(path := self._folder / JOURNAL / f"{self._number:08}.h5", points)
        return path


def empty_journal(folder: Path) -> None:
    """With the drafts that a kill has left."""
    for path in (*journal_of(folder), *(folder / JOURNAL).glob(".[0-9]*.h5.*"), *folder.glob(f".{MAIN}.*")):
        path.unlink(missing_ok=True)
