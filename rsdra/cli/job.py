"""The long commands share a progress bar, a clean stop on a signal, the report and the output."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import typer
from rich.console import RenderableType

from rsdra.cli.output import notify, print_result, write_report_in
from rsdra.cli.progress import showing_progress
from rsdra.core.errors import InputError
from rsdra.report.result import counts_of
from rsdra.runs.evaluator import Progress

if TYPE_CHECKING:
    from rsdra.analyses.stored import AnyResult

_STOPPING = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGUSR1") if hasattr(signal, name)]


def do_job(
    job: Callable[..., "AnyResult"],
    render: Callable[[Any], Iterable[RenderableType]],
    as_json: bool,
    **options: Any,
) -> None:
    """Call `job` with these options, and print its result as JSON or as the tables that `render` gives."""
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
    print_result(result.to_dict() if as_json else render(result), result.all_warnings(), result.trustworthy)


@contextmanager
def _stopping_cleanly(out: object) -> Iterator[Callable[[], None]]:
    """Turn a signal into a KeyboardInterrupt, which unwinds the run and so saves it.

    The function that this yields raises the interrupt again, in case a finaliser has swallowed it.
    """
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
