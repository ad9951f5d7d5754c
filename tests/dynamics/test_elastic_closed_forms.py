import math

import numpy as np
import pytest
from scipy import integrate, optimize, special

from rsdra import InputError, Record, Study, load_example
from support import EL_CENTRO, cantilever, oscillator

approx = pytest.approx
STEP = Record(np.ones(3), 1.0)  # 1 m/s² for two seconds
SLENDER = {"E": 1, "A": 1e8, "I": 1}
TIP = {key: {"displacement": "tip", "direction": key} for key in ("x", "y", "rz")}


def step_error(time_step, damping=0.05, **newmark):
    study = oscillator(
        1.0,
        damping={"ratio": damping},
        ground_motion={"record": STEP},
        integration={"time_step": time_step, **newmark},
    )
    history = study.simulate(histories=True).histories
    t, omega, root = history["time (s)"], math.tau, math.sqrt(1 - damping**2)
    free = np.cos(omega * root * t) + damping / root * np.sin(omega * root * t)
    return np.abs(history["x"] + (1 - np.exp(-damping * omega * t) * free) / omega**2).max()


@pytest.mark.parametrize(
    ("newmark", "order"), [({}, 2), ({"beta": 1 / 6}, 2), ({"beta": 0.3025, "gamma": 0.6}, 1)]
)
def test_order_of_convergence_in_the_time_step(newmark, order):
    errors = [step_error(time_step, **newmark) for time_step in (0.004, 0.002, 0.001)]
    assert np.log2(np.divide(errors[:-1], errors[1:])) == approx(order, abs=0.05)


@pytest.mark.parametrize("constant", ["mass", "tangent", "initial"])
def test_each_damping_constant_gives_its_ratio(constant):
    value = 2 * 0.05 * math.tau ** (1 if constant == "mass" else -1)
    peak = oscillator(
        1.0, damping={constant: value}, ground_motion={"record": STEP}, integration={"time_step": 1e-3}
    )
    overshoot = math.exp(-0.05 * math.pi / math.sqrt(1 - 0.05**2))
    assert peak.simulate().responses["x"] == approx((1 + overshoot) / math.tau**2, rel=1e-4)


@pytest.mark.parametrize(
    ("pulse", "shape"),
    [
        ("rectangular", lambda s: 1.0),
        ("triangular", lambda s: 1 - abs(2 * s - 1)),
        ("decaying", lambda s: 1 - s),
        ("half-sine", lambda s: math.sin(math.pi * s)),
    ],
)
def test_a_short_pulse_leaves_duhamels_amplitude(pulse, shape):
    force = {"node": "tip", "direction": "x", "pulse": pulse, "amplitude": 3, "start": 0.1, "duration": 0.237}
    study = oscillator(1.0, forces={"blow": force}, integration={"duration": 2, "time_step": 0.002})
    spectrum = integrate.quad(lambda s: shape(s) * np.exp(1j * math.tau * 0.237 * s), 0, 1, complex_func=True)
    assert study.simulate().responses["x"] == approx(3 * 0.237 * abs(spectrum[0]) / math.tau, rel=2e-4)


def test_a_force_history_ramps_as_the_closed_form_does():
    force = {"node": "tip", "direction": "x", "history": [[0, 0], [0.5, 1], [3, 1]], "amplitude": 2}
    study = oscillator(1.0, forces={"ramp": force}, integration={"duration": 3, "time_step": 0.002})
    assert study.simulate().responses["x"] == approx(2 / math.tau**2 * (1 + 2 / math.pi), rel=1e-4)


def test_vertical_ground_motion_stretches_a_column():
    study = cantilever(
        {"E": math.tau**2, "A": 1, "I": 1},
        frame={"masses": {"tip": [0, 1, 0]}},
        ground_motion={"record": STEP, "scale": 0.5, "vertical": {"record": STEP}},
        integration={"time_step": 0.002},
        responses={"y": {"displacement": "tip", "direction": "y", "take": "min"}},
    )
    assert study.simulate().responses["y"] == approx(-1 / math.tau**2, rel=1e-4)


@pytest.mark.parametrize("mass_matrix", ["lumped", "consistent"])
def test_a_nearly_rigid_frame_moves_with_the_ground(mass_matrix):
    study = load_example("two-storey")
    study = study.replace(
        frame=study.frame.replace(mass_matrix=mass_matrix),
        ground_motion=study.ground_motion.replace(duration=3),
        responses={"roof": {"acceleration": "A2", "direction": "x"}},
    )
    assert study.simulate({"E": 2e12}).responses["roof"] == approx(EL_CENTRO.pga, rel=2e-3)


@pytest.mark.parametrize(("mass_matrix", "tolerance"), [("consistent", 1e-4), ("lumped", 0.02)])
def test_periods_of_a_uniform_cantilever(mass_matrix, tolerance):
    section = {"E": 1e6, "A": 1e4, "I": 1, "density": 1e-4}
    study = cantilever(section, length=10, member={"divisions": 16}, frame={"mass_matrix": mass_matrix})
    exact = math.tau / (np.array([1.875104, 4.694091, 7.854757]) ** 2 * 10)
    assert study.simulate().periods == approx(exact, rel=tolerance)


def test_an_end_moment_rolls_a_beam_into_a_circle():
    study = cantilever(
        SLENDER, member={"divisions": 20}, frame={"loads": {"tip": [0, 0, math.tau]}}, responses=TIP
    )
    assert study.simulate().responses == approx({"x": 0, "y": -1, "rz": math.tau}, abs=1e-6)


@pytest.mark.parametrize("load", [1.0, 10.0])
def test_the_elastica_under_a_tip_force(load):
    def amplitude(m):
        return math.asin(1 / math.sqrt(2 * m))

    m = optimize.brentq(
        lambda m: special.ellipk(m) - special.ellipkinc(amplitude(m), m) - load**0.5, 0.5001, 1 - 1e-9
    )
    exact = {
        "x": 1 - 2 / load**0.5 * (special.ellipe(m) - special.ellipeinc(amplitude(m), m)),
        "y": math.sqrt(2 * (2 * m - 1) / load) - 1,
        "rz": -math.asin(2 * m - 1),
    }
    study = cantilever(
        SLENDER, member={"divisions": 40}, frame={"loads": {"tip": [load, 0, 0]}}, responses=TIP
    )
    assert study.simulate().responses == approx(exact, rel=5e-4)


@pytest.mark.parametrize(("share", "status"), [(0.99, "completed"), (1.01, "collapsed")])
def test_a_straight_column_stands_only_below_eulers_load(share, status):
    loads = {"tip": [0, -share * math.pi**2 / 4, 0]}
    assert cantilever(SLENDER, member={"divisions": 16}, frame={"loads": loads}).simulate().status == status


@pytest.mark.parametrize(
    ("divisions", "amplification"), [(1, 1 / (1 - 1.44 / 3)), (32, 3 * (math.tan(1.2) - 1.2) / 1.2**3)]
)
def test_axial_load_amplifies_sway(divisions, amplification):
    study = cantilever(SLENDER, member={"divisions": divisions}, frame={"loads": {"tip": [3e-4, -1.44, 0]}})
    assert study.simulate().responses["x"] == approx(1e-4 * amplification, rel=1e-3)


@pytest.mark.parametrize(("connection", "fixity"), [("rigid", 1), (1e20, 1), (0, 0), (100, 1 / 3)])
@pytest.mark.parametrize("divisions", [2, 3])
def test_forces_of_a_loaded_beam_with_connections(connection, fixity, divisions):
    beam = {"nodes": ["a", "b"], "section": "s", "load": [2, -12], "divisions": divisions}
    study = Study(
        units="kN-m",
        sections={"s": {"E": 400, "A": 1, "I": 1}},
        frame={
            "geometry": "linear",
            "nodes": {"a": [0, 0], "b": [4, 0]},
            "supports": {"a": "fixed", "b": "fixed"},
            "members": {"m": beam | {"connections": [connection] * 2}},
        },
        responses={
            **{
                f"{kind}{end}": {kind: "m", "end": end}
                for kind in ("moment", "shear", "axial")
                for end in (1, 2)
            },
            **{key: {"reaction": "a", "direction": key} for key in ("x", "y", "rz")},
        },
    )
    moment = 16 * fixity
    at_ends = {"moment1": moment, "moment2": -moment, "shear1": 24, "shear2": 24, "axial1": 4, "axial2": -4}
    assert study.simulate().responses == approx(at_ends | {"x": -4, "y": 24, "rz": moment}, abs=1e-8)


def test_support_springs_add_their_flexibility_and_carry_the_reactions():
    study = cantilever(
        {"E": 100, "A": 1, "I": 1},
        length=2,
        frame={
            "geometry": "linear",
            "supports": {"base": "roller"},
            "springs": {"base": [50, 0, 400]},
            "loads": {"tip": [3, 0, 0]},
        },
        responses={
            "x": TIP["x"],
            **{f"r{key}": {"reaction": "base", "direction": key} for key in ("x", "rz")},
        },
    )
    assert study.simulate().responses == approx({"x": 3 * (8 / 300 + 1 / 50 + 4 / 400), "rx": -3, "rrz": 6})


def test_a_pin_jointed_truss_needs_no_rotations_held():
    bar = {"section": "s", "connections": [0, 0]}
    study = Study(
        units="kN-m",
        sections={"s": {"E": 1e3, "A": 1, "I": 1}},
        frame={
            "geometry": "linear",
            "nodes": {1: [0, 0], 2: [4, 3], 3: [8, 0]},
            "supports": {1: "pinned", 3: "pinned"},
            "members": {"left": {"nodes": [1, 2], **bar}, "right": {"nodes": [3, 2], **bar}},
            "loads": {2: [0, -12, 0]},
        },
        responses={"n": {"axial": "right"}},
    )
    assert study.simulate().responses["n"] == approx(-10)


def test_linear_acceleration_works_with_massless_rotations_and_refuses_an_unstable_step():
    def sway(**integration):
        return cantilever(
            {"E": 50, "A": 1, "I": 1},
            frame={"masses": {"tip": [1, 0, 0]}, "geometry": "linear"},
            damping={"ratio": 0.05},
            ground_motion={
                "record": Record(EL_CENTRO.acceleration[:1000:2], 0.5 if "gamma" in integration else 0.02)
            },
            integration=integration,
        ).simulate()

    assert sway(beta=1 / 6, time_step=0.002).responses == approx(sway(time_step=0.002).responses, rel=1e-3)
    with pytest.raises(InputError, match=r"stable on this frame only for steps up to 0\.283"):
        sway(beta=1 / 6, gamma=0.5, time_step=0.5)


def test_the_default_step_divides_the_records_until_it_resolves_the_first_period():
    summary = oscillator(0.07, ground_motion={"record": EL_CENTRO, "duration": 1}).check()
    assert (summary.time_step, summary.steps) == (approx(0.01 / 3), 300)
