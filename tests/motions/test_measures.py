import math
import re

import numpy as np
import pytest

from rsdra import InputError, Normalise, Record, plot_record, read_record, write_record
from support import EL_CENTRO, oscillator

approx = pytest.approx
G = 9.80665


def test_the_measures_of_a_sine():
    record = Record(3 * np.sin(math.tau * np.linspace(0, 10, 10_001)), 0.001)
    assert (record.pga, record.pgv) == approx((3, 3 / math.pi), rel=1e-5)
    assert (record.arias_intensity, record.significant_duration) == approx(
        (math.pi / (2 * G) * 45, 9), rel=1e-3
    )


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_the_spectrum_of_a_step_and_of_an_impulse(damping):
    root = math.sqrt(1 - damping**2)
    step = Record(np.ones(100_000), 0.01).spectrum([0, 0.05, 1, 20], damping)
    assert step == approx([1, *[1 + math.exp(-damping * math.pi / root)] * 3], rel=2e-3)
    # The peak comes after this record has ended.
    impulse = Record([0, 1e3, 0], 1e-3).spectrum([2], damping)
    assert impulse == approx(math.pi * math.exp(-damping * math.acos(damping) / root), rel=1e-5)


def test_the_spectrum_agrees_with_the_frame_integrator():
    study = oscillator(
        0.4, damping={"ratio": 0.05}, ground_motion={"record": EL_CENTRO}, integration={"time_step": 1e-3}
    )
    assert EL_CENTRO.spectrum([0.4]) == approx(
        study.simulate().responses["x"] * (math.tau / 0.4) ** 2, rel=3e-3
    )


def test_the_spectrum_at_canoga_park(shared):
    record = read_record(shared / "records" / "multi_per_line" / "NR94cnp.txt", unit="g", dt=0.01)
    assert record.spectrum([0.2, 0.5, 1, 2]) / G == approx([0.748, 0.737, 0.503, 0.372], rel=0.01)


def test_trimming_keeps_both_ends():
    assert list(Record(np.arange(10.0), 0.1).trimmed(0.3, 0.6).acceleration) == [3, 4, 5, 6]
    with pytest.raises(InputError, match="cannot keep 60 to"):
        EL_CENTRO.trimmed(60)


def test_a_baseline_removes_drift_and_leaves_the_motion():
    drifting = Record(
        EL_CENTRO.acceleration + 0.05 - 0.002 * EL_CENTRO.times + 1e-4 * EL_CENTRO.times**2, 0.01
    )
    corrected = drifting.baseline_corrected(2)
    assert drifting.pgv > 10 * EL_CENTRO.pgv
    assert corrected.pgv == approx(EL_CENTRO.pgv, rel=0.01)
    assert (corrected.velocity[-1], corrected.velocity.sum() * 0.01) == approx((0, 0), abs=1e-5)


@pytest.mark.parametrize(
    ("normalise", "tolerance"), [({"sa": 0.8, "period": 0.5}, 3e-3), ({"pga": 0.8}, 0.02)]
)
def test_a_study_normalises_the_part_that_it_uses(normalise, tolerance):
    period = normalise.get("period", 0.01)
    motion = {
        "record": EL_CENTRO,
        "start": 8,
        "duration": 10,
        "baseline": 1,
        "normalise": normalise,
        "scale": 2,
    }
    study = oscillator(
        period, damping={"ratio": 0.05}, ground_motion=motion, integration={"time_step": period / 200}
    )
    assert study.simulate().responses["x"] * (math.tau / period) ** 2 == approx(1.6 * G, rel=tolerance)


@pytest.mark.parametrize("damping", [0.02, 0.2])
@pytest.mark.parametrize("measure", [{"sa": 0.8, "period": 0.5}, {"sa_avg": 0.8, "periods": [0.2, 1]}])
def test_a_record_is_normalised_at_the_damping_that_is_asked_for(measure, damping):
    """A step's spectrum is the same at every period."""
    overshoot = math.exp(-damping * math.pi / math.sqrt(1 - damping**2))
    factor = Normalise(**measure, damping=damping).factor(Record(np.full(500, G), 0.01))
    assert factor == approx(0.8 / (1 + overshoot), rel=2e-3)


@pytest.mark.parametrize("ending", [".AT2", ".csv", ".txt"])
@pytest.mark.parametrize("seed", range(5))
def test_export_and_import_change_no_value(tmp_path, ending, seed):
    rng = np.random.default_rng(seed)
    values = np.append(0.0, rng.standard_normal(int(rng.integers(1, 200))) * 10.0 ** rng.integers(-9, 2))
    metadata = {"description": "=1+1,@velocity\nin units of gal; NPTS=2, DT=1", "orientation": "vertical"}
    record = Record(values, rng.uniform(0.001, 0.1), metadata) if seed else EL_CENTRO
    write_record(record, path := tmp_path / f"out{ending}")
    again = read_record(path)
    assert (list(again.acceleration), again.dt) == (list(record.acceleration), record.dt)
    assert again.metadata.get("orientation") == record.metadata.get("orientation")
    assert not any(cell.startswith(("=", "@")) for cell in re.split("[,;\t\n]", path.read_text()))


def test_the_plot_shows_the_record_and_takes_its_title_as_text(tmp_path):
    figure = plot_record(Record(EL_CENTRO.acceleration[:500], 0.01, {"description": r"$\bad$ <b>"}))
    figure.savefig(tmp_path / "plot.png")
    assert figure.get_suptitle() == r"$\bad$ <b>"
    assert all("(" in axes.get_ylabel() for axes in figure.axes)
    assert np.abs(figure.axes[0].lines[0].get_ydata()).max() == approx(0.2808, abs=1e-4)
