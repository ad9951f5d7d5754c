"""`rsdra report`"""

from pathlib import Path
from typing import Annotated

import typer


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run's --out.", show_default=False)],
) -> None:
    """Write a run's report as one HTML page, and print its path."""
    from rsdra.report.page import write_report

    print(write_report(folder))
