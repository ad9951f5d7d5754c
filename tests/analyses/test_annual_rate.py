"""The annual rate of failure, from a hazard table that is extended at both ends."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, stats

from rsdra.analyses.fragility.curve import with_figures
from rsdra.analyses.fragility.hazard import Hazard
from rsdra.analyses.fragility.result import FragilityCurve
from rsdra.reliability.lognormal_fit import Probit
from rsdra.report.plots.risk import draw_hazard, draw_risk

approx = pytest.approx
MEDIAN, DISPERSION = 0.8, 0.4
CAPACITY, CURVE = stats.lognorm(DISPERSION, scale=MEDIAN), Probit.of(math.log(MEDIAN), DISPERSION)
# Cornell's closed form for the hazard 2e-4 · Sa^-3.
RATE = 2e-4 * MEDIAN**-3 * math.exp(0.5 * (3 * DISPERSION) ** 2)


def power_law(*intensities):
    return [(x, 2e-4 * x**-3) for x in intensities]


def curve_under(rows):
    return with_figures(FragilityCurve((), ()), CURVE, None, None, Hazard(rows), (0.1, 3.0))


def test_the_annual_rate_is_exact_for_a_power_law():
    whole = Hazard(power_law(0.01, 50))
    assert (whole.annual_rate(CURVE), whole.warnings(CURVE)) == (approx(RATE, rel=1e-4), [])


@pytest.mark.parametrize(
    ("first", "last", "severity", "advice"),
    [
        (0.1, 0.3, "critical", "above 0.3 g"),
        (1.0, 3.0, "critical", "below 1 g"),
        (0.35, 3.0, "caution", "below 0.35 g"),
        (0.1, 0.8, "caution", "above 0.8 g"),
        (0.1, 1.6, None, None),
    ],
)
def test_a_short_table_is_extended_and_says_how_much_that_gave(first, last, severity, advice):
    within = integrate.quad(lambda x: CAPACITY.cdf(x) * 6e-4 * x**-4, first, last)[0]
    share = 1 - (within + CAPACITY.cdf(last) * 2e-4 * last**-3) / RATE
    curve = curve_under(power_law(first, math.sqrt(first * last), last))
    assert (curve.annual_rate, curve.extended_share) == (approx(RATE, rel=1e-3), approx(share, abs=1e-3))
    found = [each for each in curve.warnings if each.code == "hazard-extended"]
    assert [each.severity for each in found] == ([severity] if severity else [])
    assert all(advice in each and f"{share:.0%} of the annual rate" in each for each in found)
    assert curve.trustworthy == (severity != "critical")


def test_each_end_goes_on_with_its_own_slope():
    def hazard(x):
        return 1e-3 * (x / 0.6) ** (-2 if x < 0.6 else -4)

    expected = integrate.quad(lambda x: hazard(x) * CAPACITY.pdf(x), 0.01, 20, points=[0.6])[0]
    assert Hazard([(x, hazard(x)) for x in (0.5, 0.6, 0.7)]).annual_rate(CURVE) == approx(expected, rel=1e-3)


def test_whatever_exceeds_the_curves_end_fails_too():
    ending = integrate.quad(lambda x: 2e-4 * x**-3 * CAPACITY.pdf(x), 0.01, 0.7)[0]
    assert Hazard([*power_law(0.1, 0.5), (0.7, 0.0)]).annual_rate(CURVE) == approx(ending, rel=1e-3)
    assert Hazard([(0.1, 1e-3), (0.2, 1e-3)]).annual_rate(CURVE) == approx(1e-3)


def test_the_plots_show_the_curve_of_the_integral():
    rows, (left, right) = power_law(0.4, 0.5, 0.7), Figure().subplots(1, 2)
    curve = curve_under(rows)
    draw_hazard(Hazard(rows), curve, "Sa", left)
    x, rates = next(line for line in left.lines if line.get_label() == "Extension").get_data()
    x, rates = x[np.isfinite(rates)], rates[np.isfinite(rates)]
    assert rates == approx(2e-4 * x**-3) and x[0] < 0.25 and x[-1] > 2

    draw_risk(Hazard(rows), curve, "Sa", right)
    of_table, of_extension = (np.array([bar.get_height() for bar in bars]) for bars in right.containers)
    assert (of_table.sum(), of_extension.sum()) == approx(
        (100 - 100 * curve.extended_share, 100 * curve.extended_share)
    )
    centres = np.array([bar.get_center()[0] for bar in right.containers[0]])
    half = (centres[1] - centres[0]) / 2
    expected = [
        integrate.quad(lambda x: CAPACITY.cdf(x) * 6e-4 * x**-4, centre - half, centre + half)[0]
        for centre in centres[1:-1]
    ]
    assert (of_table + of_extension)[1:-1] == approx(100 * np.array(expected) / RATE, rel=0.01)
