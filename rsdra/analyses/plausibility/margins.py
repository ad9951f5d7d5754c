"""This module finds limit states that are not what their writer meant, by a few analyses around the means."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.core.expressions import parse
from rsdra.core.model import Status
from rsdra.core.warnings import CodedWarning, caution
from rsdra.models.formula import FormulaModel
from rsdra.study.tables import constants_of, space_of

_POINTS, _WIDTH = 16, 1.5  # around the means, in standard deviations
_MOST_RECORDS, _MOST_FREEDOMS = 8, 2000
_OUT_OF_REACH = 50.0  # A limit is out of reach beyond this multiple of the largest response seen.
_REMOTE = 10.0  # in standard deviations of the margin
_LARGEST_DRIFT = 0.25
_DRIFTS = ("drift", "storey_drift")
_MAY_START_LATE = ("plastic_rotation", "link_deformation")


def margin_warnings(models: Iterable[FormulaModel], at_own_intensity: bool) -> list[CodedWarning]:
    """Warns of implausible limit states. In a suite, a finding must hold under each of the first records."""
    common: dict[str, str] | None = None
    for model in islice(models, _MOST_RECORDS):
        with np.errstate(all="ignore"):
            found = dict(_findings(model, at_own_intensity))
        common = found if common is None else {key: text for key, text in common.items() if key in found}
        if not common:
            break
    return [caution("implausible-limit-state", f"{key}: {text}") for key, text in (common or {}).items()]


def _findings(model: FormulaModel, at_own_intensity: bool) -> Iterator[tuple[str, str]]:
    study = model.study
    space = space_of(model.study)
    u = _WIDTH * np.random.default_rng(0).standard_normal((_POINTS - 1, space.dimension))
    is_costly = bool(study.model) or model.freedoms > _MOST_FREEDOMS
    points = np.vstack(
        [
            space.nominal,
            *([] if is_costly or not (space.dimension and at_own_intensity) else [space.to_physical(u)]),
        ]
    )
    points = points[model.admissible(points)]
    status, responses, *_ = model.analyse(points)
    if status[0] != Status.COMPLETED:
        event = "collapses" if status[0] == Status.COLLAPSED else "does not converge"
        if at_own_intensity:
            yield (
                "frame",
                f"the structure {event} at the means. Check the size and the units of its loads and "
                "strengths, and the record's scale.",
            )
        return
    values = {
        name: column[status == Status.COMPLETED]
        for name, column in {**model.columns(points), **responses}.items()
    }
    limits = [
        _Limit(model, name, values) for name, source in study.limit_states.items() if isinstance(source, str)
    ]
    for limit in limits:
        text = limit.failed_at_means(at_own_intensity) or limit.unreachable_drift()
        if at_own_intensity:
            text = text or limit.reversed_peak() or limit.wrong_side(limits) or limit.out_of_reach()
        if text:
            yield f"limit_states.{limit.name}", text


class _Limit:
    """This holds one expression's margins, with the responses as they were found or changed.

    The first margin is the one at the means.
    """

    def __init__(self, model: FormulaModel, name: str, values: Columns) -> None:
        self.name, self._study, self._values, self._is_dynamic = name, model.study, values, model.is_dynamic
        self._expression = parse(str(model.study.limit_states[name]))
        self._read = [each for each in model.responses if each in self._expression.names]
        self.g = self._with({})

    def _with(self, changed: Columns) -> Floats:
        with np.errstate(all="ignore"):
            return np.atleast_1d(
                self._expression.apply({**constants_of(self._study), **self._values, **changed})
            )

    def _scaled(self, factor: float) -> Floats:
        return self._with({name: factor * self._values[name] for name in self._read})

    def failed_at_means(self, at_own_intensity: bool) -> str | None:
        is_part = any(
            self.name in system.parts and not system.series for system in self._study.systems.values()
        )
        if is_part or not self.g[0] <= 0:
            return None
        is_reversed = not self._read or self._scaled(0.0)[0] <= 0
        if not (is_reversed or at_own_intensity):
            return None
        cause = (
            "Failure is g ≤ 0, so write capacity minus demand; is it reversed?"
            if is_reversed
            else "Is its limit in the study's units?"
        )
        return f"it already fails at the means, where g = {self.g[0]:.4g}. {cause}"

    def reversed_peak(self) -> str | None:
        responses = [self._study.responses.get(name) for name in self._read]
        are_peaks = self._is_dynamic and all(
            each and each.take == "peak" and not (each.period or each.buckling or each.pushover)
            for each in responses
        )
        if responses and are_peaks and self._scaled(0.0)[0] < 0 < self.g[0] < self._scaled(2.0)[0]:
            return (
                "it fails at rest, and grows safer as the response grows. Failure is g ≤ 0; is it reversed?"
            )
        return None

    def unreachable_drift(self) -> str | None:
        responses = self._study.responses
        if not self._read or any(
            name not in responses or responses[name].kind not in _DRIFTS for name in self._read
        ):
            return None

        def is_safe_at(drift: float) -> bool:
            return all(
                self._with(dict.fromkeys(self._read, np.array([sign * drift])))[0] > 0 for sign in (1, -1)
            )

        # A limit that is larger still is meant to leave collapse alone.
        if is_safe_at(0.0) and is_safe_at(_LARGEST_DRIFT) and not is_safe_at(100 * _LARGEST_DRIFT):
            return (
                f"it allows a drift of over {100 * _LARGEST_DRIFT:g} %, which only collapse can reach. Is "
                "it in percent? A drift is a fraction, so 2 % is 0.02."
            )
        return None

    def wrong_side(self, others: list["_Limit"]) -> str | None:
        if (
            len(self.g) < _POINTS / 2
            or not self.g[0] > _REMOTE * self.g.std() / _WIDTH
            or not self._scaled(0.0)[0] > 0
        ):
            return None
        for name in self._read:
            found = self._values[name]
            is_one_sided = (found < 0).all() or (found > 0).all()
            # Another limit state may guard the side on which the response lies.
            is_guarded = any(
                name in other._read and other._with({name: 2 * found})[0] < other.g[0] for other in others
            )
            if (
                is_one_sided
                and not is_guarded
                and self._with({name: -found})[0] < self.g[0] < self._with({name: 2 * found})[0]
                and self._scaled(_OUT_OF_REACH)[0] > 0
            ):
                sign = "negative" if found[0] < 0 else "positive"
                return (
                    f"{name} is signed, and {sign} ({found[0]:.4g} at the means), so it moves away from "
                    f"this limit as it grows. Did you mean abs({name})?"
                )
        return None

    def out_of_reach(self) -> str | None:
        responses = [self._study.responses.get(name) for name in self._read]
        if not responses or any(
            not each or each.kind in _MAY_START_LATE or each.take in ("final", "residual")
            for each in responses
        ):
            return None
        # A response that is only rounding error here may be large elsewhere.
        if not (np.abs(self._scaled(0.0) - self.g) > 1e-9 * np.abs(self.g)).any():
            return None
        if all(
            (self._scaled(factor) > 0).all() for factor in (_OUT_OF_REACH, -_OUT_OF_REACH, 1 / _OUT_OF_REACH)
        ):
            if self._is_dynamic and (self._scaled(1e5) > 0).all():
                return None  # it is meant to leave collapse alone
            return (
                f"it cannot be reached: {', '.join(self._read)} could be {_OUT_OF_REACH:g} times as large "
                "without failing. Is its limit in the study's units?"
            )
        return None
