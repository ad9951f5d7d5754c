"""The derivatives of a study's responses, and the statistics that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from rsdra.arrays import Columns, Floats
from rsdra.errors import InputError
from rsdra.execution.dispatch import dispatch
from rsdra.probability.space import Space
from rsdra.reliability.expansion import curvature_step, expand
from rsdra.reliability.moments import Statistics, perturbation_statistics
from rsdra.study.mechanics import Mechanics
from rsdra.study.ranges import Ranges
from rsdra.study.results import Serialisable

Table = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Derivatives(Serialisable):
    """By response: its value, and arrays along `variables`. Finite differences stand in unless `exact`."""

    variables: tuple[str, ...]
    values: Mapping[str, float]
    first: Mapping[str, Floats]
    second: Mapping[str, Floats] | None
    exact: bool
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class ResponseMoments:
    mean: float
    variance: float
    std: float
    cov: float | None


@dataclass(frozen=True)
class Approximation:
    responses: Mapping[str, ResponseMoments]
    covariance: Table


@dataclass(frozen=True)
class Moments(Serialisable):
    title: str
    first_order: Approximation
    second_order: Approximation
    derivatives: Table
    exact: bool
    warnings: tuple[str, ...]


def derivatives_at(
    model: Mechanics, names: list[str], space: Space, ranges: Ranges, point: Columns, order: int, workers: int
) -> Derivatives:
    if exact := model.derivatives(point, names, order):
        values = [exact[name].value.item() for name in names]
        first = [exact[name].first.reshape(space.dimension) for name in names]
        second = [
            np.reshape(np.asarray(exact[name].second), (space.dimension,) * 2) for name in names * (order > 1)
        ]
    else:
        values, first, second = _by_differences(model, names, space, ranges, point, workers)
    return Derivatives(
        variables=tuple(space.names),
        values=dict(zip(names, values, strict=True)),
        first=dict(zip(names, first, strict=True)),
        second=dict(zip(names, second, strict=True)) if order > 1 else None,
        exact=bool(exact),
        warnings=tuple(model.warnings),
    )


def _by_differences(
    model: Mechanics, names: list[str], space: Space, ranges: Ranges, point: Columns, workers: int
) -> tuple[list[float], list[Floats], list[Floats]]:
    centre, (scales, _) = np.concatenate(list(point.values())), space.slopes(np.zeros(space.dimension))
    analysed: dict[str, Floats] = {}

    def response(name: str, offsets: Floats) -> Floats:
        if not analysed:  # every response's expansion asks for the same points
            columns = dict(zip(space.names, (centre + scales * offsets).T.copy(), strict=True))
            if not ranges.hold(columns, len(offsets)).all():
                raise InputError("finite differences about this point would not be physical")
            analysed.update(dispatch(model, columns, len(offsets), workers).responses)
        return analysed[name]

    values, first, second = [], [], []
    for name in names:
        expansion = expand(partial(response, name), 0.0 * centre, curvature_step(model.is_dynamic))
        if expansion is None:
            raise InputError(
                "has no value near this point: the frame collapses or fails to converge", f"responses.{name}"
            )
        values.append(expansion.value)
        first.append(expansion.gradient / scales)
        second.append(expansion.hessian / np.outer(scales, scales))
    return values, first, second


def moments_from(title: str, derivatives: Derivatives, space: Space) -> Moments:
    names = list(derivatives.values)
    tables = (derivatives.values, derivatives.first, derivatives.second or {})
    with np.errstate(invalid="ignore"):
        orders = perturbation_statistics(space, *(np.array(list(table.values())) for table in tables))
    warnings = derivatives.warnings + tuple(
        f"Response {name!r} has no derivatives at the means, so it has no statistics."
        for name, variance in zip(names, np.diag(orders[1].covariance), strict=True)
        if not np.isfinite(variance)
    )
    first_order, second_order = (_approximation(names, statistics) for statistics in orders)
    slopes = {name: space.named(derivatives.first[name]) for name in names}
    return Moments(title, first_order, second_order, slopes, derivatives.exact, warnings)


def _approximation(names: list[str], statistics: Statistics) -> Approximation:
    variances = np.maximum(np.diag(statistics.covariance), 0.0).tolist()
    responses = {
        name: ResponseMoments(mean, variance, variance**0.5, variance**0.5 / abs(mean) if mean else None)
        for name, mean, variance in zip(names, statistics.mean.tolist(), variances, strict=True)
    }
    rows = zip(names, statistics.covariance.tolist(), strict=True)
    return Approximation(responses, {name: dict(zip(names, row, strict=True)) for name, row in rows})
