import numpy as np
import pytest

from rsdra import InputError, Variable, load_example, load_study
from rsdra.reliability.designs import CENTRAL_COMPOSITE, SATURATED, SATURATED_FULL
from support import answer, approximation, formula

approx = pytest.approx
SURFACE = "response-surface"


@pytest.mark.parametrize(("k", "sizes"), [(3, [7, 10, 15]), (7, [15, 36, 143]), (9, [19, 55, 531])])
def test_the_designs_have_the_papers_sizes(k, sizes):
    designs = [design.points(k) for design in (SATURATED, SATURATED_FULL, CENTRAL_COMPOSITE)]
    assert [len(np.unique(points, axis=0)) for points in designs] == sizes
    x, y = designs[2].T[:2]
    assert np.sum(x**4) == approx(3 * np.sum(x**2 * y**2))  # rotatable


@pytest.mark.parametrize("scheme", [1, 2])
def test_a_quadratic_in_non_normal_variables_is_reproduced(scheme):
    study = formula(
        "a * b - c - 0.02 * c**2",
        a=Variable(distribution="lognormal", mean=4, cov=0.1),
        b=Variable(distribution="weibull", mean=3, cov=0.1),
        c=Variable(distribution="gumbel", mean=5, cov=0.2),
    )
    surface, form = approximation(study, SURFACE, scheme=scheme), approximation(study, "form")
    assert surface.beta == approx(form.beta, abs=1e-5)
    assert surface.alpha == approx(form.alpha, abs=1e-4)
    assert surface.anova.r2 == approx(1)


def test_anova_leaves_a_cubic_term_unexplained():
    anova = approximation(
        formula("-x - 0.5 * x * y * z", x=(0, 1), y=(0, 1), z=(0, 1)), SURFACE, scheme=2
    ).anova
    regression = 8 + 2 * 2**1.5
    assert (anova.ssr, anova.sse, anova.r2) == approx((regression, 8 * 0.25, regression / (regression + 2)))


@pytest.mark.parametrize(("k", "scheme"), [(8, 2), (9, 1)])
def test_the_scheme_follows_the_number_of_variables(k, scheme):
    variables = {f"x{i}": (0, 1) for i in range(k)}
    assert approximation(formula("8 - " + " - ".join(variables), **variables), SURFACE).scheme == scheme


def test_screening_keeps_a_variable_that_acts_only_through_its_square():
    estimate = approximation(formula("3 - x + 0.1 * y**2", x=(0, 1), y=(0, 1), idle=(0, 1)), SURFACE)
    assert estimate.screened == ("idle",)


def test_a_composite_design_of_too_many_variables_is_refused():
    with pytest.raises(InputError, match="scheme 2 takes up to 15 variables, not 30"):
        formula("3 - x0", **{f"x{i}": (0, 1) for i in range(30)}).run(method=SURFACE, scheme=2)


def test_axial_points_never_make_a_property_negative():
    study = load_example("two-storey")
    wide = {"xi": {"distribution": "normal", "mean": 0.05, "cov": 0.3}}
    wide["Ib"] = {"distribution": "lognormal", "mean": 1.186e-3, "cov": 0.35}
    result = study.replace(variables=study.variables | wide).run(scheme=2, verify=False)
    assert result.limit_states["sway"].estimates[SURFACE].designs[-1].points == 531
    assert result.invalid == 0


def test_a_collapsing_frame_is_handed_over_to_sampling():
    study = load_example("gable").replace(
        integration={"collapse_drift": 0.07}, limit_states={"g": "50 - sway"}
    )
    result, crude = study.run(target_cov=0.05), answer(study, method="monte-carlo", samples=6000)
    sampled = result.limit_states["g"]
    assert result.collapsed > 0
    assert not sampled.estimates[SURFACE].converged
    assert "collapse" in " ".join(sampled.warnings)
    assert sampled.trustworthy
    assert crude.interval[0] < sampled.interval[1]
    assert sampled.interval[0] < crude.interval[1]


def test_the_bundled_example():
    sway = load_example("two-storey").run().limit_states["sway"]
    assert (sway.pf, sway.basis, sway.warnings) == (approx(0.00390, rel=0.08), "importance-sampling", ())
    assert sway.estimates[SURFACE].screened == ("Zb", "Zc")


def test_the_papers_frame(shared):
    assert answer(load_study(shared / "studies" / "two_storey.toml")).pf == approx(0.0286, rel=0.07)


@pytest.mark.parametrize(("k", "scheme", "total"), [(9, 1, 93), (9, 2, 569), (7, 1, 66), (7, 2, 173)])
def test_each_scheme_alone_on_the_papers_frame(shared, k, scheme, total):
    study = load_study(shared / "studies" / "two_storey.toml")
    if k == 7:
        study = study.replace(
            variables={name: v for name, v in study.variables.items() if name[0] != "Z"},
            sections={name: s.replace(Z=study.variables[s.Z].mean) for name, s in study.sections.items()},
        )
    estimate = approximation(study, SURFACE, scheme=scheme)
    assert (estimate.beta, estimate.sampling_points, estimate.converged) == (
        approx(1.902, abs=0.2),
        total,
        True,
    )
    assert max(estimate.alpha, key=lambda name: abs(estimate.alpha[name])) == "ge"
    assert estimate.alpha["ge"] > 0 > max(estimate.alpha[name] for name in ("E", "Ib", "Ic", "xi"))
    assert abs(estimate.alpha.get("Zb", 0)) + abs(estimate.alpha.get("Zc", 0)) < 1e-3


def test_a_surface_that_misses_the_true_g_at_its_design_point_has_not_converged():
    def surface_with(spoilt_call):
        calls = []

        def g(x):
            calls.append(x)
            return 3 - x - 0.02 * x**3 + 0.8 * (len(calls) == spoilt_call)

        return approximation(formula(g, x=(0, 1)), SURFACE), calls

    clean, calls = surface_with(None)
    assert clean.converged and calls[-1] == approx(clean.beta)
    spoilt, _ = surface_with(len(calls))
    assert (spoilt.beta, spoilt.converged) == (clean.beta, False)
    assert "true g at its design point is 0." in spoilt.warnings[0]


def test_the_next_centre_is_interpolated_between_the_centre_and_the_checking_point():
    """Bucher and Bourgund's rule, on a g whose cubic term the first design cannot see."""
    seen = []

    def g(x):
        seen.append(x)
        return 2 - x - 0.1 * x * (x * x - 1)

    approximation(formula(g, x=(0, 1)), SURFACE)
    checking = seen[3]
    assert checking == approx(2, abs=1e-4)
    assert np.median(seen[4:7]) == approx(checking * 2 / (2 - g(checking)))
