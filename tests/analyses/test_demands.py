"""`demands` against a shear building that is integrated here, by other means."""

import numpy as np
from pytest import approx

from rsdra import Study
from support import EL_CENTRO

GRAVITY, DRAG, HARDENING, LEVEL, SECONDS = 9.80665, 1.0, 0.05, 0.45, 6
# Each storey differs, so that no figure can stand in for another's.
HEIGHTS = np.array([4.5, 3.0, 3.5])
MASSES = np.array([60.0, 50.0, 30.0])
STIFFNESSES = np.array([60e3, 30e3, 14e3])
STRENGTHS = np.array([480.0, 260.0, 130.0])


def shear_building(strengths=STRENGTHS, drag=DRAG):
    """Columns whose ends cannot turn are bilinear springs."""
    nodes = {f"n{n}": [0, y] for n, y in enumerate([0.0, *np.cumsum(HEIGHTS).tolist()])}
    sections = {
        f"s{n}": {"E": k * h**3 / 12, "A": 1, "I": 1, "Mp": strength * h / 2, "hardening": HARDENING}
        for n, (h, k, strength) in enumerate(np.column_stack([HEIGHTS, STIFFNESSES, strengths]).tolist())
    }
    frame = {
        "nodes": nodes,
        "supports": {name: ["y", "rz"] for name in nodes} | {"n0": "fixed"},
        "members": {f"c{n}": {"nodes": [f"n{n}", f"n{n + 1}"], "section": f"s{n}"} for n in range(3)},
        "masses": {f"n{n}": [mass, 0, 0] for n, mass in enumerate(MASSES.tolist(), 1)},
        "floors": [{"nodes": [name]} for name in nodes],
        "geometry": "linear",
        "interaction": "none",
    }
    ground = {"record": "el-centro-1940-180", "duration": SECONDS, "normalise": {"pga": LEVEL}}
    return Study(
        units="kN-m",
        sections=sections,
        frame=frame,
        damping={"mass": drag},
        ground_motion=ground,
        integration={"time_step": 0.001},
    )


def by_central_differences(step=0.001, seconds=SECONDS + 20):
    """Each storey's peak and last drift, and each floor's peak acceleration in g."""
    record = np.append(EL_CENTRO.acceleration[: round(SECONDS / EL_CENTRO.dt) + 1], 0.0)
    record *= LEVEL * GRAVITY / np.abs(record).max()
    grounds = np.interp(np.arange(0, seconds, step), EL_CENTRO.dt * np.arange(len(record)), record)
    u, v, sways, sliding, drifts, accelerations = np.zeros((6, 3))
    limit = (1 - HARDENING) * STRENGTHS
    for ground in grounds:
        moved = np.diff(u, prepend=0.0) - sways
        sways += moved
        sliding = np.clip(sliding + (1 - HARDENING) * STIFFNESSES * moved, -limit, limit)
        forces = np.diff(sliding + HARDENING * STIFFNESSES * sways, append=0.0)
        relative = (forces / MASSES - ground - DRAG * v) / (1 + 0.5 * DRAG * step)
        v += step * relative
        u += step * v
        drifts = np.maximum(drifts, np.abs(sways) / HEIGHTS)
        accelerations = np.maximum(accelerations, np.abs(relative + ground) / GRAVITY)
    return drifts, np.abs(sways) / HEIGHTS, accelerations


def test_each_storey_and_floor_has_its_own_demands():
    found = shear_building().demands(jobs=1).demands
    for kind, expected in zip(("PID", "RID", "PFA"), by_central_differences(), strict=True):
        assert np.diff(np.log(np.sort(expected))).min() > 0.04, "two storeys are too alike to tell apart"
        assert [found[f"1-{kind}-{n}-1"][0] for n in (1, 2, 3)] == approx(expected, rel=0.01), kind
    assert found["1-PFA-0-1"] == approx([LEVEL])


def test_a_lightly_damped_elastic_frame_has_no_residual_drift():
    found = shear_building(1e3 * STRENGTHS, drag=0.01).demands(jobs=1).demands
    assert found["1-PID-1-1"][0] > 0.005
    assert [found[f"1-RID-{n}-1"][0] for n in (1, 2, 3)] == approx([0, 0, 0], abs=1e-12)
