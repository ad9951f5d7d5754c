"""This module finds the derivatives of a study's responses, and the statistics that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from rsdra.analyses import plausibility
from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError
from rsdra.core.model import Outcomes
from rsdra.core.serialising import Serialisable
from rsdra.core.warnings import CodedWarning, caution
from rsdra.models.formula import FormulaModel
from rsdra.models.records import first_model
from rsdra.reliability.expansion import curvature_step, expand, slopes_of
from rsdra.reliability.moments import Statistics, perturbation_statistics
from rsdra.runs.evaluator import Evaluator
from rsdra.runs.threads import on_threads
from rsdra.runs.workers import worker_count
from rsdra.study.tables import StudyTables, nominal_point, require_tables, space_of

_CONSTANTS_SCALE = 0.1  # stands in for the COV of a variable that has none

Table = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Derivatives(Serialisable):
    """These are the derivatives of each response by each variable, at one point.

    Attributes
    ----------
    variables
        Their names, in the order of the arrays.
    values
        Each response there, in the study's units.
    first
        Each response's gradient, in its unit per unit of each variable.
    second
        Each response's Hessian; None at order 1.
    exact
        False where finite differences stood in for exact derivatives.
    warnings
        Warnings about the model.
    """

    variables: tuple[str, ...]
    values: Mapping[str, float]
    first: Mapping[str, Floats]
    second: Mapping[str, Floats] | None
    exact: bool
    warnings: tuple[CodedWarning, ...]


@dataclass(frozen=True)
class ResponseMoments:
    """These are the statistics of one response.

    Attributes
    ----------
    mean, std
        Its mean and standard deviation, in its own unit.
    variance
        The square of `std`.
    cov
        Its coefficient of variation; None where the mean is zero.
    """

    mean: float
    variance: float
    std: float
    cov: float | None


@dataclass(frozen=True)
class Approximation:
    """These are the responses' statistics, to one order of the perturbation.

    Attributes
    ----------
    responses
        Each response's own, by name.
    covariance
        By response and response, in the product of their units.
    """

    responses: Mapping[str, ResponseMoments]
    covariance: Table


@dataclass(frozen=True)
class Moments(Serialisable):
    """These are the means and covariances of the responses, by perturbation about the variables' means.

    Attributes
    ----------
    title
        The study's title.
    first_order, second_order
        The statistics to each order.
    derivatives
        The first ones at the means, by response and variable.
    exact
        False where finite differences stood in for exact derivatives.
    warnings
        Warnings about the model, and about any response that has no derivatives.
    """

    title: str
    first_order: Approximation
    second_order: Approximation
    derivatives: Table
    exact: bool
    warnings: tuple[CodedWarning, ...]


def derivatives_of(
    study: StudyTables, values: Mapping[str, float] | None, order: int, jobs: int | None
) -> Derivatives:
    """Differentiates the responses to `order`, at `values` or else at the means."""
    require_tables(study, "variables", "model" if study.model else "responses")
    point = nominal_point(study, values)
    k = len(study.variables)
    # Limit states that are Python functions are left out, since they need not be called for this.
    bare = (
        study.replace(limit_states={}, systems={})
        if any(map(callable, study.limit_states.values()))
        else study
    )
    model, warnings = first_model(bare, point)
    workers = worker_count(jobs)
    names = list(model.responses)
    if exact := model.derivatives(point, names, order):
        found = {name: (jet.value.item(), jet.first, jet.second) for name, jet in exact.items()}
    else:
        found = _by_differences(model, point, order, workers)
    return Derivatives(
        variables=tuple(study.variables),
        values={name: found[name][0] for name in names},
        first={name: found[name][1].reshape(k) for name in names},
        second={name: np.asarray(found[name][2]).reshape(k, k) for name in names} if order > 1 else None,
        exact=bool(exact),
        warnings=(*plausibility.in_properties(study), *warnings, *model.warnings),
    )


def _by_differences(
    model: FormulaModel, point: Columns, order: int, workers: int
) -> dict[str, tuple[float, Floats, Floats | None]]:
    centre = np.concatenate(list(point.values()))
    scales, _ = space_of(model.study).slopes(np.zeros(len(centre)))
    scales = np.where(scales == 0, _CONSTANTS_SCALE * np.where(centre == 0, 1.0, abs(centre)), scales)
    analysed: list[Outcomes] = []

    def response(name: str, offsets: Floats) -> Floats:
        if not analysed:  # every response asks for the same points
            points = centre + scales * offsets
            if not model.admissible(points).all():
                raise InputError("finite differences about this point would not be physical")
            analysed.append(Evaluator(model, on_threads(model, workers)).evaluate(points))
        return analysed[0].responses[name]

    found: dict[str, tuple[float, Floats, Floats | None]] = {}
    for name in model.responses:
        around = (partial(response, name), 0.0 * centre, curvature_step(model.is_nonsmooth))
        if order == 1 and (slopes := slopes_of(*around)):
            found[name] = (slopes[0], slopes[1] / scales, None)
        elif order == 2 and (whole := expand(*around)):
            found[name] = (whole.value, whole.gradient / scales, whole.hessian / np.outer(scales, scales))
        else:
            cause = "has no value near this point: the frame collapses or fails to converge"
            raise InputError(cause, f"responses.{name}")
    return found


def moments_of(study: StudyTables, jobs: int | None) -> Moments:
    """Finds the moments about the distributions' own means, which truncation moves from the written ones."""
    space = space_of(study)
    means, deviations = np.array([marginal.moments for marginal in space.marginals]).reshape(-1, 2).T
    if not np.isfinite(deviations).all():
        raise InputError("moments need a finite variance of each", "variables")
    derivatives = derivatives_of(study, space.named(means), 2, jobs)
    names = list(derivatives.values)
    tables = (derivatives.values, derivatives.first, derivatives.second or {})
    with np.errstate(invalid="ignore"):
        orders = perturbation_statistics(space, *(np.array(list(table.values())) for table in tables))
    warnings = derivatives.warnings + tuple(
        caution(
            "no-derivatives", f"Response {name!r} has no derivatives at the means, so it has no statistics."
        )
        for name, variance in zip(names, np.diag(orders[1].covariance), strict=True)
        if not np.isfinite(variance)
    )
    first_order, second_order = (_approximation(names, statistics) for statistics in orders)
    slopes = {name: space.named(derivatives.first[name]) for name in names}
    return Moments(study.title, first_order, second_order, slopes, derivatives.exact, warnings)


def _approximation(names: list[str], statistics: Statistics) -> Approximation:
    variances = np.maximum(np.diag(statistics.covariance), 0.0).tolist()
    responses = {
        name: ResponseMoments(mean, variance, variance**0.5, variance**0.5 / abs(mean) if mean else None)
        for name, mean, variance in zip(names, statistics.mean.tolist(), variances, strict=True)
    }
    rows = zip(names, statistics.covariance.tolist(), strict=True)
    return Approximation(responses, {name: dict(zip(names, row, strict=True)) for name, row in rows})
