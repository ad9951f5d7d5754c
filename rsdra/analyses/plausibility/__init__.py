"""This package checks a study's plausibility before a command starts, as an engineer would at a glance."""

import logging
from collections.abc import Iterable

from rsdra.analyses.plausibility.margins import margin_warnings
from rsdra.analyses.plausibility.properties import property_warnings
from rsdra.core.schema import remembered
from rsdra.core.warnings import CodedWarning
from rsdra.models.formula import FormulaModel
from rsdra.study.tables import StudyTables

_log = logging.getLogger(__name__)


def in_properties(study: StudyTables) -> list[CodedWarning]:
    """Warns of implausible properties. This takes no analysis."""
    return _announced(remembered(study, "plausibility", lambda: property_warnings(study)))


def in_margins(models: Iterable[FormulaModel], at_own_intensity: bool = True) -> list[CodedWarning]:
    """Warns of implausible limit states, from 16 analyses of each record's model, which no result counts."""
    return _announced(margin_warnings(models, at_own_intensity))


def _announced(warnings: list[CodedWarning]) -> list[CodedWarning]:
    for warning in warnings:
        _log.info(warning)
    return list(warnings)
