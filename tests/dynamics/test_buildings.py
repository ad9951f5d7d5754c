"""Whole frames with degrading hinges, panel zones, leaning columns, links and braces."""

import json
import math
from itertools import pairwise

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


def strut(load, **member):
    section = {"E": 2e8, "A": 2e-3, "I": 3e-6}
    frame = {
        "supports": {"base": "pinned", "tip": ["x"]},
        "loads": {"tip": [0, -load * math.pi**2 * 600 / 36, 0]},
    }
    responses = {"turn": {"displacement": "tip", "direction": "rz"}}
    return cantilever(section, 6, member=member, frame=frame, responses=responses).simulate()


def test_a_cambered_strut_bows_as_southwell_says():
    assert abs(strut(0.6, divisions=16, camber=0.001).responses["turn"]) == approx(
        0.001 * math.pi * 0.6 / 0.4, rel=0.015
    )


def test_a_cambered_brace_agrees_with_opensees(opensees):
    """The peer gets the bow as nodes of its own."""
    places = [[0.04 * math.sin(math.pi * i / 6) * -1, 4 * i / 6] for i in range(7)]
    names = ["base", *"abcde", "tip"]
    tables = {
        "units": "kN-m",
        "sections": {"s": {"E": 2e8, "A": 2e-3, "I": 1e-6}},
        "damping": {"mass": 2},
        "ground_motion": {
            "record": eased_el_centro(5),
            "vertical": {"record": eased_el_centro(5), "scale": 5},
        },
        "integration": {"time_step": 0.002},
        "responses": {"y": {"displacement": "tip", "direction": "y"}},
    }
    frame = {
        "supports": {"base": "pinned", "tip": ["x"]},
        "masses": {"tip": [20, 20, 0]},
        "springs": {"tip": [0, 8e3, 0]},
    }
    bowed = {
        "nodes": {"base": [0, 0], "tip": [0, 4]},
        "members": {"m": {"nodes": ["base", "tip"], "section": "s", "divisions": 6, "camber": 0.01}},
    }
    spelt_out = {"nodes": dict(zip(names, places, strict=True))}
    spelt_out["members"] = {a: {"nodes": [a, b], "section": "s"} for a, b in pairwise(names)}
    ours = Study(**tables, frame=frame | bowed).simulate(histories=True).histories
    theirs = opensees.OpenSeesFrame(Study(**tables, frame=frame | spelt_out)).histories(
        0.002, 2400, opensees.Settings(("KrylovNewton",), tolerance=1e-4)
    )["y"]
    assert theirs.min() < -10 * (math.pi**2 * 200 / 16) * 4 / 4e5  # far past its Euler load
    assert np.abs(ours["y"][:2401] - theirs).max() < 0.001 * np.abs(theirs).max()


def test_a_buckled_brace_carries_what_its_hinge_allows():
    """N · bow = Mp (1 - N / 2Np), AISC's line for a light load."""
    study = cantilever(
        {"E": 2e8, "A": 2e-3, "I": 3e-6, "Z": 7e-5, "fy": 3.8e5},
        6,
        member={"divisions": 2, "camber": 0.002},
        frame={
            "supports": {"base": "pinned", "tip": ["x"]},
            "springs": {"tip": [0, 1e7, 0]},
            "masses": {"tip": [0, 1, 0]},
        },
        forces={"p": {"node": "tip", "direction": "y", "history": [[0, 0], [1, -1e7 * 0.06]]}},
        integration={"duration": 1, "time_step": 0.001},
        responses={"n": {"axial": "column", "take": "final"}},
    )
    half = (
        3 - math.acos(0.99) * 26.6 / 1520
    )  # flow is normal to that line, so the hinge shortens the brace too
    bow = math.sqrt(half**2 - 2.97**2)
    assert -study.simulate().responses["n"] == approx(26.6 / (bow + 26.6 / 1520) * 0.99, rel=0.01)


def test_a_span_between_degrading_hinges_is_watched():
    def warnings(load, divisions):
        frame = {"nodes": {"a": (0, 0), "b": (4, 0)}, "supports": {"a": "pinned", "b": "roller"}}
        frame["members"] = {
            "m": {"nodes": ("a", "b"), "section": "s", "load": (0, -load), "divisions": divisions}
        }
        section = {"E": 2e8, "A": 0.01, "I": 1e-4, "hinge": HINGE | {"My": 100}}
        return str(Study(units="kN-m", sections={"s": section}, frame=frame).simulate().warnings)

    assert ["between its hinges" in warnings(load, n) for load in (45, 60) for n in (1, 4)] == [
        False,
        False,
        True,
        True,
    ]


def test_a_member_outside_the_regressions_is_named_once():
    study = load_example("moment-frame")
    sections = {**study.sections, "light": study.sections["light"].replace(shape="W21x44")}
    [warning] = study.replace(sections=sections).check().warnings
    assert "'A3-B3', and 5 more, lie outside" in warning


def test_a_straight_divided_brace_is_warned_of_and_a_cambered_one_buckles(shared):
    study = load_study(shared / "inputs" / "wrong" / "straight_brace.toml")
    assert "perfectly straight" in " ".join(study.simulate().warnings)
    members = {**study.frame.members, "br": study.frame.members["br"].replace(camber=0.002)}
    bowed = study.replace(frame=study.frame.replace(members=members))
    results = [bowed.simulate({"ge": ge}) for ge in (1.2, 1.3, 1.4, 1.5)]
    assert {result.status for result in results} == {"completed"}
    assert all(
        -150 < result.responses["N"] < -110 and "Euler" not in str(result.warnings) for result in results
    )


def test_a_bar_of_a_truss_yields_both_ways():
    frame = {"supports": {"base": "pinned", "tip": ["x"]}, "geometry": "linear"}
    for sign in (1, -1):
        study = cantilever(
            {"E": 1e3, "A": 2, "fy": 1, "hardening": 0.1},
            frame=frame | {"loads": {"tip": [0, 3 * sign, 0]}},
            responses={"y": {"displacement": "tip", "direction": "y"}, "s": {"stress": "column"}},
        )
        assert study.simulate().responses == approx({"y": sign * (0.001 + 0.005), "s": 1.5})


@pytest.mark.parametrize(("length", "factor"), [(4, 1), (4, 2), (12, 1)])
def test_h1_uses_the_strength_in_buckling(length, factor):
    section, euler = (
        {"E": 2e8, "A": 0.01, "I": 5e-5, "Z": 6e-4, "fy": 3e5, "S": 5e-4},
        (math.pi / (factor * length)) ** 2 * 1e4,
    )
    responses = {
        "h": {"h1": "column", "length_factor": factor},
        "s": {"stress": "column"},
        "e": {"stress": "column", "end": 2},
    }
    study = cantilever(
        section, length, frame={"geometry": "linear", "loads": {"tip": [2, -400, 0]}}, responses=responses
    )
    n = 400 / (0.658 ** (3000 / euler) * 3000 if 3000 / euler <= 2.25 else 0.877 * euler)
    m = 2 * length / 180
    expected = {"h": n + 8 / 9 * m if n >= 0.2 else n / 2 + m, "s": 4e4 + 2 * length / 5e-4, "e": 4e4}
    assert study.simulate().responses == approx(expected)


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
