"""This module shows a result's tables in pandas, and in a notebook."""

from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from rsdra.core.model import STATUS_NAMES, Outcomes
from rsdra.runs.archive import read_folder
from rsdra.runs.points import columns_of, headings_of

_Rows = Mapping[str, Sequence[Mapping[str, Any]]]


def tables_of(rows: _Rows, folder: Path | None) -> dict[str, pd.DataFrame]:
    tables = {name: pd.DataFrame(list(table)) for name, table in rows.items()}
    if folder:
        manifest, _, (inputs, outputs) = read_folder(folder)
        records = pd.Categorical.from_codes(inputs[:, 0].astype(int), manifest["records"] or [""])
        status = pd.Categorical.from_codes(outputs[:, 0].astype(int), STATUS_NAMES)
        parts = (
            pd.DataFrame({"record": records}),
            pd.DataFrame(inputs[:, 1:], columns=manifest["inputs"][1:]),
            pd.DataFrame({"status": status}),
            pd.DataFrame(outputs[:, 1:], columns=manifest["outputs"][1:]),
        )
        tables["points"] = pd.concat(parts, axis=1)
    return tables


def table_of(outcomes: Outcomes, index: Any) -> pd.DataFrame:
    """Returns the outcomes as a table, with the headings of a folder's `points`."""
    status, *columns = columns_of(outcomes)
    table = pd.DataFrame(dict(enumerate([pd.Categorical.from_codes(status, STATUS_NAMES), *columns])), index)
    return table.set_axis(headings_of(outcomes.responses, outcomes.margins), axis=1)


def as_html(title: str, rows: _Rows, warnings: Sequence[str]) -> str:
    """Returns HTML with the first table as the answer. Its classes keep MathJax off users' dollar signs."""
    first, *others = [
        pd.DataFrame(list(table)).to_html(index=False, na_rep="-", float_format="{:.4g}".format, max_rows=30)
        for table in rows.values()
        if table
    ] or [""]
    notes = "".join(f"<p><b>Warning:</b> {escape(warning)}</p>" for warning in warnings)
    details = f"<details><summary>Details</summary>{''.join(others)}</details>" if others else ""
    return f'<div class="tex2jax_ignore mathjax_ignore"><h4>{escape(title)}</h4>{first}{notes}{details}</div>'
