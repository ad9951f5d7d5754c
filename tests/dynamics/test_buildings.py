"""Whole frames with degrading hinges, panel zones, leaning columns, links and braces."""

import json
import math

import numpy as np
import pytest

from rsdra import InputError, Study, load_example, load_study
from rsdra.core.units import Units
from support import EL_CENTRO, cantilever, eased_el_centro, kernel_frame

approx = pytest.approx
BUILDINGS = ("moment-frame", "braced-frame", "pr-frame", "isolated")
HINGE = {"cap": 1.1, "theta_p": 0.02, "theta_pc": 0.1, "residual": 0.3}


@pytest.mark.parametrize("row", range(2))
def test_the_reference_buildings(shared, fema, row):
    expected = json.loads((shared / "studies" / "buildings.json").read_text())[row]
    study = load_study(shared / "studies" / expected["study"])
    assert study.check().periods[:2] == approx(expected["periods"], rel=0.005)
    curve, along = study.pushover(), expected["base_shear_at_roof_drift"]
    assert curve.peak_base_shear == approx(expected["peak_base_shear"], rel=0.005)
    found = np.interp([*map(float, along)], curve.roof_drift, curve.base_shear)
    assert found == approx([*along.values()], abs=0.01 * curve.peak_base_shear)
    for record, drift in expected["drift"].items():
        shaken = study.replace(ground_motion=study.ground_motion.replace(record=record))
        assert shaken.simulate().responses["drift"] == approx(drift, rel=0.04)


def shaken_hard(name, scale):
    study = load_example(name)
    return study.replace(ground_motion=study.ground_motion.replace(scale=scale))


@pytest.mark.parametrize("stiffness", ["elastic", "initial", "tangent"])
@pytest.mark.parametrize("name", BUILDINGS)
def test_the_energy_balance_closes(name, stiffness):
    study = shaken_hard(name, 1.7)
    histories = (
        study.replace(damping={"ratio": 0.02, "stiffness": stiffness}).simulate(histories=True).histories
    )
    spent = sum(histories[f"energy {term}"] for term in ("kinetic", "strain", "damping", "plastic"))
    assert histories["energy plastic"][-1] > 0.05 * histories["energy input"][-1]
    assert np.abs(histories["energy input"] - spent).max() < 0.005 * histories["energy input"].max()


@pytest.mark.parametrize("name", BUILDINGS)
def test_violent_samples_converge_and_are_the_same_in_any_batch(name):
    study, rng, count = load_example(name), np.random.default_rng(0), 43
    points = {key: v.marginal.from_standard(rng.standard_normal(count)) for key, v in study.variables.items()}
    points["scale"] = np.geomspace(0.5, 8, count)
    frame, order = kernel_frame(study), rng.permutation(count)[:21]
    whole, part = (
        frame.analyse(points, count),
        frame.analyse({k: v[order] for k, v in points.items()}, len(order)),
    )
    assert set(whole.status.tolist()) == ({0} if name == "isolated" else {0, 1})
    for key, values in whole.responses.items():
        assert np.isfinite(values).all()
        assert values[order].tolist() == part.responses[key].tolist()


def building_in(units):
    unit = Units.parse(units)
    m, kn = unit.metre, unit.megapascal * 1e-3 * unit.metre**2
    steel = {"E": 2e5 * unit.megapascal, "fy": 380 * unit.megapascal}
    laws = {
        "damper": {"model": "viscous", "c": 150 * kn / m**0.5, "exponent": 0.5},
        "brace": {"model": "bilinear", "k": 2e4 * kn / m, "Fy": 100 * kn, "hardening": 0.02},
    }
    grid = {"bays": [7 * m, 6 * m], "storeys": [4.5 * m, 4 * m], "columns": "c", "beams": [["r", "b"], "b"]}
    grid |= {"joints": "panel", "doublers": [0, 0.008 * m, 0], "rigid_floors": True, "splices": [0, 1.2 * m]}
    return Study(
        units=units,
        constants={"W": 1500 * kn},
        sections={
            "c": {"shape": "HEB400", "hinge": "column", **steel},
            "r": {"shape": "W21x57", "hinge": "rbs", **steel},
            "b": {"shape": "IPE 500", "hinge": "beam", **steel},
        },
        frame={
            "grid": grid | {"floor_weight": 30 * kn / m, "leaning_weight": "W", "floor_mass": "1.3 * W / g"},
            "laws": laws,
            "links": {
                "d": {"nodes": ["A0", "B1"], "law": "damper"},
                "b": {"nodes": ["B1", "C2"], "law": "brace"},
            },
        },
        damping={"ratio": 0.02},
        ground_motion={"record": EL_CENTRO.trimmed(0, 8), "scale": 4},
        responses={"drift": {"storey_drift": "largest"}, "hinge": {"plastic_rotation": "A1-B1", "end": 1}},
    )


@pytest.mark.parametrize("units", ["kip-in", "N-mm"])
def test_a_building_is_the_same_in_every_unit_system(units):
    ours, metric = building_in(units), building_in("kN-m")
    assert metric.simulate().responses["hinge"] > 0.005
    assert ours.simulate().responses == approx(metric.simulate().responses, rel=1e-5)
    assert ours.pushover().ductility == approx(metric.pushover().ductility, rel=1e-5)


def test_a_joint_whose_hinges_all_soften_localises_in_one():
    """Two equal columns meet at a joint that nothing else holds."""
    section = {"E": 2e8, "A": 0.01, "I": 1e-4, "hinge": HINGE | {"My": 100, "cap": 1.0}}
    frame = {"nodes": {"a": [0, 0], "b": [0, 2], "c": [0, 4]}, "supports": {"a": "pinned", "c": ["x"]}}
    frame |= {"members": {m: {"nodes": list(m), "section": "s"} for m in ("ab", "bc")}, "geometry": "linear"}
    frame["members"]["bc"]["section"] = "t"
    sections = {"s": section, "t": section | {"hinge": section["hinge"] | {"My": 100.001}}}
    curve = Study(
        units="kN-m", sections=sections, frame=frame, push={"pattern": {"b": 1}, "node": "b"}
    ).pushover(0.04)
    assert [event.place for event in curve.hinges if event.event == "yields"] == ["ab:2"]
    # Sway = P L³/48EI + θ L/4, and M = P L/4 = 100 - 1000 (θ - θp).
    assert np.interp(0.03, curve.roof_drift, curve.base_shear) == approx(
        (100 - 1000 * 0.04) / (1 - 1000 * 64 / 48 / 2e4), rel=1e-4
    )


def test_rigid_arms_are_very_stiff_members():
    def responses(has_offsets):
        nodes = {"a": [0, 0], "b": [0, 4], "c": [6, 4.5], "d": [6, 0]}
        members = {
            "left": {"nodes": ["a", "b"], "section": "s"},
            "right": {"nodes": ["d", "c"], "section": "s"},
        }
        beam, along = {"section": "s", "load": [0, -20]}, np.array([6, 0.5]) / math.hypot(6, 0.5)
        if has_offsets:
            members["beam"] = beam | {"nodes": ["b", "c"], "offsets": [0.5, 0.8]}
        else:
            nodes |= {"e": nodes["b"] + 0.5 * along, "f": nodes["c"] - 0.8 * along}
            members |= {m: beam | {"nodes": list(m), "section": "rigid"} for m in ("be", "fc")}
            members["beam"] = beam | {"nodes": ["e", "f"]}
        return (
            Study(
                units="kN-m",
                sections={
                    "s": {"E": 2e8, "A": 0.01, "I": 1e-4, "Mp": 150, "hardening": 0.02},
                    "rigid": {"E": 2e8, "A": 100, "I": 10},
                },
                frame={"nodes": nodes, "members": members, "supports": {"a": "fixed", "d": "pinned"}}
                | {"masses": {"b": [20, 0, 0]}, "loads": {"b": [0, -300, 0]}},
                damping={"mass": 0.3},
                ground_motion={"record": eased_el_centro(5), "scale": 4},
                responses={
                    "x": {"displacement": "c", "direction": "x"},
                    "m": {"moment": "beam", "end": 1},
                    "v": {"base_shear": True},
                },
            )
            .simulate()
            .responses
        )

    assert responses(True) == approx(responses(False), rel=1e-3)


def test_a_leaning_column_takes_p_over_h_from_the_stiffness():
    frame = {
        "floors": [{"nodes": ["base"]}, {"nodes": ["tip"], "leaning_weight": 300}],
        "loads": {"tip": [5, 0, 0]},
    }
    responses = {
        "x": {"storey_drift": 1},
        "v": {"base_shear": True},
        "r": {"reaction": "base", "direction": "x"},
    }
    study = cantilever(
        {"E": 1e3, "A": 1, "I": 1},
        2,
        frame=frame | {"geometry": "linear"},
        responses=responses | {"b": {"buckling": 1}},
    )
    result, sway = study.simulate(), 5 / (375 - 150)
    assert result.responses == approx({"x": sway / 2, "v": 5, "r": -375 * sway, "b": 2.5})
    assert result.periods[0] == approx(math.tau * math.sqrt(300 / 9.80665 / 375))


def test_a_panel_zone_follows_krawinklers_three_lines():
    """A cruciform of rigid members, so that all of its drift is the panel's."""
    d, bf, tf, tw, db, fy, shear_modulus = 0.4, 0.3, 0.03, 0.015, 0.6, 3.5e5, 2e8 / 2.6
    rigid = {"E": 2e8, "A": 1e3, "I": 1e3}
    frame = {
        "nodes": {"o": [0, 0], "n": [0, 2], "s": [0, -2], "e": [3, 0], "w": [-3, 0]},
        "geometry": "linear",
    }
    frame["members"] = {end: {"nodes": ["o", end], "section": "c" if end in "ns" else "b"} for end in "nsew"}
    frame |= {
        "supports": {"s": "pinned", "e": "roller", "w": "roller"},
        "joints": {"o": {"kind": "panel", "doubler": 0.01}},
    }
    sections = {
        "c": rigid | {"d": d, "bf": bf, "tf": tf, "tw": tw, "fy": fy, "Z": 1e3},
        "b": rigid | {"d": db},
    }
    curve = Study(units="kN-m", sections=sections, frame=frame, push={"pattern": {"n": 1}}).pushover(0.03)
    k1, yields = 0.95 * shear_modulus * d * (tw + 0.01), 0.55 * fy * d * (tw + 0.01)
    second = yields * (1 + 3 * bf * tf**2 / (db * d * (tw + 0.01)))
    distortion, shear = (
        [0, yields / k1, 4 * yields / k1, 4 * yields / k1 + 1],
        [0, yields, second, second + 0.03 * k1],
    )
    share = 1 - db / 4 - d / 6
    expected = np.interp(np.array(curve.roof_drift) / share, distortion, shear) * db / (4 * share)
    assert curve.base_shear == approx(expected, rel=1e-3)
    assert [(event.place, event.event) for event in curve.hinges] == [("panel:o", "yields")]


def test_a_reduced_beam_sections_hinge_lies_within_the_beam():
    d, bf, tf, plastic_modulus, length = 21.2, 8.30, 0.74, 172, 120
    tables = cantilever(
        {"shape": "W21x73", "E": 29000, "fy": 55, "hinge": "rbs"}, length, frame={"geometry": "linear"}
    ).given()
    curve = Study(**tables | {"units": "kip-in", "push": {"pattern": {"tip": 1}, "steps": 2000}}).pushover(
        0.05
    )
    strength, lever = 1.1 * 55 * (plastic_modulus - bf * tf * (d - tf) / 2), length - 0.625 * bf - 0.375 * d
    assert [event.base_shear for event in curve.hinges] == approx(
        [strength / lever, 1.1 * strength / lever], rel=3e-3
    )
    assert curve.base_shear[1] / curve.roof_drift[1] == approx(3 * 29000 * 0.9 * 1600 / length**2)


@pytest.mark.parametrize(("share", "factor"), [(0.1, 0.95), (0.5, 9 / 16), (1.01, None)])
def test_a_columns_strength_follows_its_gravity_load(share, factor):
    frame = {"geometry": "linear", "loads": {"tip": [0, -share * 30.3 * 55, 0]}}
    tables = cantilever(
        {"shape": "W24x103", "E": 29000, "fy": 55, "hinge": "column"}, 150, frame=frame
    ).given()
    curve = Study(**tables | {"units": "kip-in", "push": {"pattern": {"tip": 1}, "steps": 3000}}).pushover(
        0.02
    )
    if factor is None:
        assert (curve.status, curve.peak_base_shear) == ("collapsed", None)
    else:
        assert curve.hinges[0].base_shear == approx(1.15 * 280 * 55 * factor / 150, rel=2e-3)


def test_collapse_by_storey_drift_and_the_residual_drift():
    study = shaken_hard("moment-frame", 2.5)
    responses = {f"s{n}": {"storey_drift": n, "take": "final"} for n in range(1, 5)}
    responses |= {
        "residual": {"storey_drift": "largest", "take": "final"},
        "drift": {"storey_drift": "largest"},
    }
    found = study.replace(responses=responses, limit_states={}).simulate().responses
    assert found["residual"] == max(abs(found[f"s{n}"]) for n in range(1, 5))
    for share, status in ((0.99, "collapsed"), (1.01, "completed")):
        assert (
            study.replace(integration={"collapse_storey_drift": share * found["drift"]}).simulate().status
            == status
        )


def test_elastic_damping_leaves_a_flowing_hinge_at_its_strength():
    def peak_shear(stiffness):
        study = cantilever(
            {"E": 2e8, "A": 0.01, "I": 1e-4, "Mp": 30},
            3,
            frame={"geometry": "linear", "masses": {"tip": [10, 0, 0]}},
            damping={stiffness: 0.02},
            ground_motion={"record": eased_el_centro(5), "scale": 2},
            responses={"a": {"acceleration": "tip", "direction": "x"}},
        )
        return 10 * study.simulate().responses["a"]

    assert peak_shear("elastic") == approx(10, rel=1e-3)
    assert peak_shear("initial") > 12


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"sections": {"s": {"E": 1, "A": 1, "I": 1, "hinge": HINGE | {"My": 1}}}},
            "sections.s.hinge: cannot be honoured",
        ),
        (
            {
                "links": {
                    "l": {"nodes": ["tip"], "direction": "x", "law": {"model": "bilinear", "k": 1, "Fy": 1}}
                }
            },
            "'bilinear' of 'l'",
        ),
        ({"floors": [{"nodes": ["base"]}, {"nodes": ["tip"], "leaning_weight": 1}]}, "leaning_weight"),
    ],
)
def test_failure_paths_refuse_what_they_cannot_honour(change, message):
    frame = {"geometry": "linear", "loads": {"tip": [1, 0, 0]}} | {
        k: v for k, v in change.items() if k != "sections"
    }
    section = change.get("sections", {"s": {"E": 1, "A": 1, "I": 1, "Mp": 2}})["s"]
    with pytest.raises(InputError, match=message):
        cantilever(section, frame=frame, failure_paths={}).check()


@pytest.mark.parametrize(("mean", "is_warned"), [(0.5, False), (3.0, True)])
def test_large_drifts_on_hinges_that_cannot_degrade_are_warned_of(mean, is_warned):
    study = load_example("gable").with_means({"ge": mean})
    results = [
        study.run(method="monte-carlo", samples=50).warnings,
        study.evaluate({"ge": [0.3, mean]}).attrs["warnings"],
        study.fragility_curves(intensity="pga", levels=[0.1 * mean, 0.3 * mean], samples=2).warnings,
    ]
    assert ["optimistic" in str(each) for each in results] == [is_warned] * 3
    assert "optimistic" not in str(shaken_hard("moment-frame", 6).simulate().warnings)


@pytest.mark.parametrize("weight", [76e3, 90e3, 110e3, 140e3])
def test_a_frame_that_leans_past_its_buckling_load_has_collapsed(weight):
    grid = {"bays": [7], "storeys": [4], "columns": "s", "beams": "s", "leaning_weight": weight}
    study = Study(
        units="kN-m",
        sections={"s": {"shape": "W14x90", "E": 2e8}},
        frame={"grid": grid, "loads": {"A1": [50, 0, 0]}},
    )
    assert study.simulate().status == "collapsed"


def test_floors_that_would_mislead_are_named():
    study = load_example("moment-frame")
    grid = {
        key: value
        for key, value in study.frame.grid.given().items()
        if key not in ("rigid_floors", "leaning_weight", "floor_mass")
    }
    floors = [{"nodes": [f"A{n}", f"B{n}"], "rigid": True} for n in range(1, 5)]
    warnings = (
        study.replace(
            frame={"grid": grid, "floors": floors}, responses={"n": {"axial": "A2-B2"}}, limit_states={}
        )
        .check()
        .warnings
    )
    assert [
        "List the supports' level first" in str(warnings),
        "rigid floor or tie carries" in str(warnings),
    ] == [True, True]
    with pytest.raises(InputError, match="to every floor above the base or to none"):
        study.replace(frame={"grid": grid, "floors": [*floors[:3], floors[3] | {"mass": 1}]})
    with pytest.raises(InputError, match="reduced section lies beyond the first"):
        study.replace(frame={"grid": grid | {"beam_divisions": 30}}).check()
