import math

import pytest
from scipy import stats

from benchmarks.problems import PROBLEMS, Problem, standard, summed
from rsdra import System, load_example
from support import answer, cantilever, formula

approx = pytest.approx
TAIL = stats.norm.sf
SAMPLERS = ["monte-carlo", "importance-sampling", "subset"]
AWKWARD = {
    "a ring of design points": Problem(standard(2), "25 - x1**2 - x2**2", stats.chi2.sf(25, 2)),
    "ten equal modes": Problem(
        standard(10), f"4 - max({summed('x{}', 1, 10).replace('+', ',')})", 10 * TAIL(4)
    ),
    "a corner": Problem(standard(4), "2 - min(x1, x2, x3, x4)", TAIL(2) ** 4),
    "a mode behind a plateau": Problem(standard(5), "min(6 - x1, 100 * (4 - x2))", TAIL(4)),
    "an island": Problem(standard(2), "(x1 - 3)**2 + (x2 - 2)**2 - 0.25", stats.ncx2.cdf(0.25, 2, 13)),
    "a step": Problem(standard(2), "max(-1, min(1, 1e9 * (3.5 - x1)))", TAIL(3.5)),
    "a very far tail": Problem(standard(3), "8 - x1", TAIL(8)),
}


@pytest.mark.parametrize("name", [*PROBLEMS, *AWKWARD])
def test_the_default_run_finds_the_probability(name):
    problem = (PROBLEMS | AWKWARD)[name]
    result = problem.study().run()
    assert result.limit_states["g"].pf == approx(problem.pf, rel=0.1)
    assert result.trustworthy
    assert result.evaluations <= 200_000


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("RP28", {"target_cov": 0.05}),
        ("RP111", {"target_cov": 0.05}),
        ("RP22", {"method": "subset", "max_evaluations": 10_000}),
        ("R-S", {"method": "monte-carlo", "target_cov": 0.05}),
        ("R-S", {"method": "monte-carlo", "sampling": "sobol", "samples": 4096}),
        ("R-S", {"method": "monte-carlo", "sampling": "latin-hypercube", "samples": 4000}),
    ],
    ids=str,
)
def test_intervals_cover_the_truth(name, options):
    """A quick version of scripts/benchmark coverage. Honest intervals miss six in 30 once in 300."""
    study, pf = PROBLEMS[name].study(), PROBLEMS[name].pf
    intervals = [answer(study, seed=seed, **options).interval for seed in range(30)]
    assert sum(low <= pf <= high for low, high in intervals) >= 25
    assert all(high < 4 * low for low, high in intervals)


def test_sobol_points_narrow_the_interval():
    study = PROBLEMS["R-S"].study()
    random, sobol = (
        answer(study, method="monte-carlo", sampling=kind, samples=2**15).estimates["monte-carlo"].cov
        for kind in ("random", "sobol")
    )
    assert sobol < 0.5 * random


@pytest.mark.parametrize(("name", "warns"), [("RP54", True), ("RP111", True), ("R-S", False)])
def test_a_wrong_approximation_draws_a_warning(name, warns):
    assert any("disagrees" in warning for warning in answer(PROBLEMS[name].study()).warnings) == warns


@pytest.mark.parametrize("method", ["monte-carlo", "importance-sampling"])
@pytest.mark.parametrize("samples", [1, 7, 100, 1001])
@pytest.mark.parametrize("name", ["R-S", "RP55"])
def test_exactly_the_samples_asked_for(method, samples, name):
    assert (
        answer(PROBLEMS[name].study(), method=method, samples=samples).estimates[method].evaluations
        == samples
    )


@pytest.mark.parametrize("method", [*SAMPLERS, "form", "sorm", "response-surface"])
@pytest.mark.parametrize("most", [3, 60, 3000])
def test_max_evaluations_holds_and_is_owned_up_to(method, most):
    result = PROBLEMS["RP8"].study().run(method=method, max_evaluations=most)
    assert result.evaluations <= most
    assert result.limit_states["g"].warnings


@pytest.mark.parametrize("method", SAMPLERS)
def test_without_a_failure_there_is_a_bound_and_no_zero(method):
    result = answer(formula("2 + sin(x)", x=(0, 1)), method=method, max_evaluations=20_000)
    assert (result.pf, result.beta, result.trustworthy) == (None, None, False)
    assert 0 == result.interval[0] < result.interval[1] < 0.01


@pytest.mark.parametrize("method", [*SAMPLERS, "form"])
@pytest.mark.parametrize("g", ["3 - x + 0 * sqrt(2.5 + y)", lambda x, y: 3 - x + 0 * math.sqrt(2.5 + y)])
def test_nan_is_reported_with_its_point_and_never_safe(method, g):
    result = formula(g, x=(0, 1), y=(0, 1)).run(method=method, max_evaluations=60_000)
    found = result.limit_states["g"]
    assert found.pf == approx(TAIL(3) + TAIL(2.5), rel=0.2)
    assert found.interval[0] < 1.1 * TAIL(3)
    assert not found.trustworthy
    assert result.invalid > 0
    assert result.incidents[0].point["y"] < -2.5
    cause = "is NaN" if isinstance(g, str) else "raised ValueError: math domain error"
    assert f"limit state 'g' {cause}" in found.warnings[-1]


def test_a_negative_stiffness_is_reported_with_its_point_and_never_safe():
    study = cantilever(
        {"E": "E", "A": 1, "I": 1},
        frame={"geometry": "linear", "loads": {"tip": [3, 0, 0]}},
        variables={"E": {"distribution": "normal", "mean": 2, "std": 1}},
        limit_states={"g": "1 - x"},
    )
    result = study.run(method="monte-carlo", samples=10_000)
    assert result.limit_states["g"].pf == approx(TAIL(1), rel=0.07)
    assert result.invalid == approx(10_000 * TAIL(2), rel=0.2)
    assert result.incidents[0].point["E"] < 0
    assert result.incidents[0].cause.startswith("sections.s.E: must be above zero")


def test_an_unconverged_sample_counts_as_failed_and_widens_the_interval():
    """Stiff samples pass the stability limit of the linear acceleration method."""
    study = cantilever(
        {"E": "E", "A": 1, "I": 1},
        frame={"geometry": "linear", "masses": {"tip": [3, 0, 0]}},
        variables={"E": {"distribution": "uniform", "lower": 200, "upper": 1450}},
        forces={"f": {"node": "tip", "direction": "x", "history": [[0, 1], [2, 1]]}},
        integration={"beta": 1 / 6, "time_step": 0.1, "duration": 1},
        limit_states={"g": "1 - x"},
    )
    result = study.run(method="monte-carlo", samples=2000)
    assert result.unconverged == approx(400, rel=0.15)
    assert result.limit_states["g"].pf == result.unconverged / 2000
    assert result.limit_states["g"].interval[0] == 0
    assert result.incidents[0].point["E"] > 1200


@pytest.mark.parametrize("method", ["form", "monte-carlo"])
def test_series_and_parallel_systems(method):
    study = formula({"a": "1.5 - x", "b": "100 * (1.2 - y)"}, x=(0, 1), y=(0, 1)).replace(
        systems={"any": System(series=["a", "b"]), "both": System(parallel=["a", "b"])}
    )
    a, b = TAIL(1.5), TAIL(1.2)
    found = {name: result.pf for name, result in study.run(method=method).limit_states.items()}
    assert found == approx({"a": a, "b": b, "any": a + b - a * b, "both": a * b}, rel=0.08)


def test_limit_states_share_their_analyses():
    margins = {f"g{i}": f"{3 + i / 10} - x - y" for i in range(4)}
    together = formula(margins, x=(0, 1), y=(0, 1))
    apart = sum(formula(g, x=(0, 1), y=(0, 1)).run().evaluations for g in margins.values())
    assert together.run().evaluations < 0.7 * apart
    assert together.run(method="monte-carlo", samples=500).evaluations == 500


def test_a_one_in_a_million_limit_of_the_two_storey_frame_is_cheap():
    result = load_example("two-storey").replace(limit_states={"g": "0.036 - roof"}).run(target_cov=0.05)
    sampled = result.limit_states["g"].estimates["importance-sampling"]
    assert 2e-7 < sampled.pf < 5e-6
    assert sampled.cov <= 0.05
    assert result.evaluations < 10_000
