"""This module keeps a run's points as they come, and gives back those of earlier runs."""

import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rsdra.core.arrays import Bools, Floats
from rsdra.core.errors import InputError
from rsdra.core.model import Model, Outcomes
from rsdra.runs import archive
from rsdra.runs.archive import JOURNAL, MAIN, Archive, journal_of, write_file
from rsdra.runs.points import Index, Points, columns_of

_SECONDS_BETWEEN_SAVES = 2.0
_FILES_TO_MERGE = 64


class Checkpoint:
    """A checkpoint saves and recalls points.

    Without a `folder` it only recalls; with one, the caller must be that folder's sole writer.
    """

    def __init__(self, folder: Path | None, manifest: Mapping[str, Any], known: Sequence[Points]) -> None:
        self._folder, self._manifest = folder, manifest
        self.known = Index(Points.join([archive.no_points(manifest), *known]))
        self._unsaved: list[Points] = []
        self._saved: list[Points] = []
        self._small_files: list[Path] = []
        self._lock = threading.Lock()
        self._timer: threading.Timer | None = None
        self._fault: InputError | None = None
        numbers = [path.stem for path in journal_of(folder)] if folder else []
        self._number = max((int(number) for number in numbers if number.isdecimal()), default=0)

    def keep(self, points: Points) -> None:
        """Saves the points within two seconds, whether or not more arrive."""
        if self._fault:
            raise self._fault
        if self._folder:
            with self._lock:
                self._unsaved.append(points)
                if self._timer is None:
                    self._timer = threading.Timer(_SECONDS_BETWEEN_SAVES, self._save_in_time)
                    self._timer.daemon = True
                    self._timer.start()

    def _save_in_time(self) -> None:
        try:
            self._save()
        except InputError as error:  # A fault such as a full disk stops the run at its next batch.
            self._fault = error

    def close(self) -> None:
        """Saves the points that are still unsaved."""
        if timer := self._timer:
            timer.cancel()
        self._save()

    def _save(self) -> None:
        with self._lock:
            self._timer = None
            if not self._unsaved:
                return
            points = Points.join(self._unsaved)
            self._small_files.append(self._write(points))
            self._saved.append(points)
            self._unsaved = []
            if len(self._small_files) == _FILES_TO_MERGE:  # clusters ration the number of files
                self._write(Points.join(self._saved[-_FILES_TO_MERGE:]))
                while self._small_files:
                    self._small_files.pop().unlink()

    def finish(self, result: Mapping[str, Any]) -> Archive:
        """Puts the result and every point into the main file, and empties the journal."""
        assert self._folder
        self.close()
        points = Points.join([self.known.points, *self._saved]).distinct()
        write_file(self._folder / MAIN, points, manifest=self._manifest, result=result)
        empty_journal(self._folder)
        return Archive(self._manifest, result, points)

    def _write(self, points: Points) -> Path:
        assert self._folder
        self._number += 1
        path = self._folder / JOURNAL / f"{self._number:08}.h5"
        write_file(path, points)
        return path


class RecordCheckpoint:
    """This is one record's part of a checkpoint. It gives names to the columns of the stored tables.

    Without a `record`, it is the whole, and each point starts with its record's number.
    """

    def __init__(self, checkpoint: Checkpoint, model: Model, record: int | None) -> None:
        self._checkpoint, self._model, self._record = checkpoint, model, record

    def recall(self, points: Floats) -> tuple[Bools, Outcomes]:
        """Returns which of the points are known, and the outcomes of those."""
        known = self._checkpoint.known
        found = known.find_alike(self._inputs(points))
        return found >= 0, self._named(known.points.outputs[found[found >= 0]])

    def keep(self, points: Floats, outcomes: Outcomes) -> None:
        """Saves the points and their outcomes within two seconds."""
        self._checkpoint.keep(Points(self._inputs(points), np.column_stack(columns_of(outcomes))))

    def spread_of_points(self, count: int) -> tuple[Floats, Outcomes]:
        """Returns `count` known points for each output, from its lowest to its highest, with outcomes."""
        known = self._checkpoint.known.points
        inputs, outputs = known if self._record is None else known.rows(known.inputs[:, 0] == self._record)
        ranks = np.linspace(0, len(inputs) - 1, min(count, len(inputs))).astype(int)
        chosen = np.unique(np.argsort(outputs, axis=0)[ranks])
        return inputs[chosen, -len(self._model.variables) :], self._named(outputs[chosen])

    def _inputs(self, points: Floats) -> Floats:
        return (
            points if self._record is None else np.column_stack([np.full(len(points), self._record), points])
        )

    def _named(self, outputs: Floats) -> Outcomes:
        columns = iter(outputs.T)
        status = next(columns).astype(np.int64)
        responses = {name: next(columns) for name in self._model.responses}
        return Outcomes(status, responses, {name: next(columns) for name in self._model.limit_states})


def empty_journal(folder: Path) -> None:
    """Deletes the journal's files, and any drafts that a killed run has left."""
    for path in (*journal_of(folder), *(folder / JOURNAL).glob(".[0-9]*.h5.*"), *folder.glob(f".{MAIN}.*")):
        path.unlink(missing_ok=True)
