"""This module puts the commands together, and turns bad input into a message and an exit code."""

import gc
import os
import sys
from typing import Annotated

import typer

from rsdra.cli import records
from rsdra.cli.check import check
from rsdra.cli.collapse import collapse
from rsdra.cli.demands import demands
from rsdra.cli.example import example
from rsdra.cli.fragility import fragility
from rsdra.cli.merge import merge
from rsdra.cli.moments import moments
from rsdra.cli.output import BAD_INPUT, notify, prepare_streams
from rsdra.cli.pushover import pushover
from rsdra.cli.redesign import redesign
from rsdra.cli.report import report
from rsdra.cli.run import run
from rsdra.cli.simulate import simulate
from rsdra.cli.slips import ExplainingGroup, stray_word
from rsdra.cli.sobol import sobol
from rsdra.cli.solve import solve
from rsdra.core.errors import InputError
from rsdra.core.stamp import __version__

app = typer.Typer(
    cls=ExplainingGroup, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
)
for _command in (
    run,
    simulate,
    pushover,
    collapse,
    fragility,
    demands,
    moments,
    sobol,
    redesign,
    solve,
    merge,
    report,
    check,
    example,
):
    app.command()(_command)
app.add_typer(records.app, name="records")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"rsdra {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print it.")
    ] = False,
) -> None:
    """How likely is this structure to fail? Try: rsdra run --example two-storey

    Exit codes: 0 an answer, 2 bad input, 3 no trustworthy answer.
    """


def _point_out_stray_word() -> None:
    if slip := stray_word(sys.argv[1:]):
        notify(f"Note: {slip}")


def main() -> None:
    # The matrices are small, and a BLAS thread that waits for work spins on a worker's core.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    prepare_streams()
    # Imports make a quarter of a million objects and little garbage, so a short command never collects.
    gc.set_threshold(500_000)
    try:
        app(prog_name="rsdra")
    except InputError as error:
        has_traceback = error.key == "model"
        for line in f"Error: {error}".splitlines() if has_traceback else [f"Error: {error}"]:
            notify(line)
        _point_out_stray_word()
        sys.exit(BAD_INPUT)
    except SystemExit as stop:
        if stop.code == BAD_INPUT:  # the parser has refused the command line
            _point_out_stray_word()
        raise
    finally:
        gc.freeze()
