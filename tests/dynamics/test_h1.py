"""AISC 360's check H1, against the design strengths of the AISC Manual and of its Design Examples."""

import numpy as np
import pytest
from pytest import approx

from rsdra import InputError, Section, Study

PHI = 0.9
THREE_DIGITS = 4e-3
WELDED = {"A": 25, "I": 2750, "Z": 250, "d": 25, "bf": 16, "tf": 0.5, "tw": 0.375}  # S = 220, and kc = 0.5


def span(section, length, thrust=0.0, moments=(0.0, 0.0), member=None, frame=None, **tables):
    """A simply supported member of 50 ksi steel, in kips and inches. Equal `moments` bend it uniformly."""
    return Study(
        units="kip-in",
        sections={"s": {"E": 29000, "fy": 50, **section}},
        frame={
            "nodes": {"a": [0, 0], "b": [length, 0]},
            "supports": {"a": "pinned", "b": "roller"},
            "members": {"m": {"nodes": ["a", "b"], "section": "s", **(member or {})}},
            "loads": {"a": [0, 0, -moments[0]], "b": [-thrust, 0, moments[1]]},
            "geometry": "linear",
            **(frame or {}),
        },
        **{"responses": {"h": {"h1": "m"}}, **tables},
    )


def h1(*arguments, **options):
    return span(*arguments, **options).simulate().responses["h"]


def flexural_strength(section, length=24.0):
    return 1.0 / h1(section, length, moments=(1.0, 1.0))


@pytest.mark.parametrize(
    ("shape", "feet", "design_strength"),
    [
        ("W14x132", 30, 893),  # Example E.1A
        ("W16x31", 5, 313),  # E.1E, with a slender web
        ("W14x605", 42, 3270),  # Table 4-1a
        ("HSS12x10x3/8", 16, 556),  # E.9
        ("HSS12x8x3/16", 18, 178),  # E.10, with slender walls
        ("HSS12x8x3/16", 24, 151),
        ("HSS12x8x3/16", 40, 74.4),
        ("HSS12x6x3/16", 0.1, 202),  # Table 4-3
        ("HSS12x6x3/16", 15, 153),
        ("HSS20.000x0.500", 18, 1190),  # Table 4-5
    ],
)
@pytest.mark.parametrize("is_in_plane", [True, False])
def test_a_strut_has_the_manuals_strength_about_its_weak_axis(shape, feet, design_strength, is_in_plane):
    section = {"shape": shape} | ({"axis": "weak"} if is_in_plane else {"unbraced": 12 * feet})
    assert h1(section, 12 * feet, 0.5 * design_strength / PHI) == approx(0.5, THREE_DIGITS)


@pytest.mark.parametrize(("feet", "design_strength"), [(10, 190), (15, 87.1)])
def test_a_long_strut_with_a_slender_web(feet, design_strength):
    """Example E.1E rounds ry from 1.165 to 1.17 in, so this section takes the I that goes with that."""
    section = {"shape": "W16x31", "axis": "weak", "I": 9.13 * 1.17**2}
    assert h1(section, 12 * feet, 0.5 * design_strength / PHI) == approx(0.5, THREE_DIGITS)


@pytest.mark.parametrize(
    ("section", "design_strength"),
    [
        ({"shape": "W10x15"}, 60.0),  # Table 6-2
        ({"shape": "W10x12"}, 46.9),  # with non-compact flanges
        ({"shape": "W10x15", "unbraced": 72}, 47.0),  # buckling laterally
        ({"shape": "W10x15", "unbraced": 240}, 11.0),
        ({"shape": "W10x12", "unbraced": 72}, 35.9),
        ({"shape": "W10x12", "unbraced": 240}, 7.25),
        ({"shape": "W12x58", "axis": "weak"}, 122),  # Example F.5
        ({"shape": "W44x335", "axis": "weak"}, 885),
        ({"shape": "HSS3-1/2x3-1/2x1/8"}, 7.21),  # F.6
        ({"shape": "HSS10x6x3/16"}, 59.7),  # F.7, with non-compact flanges
        ({"shape": "HSS12x2x3/16"}, 56.5),  # Table 3-12, with non-compact webs
        ({"shape": "HSS20.000x0.500", "fy": 46}, 611),  # Table 3-14
        ({"shape": "HSS20.000x0.375", "fy": 46}, 442),  # with a non-compact wall
    ],
)
def test_a_beam_has_the_manuals_strength(section, design_strength):
    assert PHI * flexural_strength(section) / 12 == approx(design_strength, THREE_DIGITS)


@pytest.mark.parametrize(
    ("section", "design_strength"),
    [
        ({"shape": "W10x12", "fy": 500}, 140),  # F5
        ({"shape": "HSS12x2x3/16", "unbraced": 120}, 55.4),  # F7.4
        ({"shape": "HSS12x2x3/16", "unbraced": 1032}, 27.5),
    ],
)
def test_cases_beyond_the_manual_agree_with_the_package_aiscsteel(section, design_strength):
    assert PHI * flexural_strength(section) / 12 == approx(design_strength, THREE_DIGITS)


@pytest.mark.parametrize(
    ("section", "strength"),
    [
        # λ = 11.52, between 9.152 and 24.08.
        ({"shape": "W6x15"}, 540 - (540 - 35 * 9.72) * 2.368 / 14.93),
        ({"shape": "W6x15", "axis": "weak"}, 237.5 - (237.5 - 35 * 3.11) * 2.368 / 14.93),
        ({"shape": "W6x15", "fy": 250}, 0.9 * 29000 * 0.76 * 9.72 / 11.519**2),
        ({"shape": "W6x15", "fy": 250, "axis": "weak"}, 0.69 * 29000 * 3.11 / 11.519**2),
        ({"shape": "W40x392", "axis": "weak"}, 1.6 * 50 * 130),
        ({"shape": "HSS20.000x0.250", "fy": 120}, 0.33 * 29000 / (20 / 0.233) * 70.5),
        # F4: h/tw = 46.58 lowers Mp from 2,520 to 2,501, and λ = 9.429 lies between 4.576 and 12.04.
        ({"shape": "W10x12", "fy": 200}, 2501 - (2501 - 140 * 10.9) * 4.853 / 7.466),
        # λ = 16 lies between 9.152 and 19.34.
        (WELDED, 12500 - (12500 - 35 * 220) * 6.848 / 10.185),
        # Slender webs: h/tw = 192 for a limit of 137.3 with aw = 1.172, and 65.97 for 56.04 with aw = 10.
        (
            {"A": 50.75, "I": 35400, "Z": 1257, "S": 1142, "d": 62, "bf": 16, "tf": 1, "tw": 0.3125},
            (1 - 1.172 / 1551.6 * 54.73) * 50 * 1142,
        ),
        ({"shape": "HSS12x2x3/16", "fy": 300}, (1 - 10 / 4200 * 9.924) * 300 * 11.2),
    ],
)
def test_local_buckling_in_bending_by_hand(section, strength):
    assert flexural_strength(section) == approx(strength, 1e-3)


def test_a_slender_flange_of_a_tube_moves_the_neutral_axis():
    """Example F.8 takes the same width from both flanges, which is on the safe side: 45.3 kip-ft."""
    lost = (7.478 - 6.333) * 0.174
    shift = lost * 3.913 / (5.37 - lost)
    inertia = 54.4 + 5.37 * shift**2 - lost * (3.913 + shift) ** 2
    strength = flexural_strength({"shape": "HSS8x8x3/16"})
    assert strength == approx(50 * inertia / (4 + shift), 1e-3)
    assert 45.3 < PHI * strength / 12 < 1.03 * 45.3


@pytest.mark.parametrize(
    ("section", "length", "strength"),
    [
        # Fcr = 46.84 ksi leaves 0.6225 of each flat of 11.478 in.
        ({"shape": "HSS12x12x3/16"}, 144, 46.84 * (8.15 - 4 * 0.3775 * 11.478 * 0.174)),
        ({"shape": "HSS20.000x0.250"}, 1, 50 * 14.4 * (0.038 * 580 / (20 / 0.233) + 2 / 3)),
        # √(Fel/Fy) is 1.015 in the flanges and 0.7345 in the web, which leave 0.7884 and 0.6374 of them.
        (WELDED, 1, 50 * (0.7884 * 16 + 0.6374 * 9)),
        # √(Fel/Fy) = 1.49 · 9.536/11.519 = 1.2335 leaves 0.8988 of the flanges.
        ({"shape": "W6x15", "fy": 100}, 1, 100 * (4.43 - 0.1012 * 2 * 5.99 * 0.26)),
    ],
)
def test_local_buckling_in_compression_by_hand(section, length, strength):
    assert h1(section, length, 0.5 * strength) == approx(0.5, 1e-3)


@pytest.mark.parametrize("share", [0.1, 0.6])
def test_tension_is_held_against_the_whole_area_without_buckling(share):
    """In compression this member has a quarter of that strength. Its Mp is 2,700 kip-in."""
    found = h1({"shape": "W16x31"}, 1200, -share * 9.13 * 50, (540, 540))
    assert found == approx(share + 8 / 9 * 0.2 if share >= 0.2 else share / 2 + 0.2)


@pytest.mark.parametrize("divisions", [1, 5])
def test_a_reduced_beam_section_is_checked_where_it_is_cut(divisions):
    section, member = {"shape": "W14x68", "hinge": "rbs"}, {"divisions": divisions}
    cut = 50 * (115 - 5 * 0.72 * 13.28)  # at 0.625 · 10 + 0.375 · 14 = 11.5 in from each end
    assert h1(section, 156, moments=(3300, 3300), member=member) == approx(3300 / cut)
    for moments in ((3300, 0), (0, 3300)):
        assert h1(section, 156, moments=moments, member=member) == approx(3300 * (1 - 11.5 / 156) / cut)
    assert h1(section, 156, -320, member=member) == approx(320 / (50 * (20 - 10 * 0.72)))
    assert h1(section, 156, member=member | {"load": [0, -1]}) == approx(156**2 / 8 / (50 * 115))


@pytest.mark.parametrize("divisions", [1, 3])
@pytest.mark.parametrize(
    ("moments", "load", "cb"), [((50, 50), 0, 1), ((50, 0), 0, 1.67), ((50, -50), 0, 2.27), ((0, 0), 1, 1.14)]
)
def test_a_moment_gradient_delays_lateral_buckling(moments, load, cb, divisions):
    member = {"divisions": divisions, "load": [0, -load * 50 * 8 / 240**2]}
    found = h1({"shape": "W10x15", "unbraced": 240}, 240, moments=moments, member=member)
    assert found == approx(50 / (cb * 12 * 11.0 / PHI), 0.007)


def test_a_long_welded_beam_buckles_at_timoshenkos_moment():
    lateral, torsion = 29000 * 341.4, 11200 * 1.755
    warping = lateral * 24.5**2 / 4
    critical = np.pi / 900 * np.sqrt(lateral * (torsion + (np.pi / 900) ** 2 * warping))
    assert flexural_strength(WELDED | {"unbraced": 900}) == approx(critical, 2e-3)


def test_a_cantilever_gains_nothing_from_its_gradient():
    frame = {"supports": {"a": "fixed"}, "loads": {"b": [0, 50 / 240, 0]}}
    found = h1({"shape": "W10x15", "unbraced": 240}, 240, frame=frame)
    assert found == approx(50 / (12 * 11.0 / PHI), THREE_DIGITS)


def test_it_is_the_same_in_linear_statics_in_a_time_history_and_in_si_units():
    section = {"shape": "HSS12x8x3/16"}
    static = h1(section, 144, 100, (200, 200))
    moving = h1(
        section,
        144,
        100,
        (200, 200),
        frame={"geometry": "corotational", "masses": {"b": [1, 0, 0]}},
        forces={"f": {"node": "b", "direction": "x", "history": [[0, 0], [1, 1e-6]]}},
        integration={"duration": 1},
    )
    newtons, ksi = 4448.2216152605, 6.894757293168
    metric = span(
        section | {"E": 29000 * ksi, "fy": 50 * ksi}, 144 * 25.4, 100 * newtons, [5080 * newtons] * 2
    )
    assert [moving, metric.replace(units="N-mm").simulate().responses["h"]] == approx([static] * 2)


def test_each_sample_is_classified_by_its_own_yield_stress():
    variables = {"fy": {"distribution": "normal", "mean": 50, "std": 5}}
    study = span({"shape": "W6x15", "fy": "fy"}, 24, moments=(100, 100), variables=variables)
    assert 100 / np.array(study.evaluate({"fy": [30, 50]})["h"]) == approx([30 * 10.8, 508.3], 1e-3)


@pytest.mark.parametrize(
    ("section", "thrust", "moment", "raised"),
    [
        ({"shape": "W16x31"}, 40, 0, 40 * PHI / 87.1),
        ({"shape": "W10x15"}, 0, 100, 100 / 211.2),  # F2-4 gives 15.3 ksi
        ({"shape": "HSS12x6x3/16"}, 100, 0, 100 * PHI / 153),
        ({"shape": "W16x31"}, -40, 0, None),
        ({"shape": "W16x31", "axis": "weak"}, 40, 100, None),
        ({"shape": "W16x31", "unbraced": 180}, 40, 0, None),
        ({"shape": "HSS8x8x3/16"}, 100, 200, None),
        ({"shape": "W14x68", "hinge": "rbs"}, 0, 3000, None),
        ({"shape": "W24x62", "hinge": {"model": "beam", "unbraced": 50}}, 0, 3000, None),
    ],
)
def test_buckling_out_of_the_plane_is_warned_of_where_it_would_govern(section, thrust, moment, raised):
    result = span(section, 180, thrust, (moment, moment)).simulate()
    found = [warning for warning in result.warnings if warning.code == "out-of-plane-buckling"]
    assert len(found) == (raised is not None)
    for warning in found:
        assert warning.startswith("responses.h: ") and "sections.s.unbraced" in warning
        assert float(warning.split(" to ")[1].split(". ")[0]) == approx(raised, 0.01)


def test_a_section_without_dimensions_is_taken_as_compact_and_braced():
    section = {"A": 10, "I": 100, "Z": 30}
    assert "h1-assumes-compact" in [warning.code for warning in span(section, 100).check().warnings]
    with pytest.raises(InputError, match="unbraced: needs a `shape`"):
        Section(E=1, fy=1, unbraced=1, **section)


@pytest.mark.parametrize("sizes", [{"d": 635, "bf": 406, "tf": 12.7, "tw": 9.5}, {"tf": 12.7}])
def test_plates_in_another_unit_are_refused(sizes):
    with pytest.raises(InputError, match="make no I section"):
        span(WELDED | sizes, 100).check()
