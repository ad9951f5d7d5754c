"""This module finds the outcomes of a study at points that the user chose."""

from typing import Any

import numpy as np
import pandas as pd

from rsdra.analyses.history_checks.swing import swing_at_means
from rsdra.core import slips
from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, located, quoted, require_known
from rsdra.core.warnings import CodedWarning
from rsdra.models.records import pinned
from rsdra.models.suite import models_by_record
from rsdra.runs.dataframes import table_of
from rsdra.runs.results import gathered
from rsdra.runs.session import ExecutionOptions, opened
from rsdra.study.tables import StudyTables, in_file_of, is_suite, space_of


def outcomes_at(study: StudyTables, given: Any, options: ExecutionOptions) -> pd.DataFrame:
    """Returns a table of outcomes with a row for each point, and in a suite for each record too."""
    with located("points"):
        index, points = _read_points(study, given)
    with in_file_of(study):
        models = models_by_record(pinned(study))
    tables, optimism = {}, list[CodedWarning]()
    with opened(study, "evaluate", list(study.variables), options) as session, in_file_of(study):
        for name, model in models.items():
            with session.evaluator(model) as evaluator:
                evaluator.announce(f"Record {name}" if is_suite(study) else "Evaluating", len(points))
                tables[name] = table_of(evaluator.evaluate(points), index)
            optimism = optimism or model.drift_warnings(evaluator.extremes())
    table = pd.concat(tables, names=["record"]) if is_suite(study) else tables.popitem()[1]
    table.attrs["warnings"] = gathered({name: model.warnings for name, model in models.items()}) + optimism
    table.attrs["warnings"] += swing_at_means(next(iter(models.values())))
    return table


def _read_points(study: StudyTables, given: Any) -> tuple[Any, Floats]:
    """Returns the points' labels, and a row of all the variables for each point."""
    names = list(study.variables)
    try:
        is_one_point = isinstance(given, dict) and given and not any(map(np.ndim, given.values()))
        table = pd.DataFrame([given] if is_one_point or isinstance(given, pd.Series) else given)
    except (ValueError, TypeError) as error:
        raise InputError(f"must be a table with a column for each variable: {error}") from None
    if isinstance(table.columns, pd.RangeIndex) and table.size:
        if len(table.columns) != len(names):
            raise InputError(f"without headings, each row must list {', '.join(names)}")
        table = table.set_axis(names, axis=1)
    if table.columns.has_duplicates:
        raise InputError(f"has two columns named {quoted(table.columns[table.columns.duplicated()][0])}")
    points = np.tile(space_of(study).nominal, (len(table), 1))
    for name in table.columns:
        require_known("variable", name, names)
        column = pd.to_numeric(table[name], errors="coerce")
        if (is_text := column.isna() & table[name].notna()).any() or column.dtype.kind not in "fiu":
            cell = table[name].iloc[is_text.argmax()]
            cause = f"must hold real numbers, not {quoted(cell)}"
            raise InputError(slips.with_slip(cause, slips.in_number(str(cell))), name)
        points[:, names.index(name)] = column.to_numpy(np.float64, na_value=np.nan)
    return table.index, points
