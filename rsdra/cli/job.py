"""What the long commands share: progress, a clean stop on a signal, the report and the output."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import typer

from rsdra.analyses.collapse.result import Collapse
from rsdra.analyses.fragility.result import Fragility
from rsdra.analyses.reliability.result import Result
from rsdra.analyses.sobol import Sobol
from rsdra.analyses.stored import AnyResult
from rsdra.cli.output import notify, print_result, write_report_in
from rsdra.cli.progress import showing_progress
from rsdra.core.errors import InputError
from rsdra.report.collapse import render_collapse
from rsdra.report.fragility import render_fragility
from rsdra.report.result import counts_of, render_result
from rsdra.report.sobol import render_sobol
from rsdra.runs.evaluator import Progress

_STOPPING = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGUSR1") if hasattr(signal, name)]
_RENDERERS: dict[type, Callable[[Any], Any]] = {
    Result: render_result,
    Fragility: render_fragility,
    Collapse: render_collapse,
    Sobol: render_sobol,
}


def do_job(job: Callable[..., AnyResult], as_json: bool, **options: Any) -> None:
    with _stopping_cleanly(options["out"]) as check, showing_progress() as show:

        def progress(state: Progress) -> None:
            check()
            show(state)

        result = job(progress=progress, **options)
        write_report_in(result.folder if result.finished else None)
    if not result.finished:
        notify(f"Shard {options['shard']} is done; when all are, run `rsdra merge`. {counts_of(result)}")
        print_result(result.to_dict() if as_json else [], result.warnings)
        return
    tables = _RENDERERS[type(result)](result)
    print_result(result.to_dict() if as_json else tables, result.all_warnings(), result.trustworthy)


@contextmanager
def _stopping_cleanly(out: object) -> Iterator[Callable[[], None]]:
    """A signal unwinds the run, which saves it. `check` does so again, should a finaliser swallow that."""
    received: list[int] = []

    def check() -> None:
        if received:
            raise KeyboardInterrupt

    def handle(number: int, frame: object) -> None:
        received.append(number)
        if len(received) == 1:
            check()

    is_main = threading.current_thread() is threading.main_thread()
    earlier = {number: signal.signal(number, handle) for number in _STOPPING if is_main}
    try:
        yield check
    except BaseException as error:
        # Compiled code that is interrupted may raise something else instead.
        if not received or isinstance(error, InputError):
            raise
        advice = f"The work so far is saved in {out}; run the same command to resume."
        advice = advice if out else "Nothing is saved; with --out DIR, a run can resume."
        notify(f"Stopped by {signal.Signals(received[0]).name}. {advice}")
        raise typer.Exit(128 + received[0]) from None
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
