"""`rsdra report` writes the HTML page of a run's folder."""

from pathlib import Path
from typing import Annotated

import typer


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run's --out.", show_default=False)],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The page. Default: report.html in DIR.", show_default=False),
    ] = None,
) -> None:
    """Write a run's report as one HTML page, and print its path."""
    from rsdra.report.document.page import write_report

    print(write_report(folder, out))
