"""The printed figures and the CSV files of `demands`, `pushover` and `moments`, against closed forms."""

import csv
import math

import numpy as np
from pytest import approx

from rsdra import write_demands
from rsdra.analyses.demands import Demands
from rsdra.report.demands import render_demands
from rsdra.report.document.opening import sentences_of
from rsdra.report.perturbation import render_moments
from rsdra.report.pushover import render_pushover, write_curve
from support import cantilever
from terminal import lines_of, row_of

# Skewed, as demands are, so that no mean is its median.
DEMANDS = {
    "1-PID-1-1": (0.011, 0.09, 0.012),
    "1-PID-2-1": (0.07, 0.021, 0.02),
    "1-RID-1-1": (0.003, 0.001, 0.05),
    "1-RID-2-1": (0.04, 0.0, 0.004),
    "1-PFA-0-1": (0.3, 0.31, 0.9),
    "1-PFA-1-1": (0.52, 1.4, 0.5),
    "1-PFA-2-1": (2.2, 0.7, 0.73),
}


def test_demands_are_printed_as_medians_and_written_in_full(tmp_path):
    found = Demands("", "PGA", 0.3, ("a", "b", "c"), ("completed",) * 3, DEMANDS, 0, ())
    lines = lines_of(render_demands(found))
    assert lines[0] == ["Storey", "Peak drift", "Residual drift", "Acceleration above (g)"]
    assert lines[2:5] == [
        ["2", "0.021", "0.004", "0.73"],
        ["1", "0.012", "0.003", "0.52"],
        ["Base", "-", "-", "0.31"],
    ]
    write_demands(found, tmp_path / "demands.csv")
    with (tmp_path / "demands.csv").open(encoding="utf-8") as file:
        _, *rows = csv.DictReader(file)
    assert {name: tuple(float(row[name]) for row in rows) for name in DEMANDS} == DEMANDS


def test_a_pushover_as_it_is_printed_and_written(tmp_path):
    """3 EI/L = 2e4 kN·m, so the 120 kN·m of the cap come at a drift of 0.006 + 0.02, with a shear of 40 kN.

    The hinge then loses 1,200 kN·m a radian, so a fifth is gone at 0.0048 + 0.04.
    """
    hinge = {"My": 100, "cap": 1.2, "theta_p": 0.02, "theta_pc": 0.1, "residual": 0.3}
    study = cantilever(
        {"E": 2e8, "A": 0.01, "I": 1e-4, "hinge": hinge},
        3,
        frame={"geometry": "linear", "masses": {"tip": [10, 0, 0]}},
        push={"to": 0.08, "steps": 800, "design_shear": 16},
    )
    curve = study.pushover()
    lines = lines_of(render_pushover(curve, study))
    assert ["Peak base shear", "40 kN, at a roof drift of 0.026"] in lines
    assert ["Overstrength", "2.5"] in lines
    assert ["Ductility", "7.47 (roof drifts 0.0448 over 0.006)"] in lines
    assert "base shear is 40 kN, at a roof drift of 2.6 %" in sentences_of(curve, study)[0]

    write_curve(curve, study, tmp_path / "curve.csv")
    with (tmp_path / "curve.csv").open(encoding="utf-8") as file:
        written = [(row["roof drift"], row["base shear (kN)"]) for row in csv.DictReader(file)]
    printed = lines[lines.index(["Roof drift", "Base shear (kN)"]) + 2 :][:10]
    for rows in (written, printed):
        drift, shear = np.array(rows, dtype=float).T
        assert 3 * shear == approx(np.interp(drift, [0, 0.005, 0.026, 0.0965], [0, 100, 120, 30]), rel=1e-4)


def test_each_order_of_the_moments_stands_under_its_own_heading():
    """The tip moves by P², which has the mean μ² + σ² and the variance 4μ²σ² + 2σ⁴."""
    study = cantilever(
        {"E": 1, "A": 1, "I": 1},
        frame={"geometry": "linear", "loads": {"tip": ["3 * P**2", 0, 0]}},
        variables={"P": {"distribution": "normal", "mean": 0.1, "std": 0.05}},
    )
    headings, cells = zip(*row_of(lines_of(render_moments(study.moments())), "Response", "x"), strict=True)
    assert headings == ("Mean, 1st order", "Std", "COV", "Mean, 2nd order", "Std", "COV")
    std = math.sqrt(4 * 0.1**2 * 0.05**2 + 2 * 0.05**4)
    expected = [0.01, 0.01, 100, 0.0125, std, 100 * std / 0.0125]
    assert [float(cell.rstrip("%")) for cell in cells] == approx(expected, rel=1e-3)
