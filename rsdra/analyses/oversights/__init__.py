"""Warns, before a command starts, of what an engineer would see at a glance."""

import logging
from collections.abc import Iterable

from rsdra.analyses.oversights.margins import margin_warnings
from rsdra.analyses.oversights.properties import property_warnings
from rsdra.core.schema import remembered
from rsdra.core.warnings import CodedWarning
from rsdra.models.formula import FormulaModel
from rsdra.study.tables import StudyTables

_log = logging.getLogger(__name__)


def in_properties(study: StudyTables) -> list[CodedWarning]:
    """It takes no analysis."""
    return _announced(remembered(study, "oversights", lambda: property_warnings(study)))


def in_margins(models: Iterable[FormulaModel], at_own_intensity: bool = True) -> list[CodedWarning]:
    """It takes sixteen analyses of a structure, which no result counts. There is a model for each record."""
    return _announced(margin_warnings(models, at_own_intensity))


def _announced(warnings: list[CodedWarning]) -> list[CodedWarning]:
    for warning in warnings:
        _log.info(warning)
    return list(warnings)
