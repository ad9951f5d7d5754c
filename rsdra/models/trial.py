"""What a check of a result needs to know of a model of time histories, without loading its kernel."""

from typing import NamedTuple, Protocol, runtime_checkable

from rsdra.core.arrays import Columns, Floats, Ints
from rsdra.study.tables import StudyTables


class Trial(NamedTuple):
    """It holds some time histories that check a result, by name, with an entry for each point.

    The first three fields are those of `Outcomes`. `time_step` is in seconds. `peaks` are the largest
    magnitudes, and `swings` how far from rest each response gets after the end, if rest is sought.
    """

    status: Ints
    responses: Columns
    margins: Columns
    time_step: Floats
    peaks: Columns
    swings: Columns

    def rows(self, which: Ints) -> "Trial":
        """Keep some of the points."""
        responses, margins, peaks, swings = (
            {name: values[which] for name, values in table.items()}
            for table in (self.responses, self.margins, self.peaks, self.swings)
        )
        return Trial(self.status[which], responses, margins, self.time_step[which], peaks, swings)


@runtime_checkable
class HistoryModel(Protocol):
    """This model can be varied, and tried at a few points. Only one with a `time_step` needs checking."""

    study: StudyTables
    time_step: float | None

    def refined(self, parts: int) -> "HistoryModel":
        """Make a variant whose time steps are each divided into so many parts."""

    def brought_to_rest(self) -> "HistoryModel":
        """Make a variant that takes the "residual" of each response of which this one takes the "final"."""

    def trial(self, points: Floats) -> Trial:
        """Analyse and score a few points, which need not be admissible, outside any run."""


def history_model(model: object) -> HistoryModel | None:
    """Give the model back if it integrates time histories."""
    return model if isinstance(model, HistoryModel) and model.time_step else None
