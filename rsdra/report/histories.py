"""This module writes histories as CSV."""

import csv
from pathlib import Path

from rsdra.core.arrays import Columns
from rsdra.core.files import replacing


def write_histories(histories: Columns, path: Path) -> None:
    """Write each history as a column of a CSV file.

    Each heading starts with a letter or _, so no spreadsheet takes one for a formula.
    """
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(histories)
        for row in zip(*histories.values(), strict=True):
            writer.writerow(f"{value + 0.0:.10g}" for value in row)
