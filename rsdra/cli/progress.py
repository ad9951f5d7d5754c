"""Progress appears as a bar on a terminal, and as occasional plain lines anywhere else."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress as bars

from rsdra.cli.output import notify, stderr
from rsdra.runs.evaluator import Progress

_SECONDS_BETWEEN_LINES = 10.0


@contextmanager
def showing_progress() -> Iterator[Callable[[Progress], None]]:
    if not stderr.is_terminal or stderr.is_dumb_terminal:
        yield _line_printer()
        return
    columns = (
        bars.TextColumn("{task.description}"),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(*columns, console=stderr, transient=True, redirect_stdout=False) as bar:

        def update(progress: Progress) -> None:
            if not progress.done or not bar.task_ids:
                for task in bar.task_ids:
                    bar.remove_task(task)
                bar.add_task(progress.stage, total=progress.expected or None)
            bar.update(bar.task_ids[0], completed=progress.done)

        yield update


def _line_printer() -> Callable[[Progress], None]:
    last = time.monotonic()

    def update(progress: Progress) -> None:
        nonlocal last
        if progress.done and time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            of = f" of {progress.expected:,}" if progress.expected else ""
            notify(f"{progress.stage}: {progress.done:,}{of} evaluations")

    return update
