"""The figures of `run` in the terminal, the opening sentences and the CSV files, against closed forms."""

import csv
import math
from dataclasses import replace

import pytest
from pytest import approx
from scipy import stats

from rsdra import Variable
from rsdra.analyses.reliability.result import Spread
from rsdra.report.document.opening import sentences_of
from rsdra.report.result import headline_of, render_result
from support import formula
from terminal import lines_of, row_of

MEANS, COVS = {"R": 10.0, "S": 5.0}, {"R": 0.1, "S": 0.3}
STUDY = formula(
    "R - S", **{name: Variable(distribution="normal", mean=MEANS[name], cov=COVS[name]) for name in MEANS}
)


def beta_of(means=MEANS, covs=COVS):
    return (means["R"] - means["S"]) / math.hypot(*(means[name] * covs[name] for name in means))


@pytest.fixture(scope="module")
def by_form():
    return STUDY.run(method="form", verify=False, jobs=1)


@pytest.mark.parametrize(("name", "sign"), [("R", -1), ("S", 1)])
def test_each_figure_of_a_variable_stands_under_its_own_heading(by_form, name, sign):
    deviation, step = MEANS[name] * COVS[name], 1e-6
    alpha = sign * deviation / math.hypot(1.0, 1.5)
    cells = row_of(lines_of(render_result(by_form)), "Variable", name)
    assert {heading: float(cell.rstrip("%")) for heading, cell in cells} == approx(
        {
            "Design point": MEANS[name] + alpha * beta_of() * deviation,
            "α": alpha,
            "Importance": 100 * alpha**2,
            "dβ/dmean": (beta_of(means=MEANS | {name: MEANS[name] + step}) - beta_of()) / step,
            "dβ/dCOV": (beta_of(covs=COVS | {name: COVS[name] + step}) - beta_of()) / step,
        },
        rel=0.005,
    )


def test_the_opening_gives_pf_in_per_cent_and_as_odds(by_form):
    """β = 5/√3.25 = 2.7735, so Pf = 0.002773, which is 1 in 360.6."""
    assert " is 0.277 %, or about 1 in 360. " in sentences_of(by_form, STUDY)[0]


def test_a_sampled_answer_is_the_same_in_the_terminal_the_opening_and_the_csv_file(tmp_path):
    samples = 20_000
    result = STUDY.run(method="monte-carlo", samples=samples, out=tmp_path, jobs=1)
    with (tmp_path / "points.csv").open(encoding="utf-8") as file:
        failures = sum(float(row["R"]) <= float(row["S"]) for row in csv.DictReader(file))
    pf, (low, high) = failures / samples, stats.binomtest(failures, samples).proportion_ci()
    beta = stats.norm.isf(pf)

    assert dict(row_of(lines_of(render_result(result)), "Limit state", "g")) == {
        "Pf": f"{pf:.3g}",
        "95 % interval": f"{low:.3g} to {high:.3g}",
        "β": f"{beta:.3f}",
        "Basis": "monte-carlo",
    }
    assert f"between {100 * low:.3g} % and {100 * high:.3g} %" in sentences_of(result, STUDY)[0]
    with (tmp_path / "limit_states.csv").open(encoding="utf-8") as file:
        [row] = csv.DictReader(file)
    assert [float(row[key]) for key in ("pf", "low", "high", "beta")] == approx([pf, low, high, beta])


def test_a_suite_s_two_intervals_are_not_taken_for_each_other(by_form):
    answers = {"g": replace(by_form.limit_states["g"], pf=0.02, interval=(0.018, 0.022))}
    spread = Spread(lowest=0.001, median=0.01, highest=0.09, std=0.03, interval=(0.007, 0.06))
    result = replace(by_form, limit_states=answers, records={"one": answers}, spread={"g": spread})
    row = dict(row_of(lines_of([headline_of(result)]), "Limit state", "g"))
    assert row["95 %, record to record"] == "0.007 to 0.06"
    assert row["95 %, these records"] == "0.018 to 0.022"
    assert "over all records like these it lies between 0.7 % and 6 %" in sentences_of(result, STUDY)[0]
