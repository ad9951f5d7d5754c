import pytest

from rsdra import Frame, Grid, InputError, Section, Study, load_example
from support import cantilever

approx = pytest.approx
SECTION = {"E": 1e4, "A": 1, "I": 0.01}


def test_a_grid_names_its_nodes_and_members_and_yields_to_listed_ones():
    grid = Grid(
        bays=[5, 6], storeys=[4, 3], columns=["low", "high"], beams="b", floor_weight=[9, 7], base="pinned"
    )
    frame = Frame(
        grid=grid, supports={"C0": "roller"}, members={"A2-B2": {"nodes": ["A2", "B2"], "section": "x"}}
    )
    members = frame.all_members
    assert (len(frame.all_nodes), len(members), frame.all_nodes["C2"]) == (9, 10, (11, 7))
    assert (members["B1-B2"].section, members["B2-C2"].weight, members["A2-B2"].section) == ("high", 7, "x")
    assert frame.all_supports == {"A0": ("x", "y"), "B0": ("x", "y"), "C0": ("y",)}
    assert list(Frame(grid=grid.replace(bays=[1] * 27)).all_nodes)[25:28] == ["Z0", "AA0", "AB0"]


def test_random_geometry_and_mass_act_sample_by_sample():
    study = load_example("blast")
    frame = study.frame.replace(
        grid=study.frame.grid.replace(storeys=["h"], bays=["2 * h - 1"], floor_weight="4 * h")
    )
    height = {"h": {"distribution": "normal", "mean": 3, "std": 0.1}}
    responses = study.responses | {"T": {"period": 1}}
    random = study.replace(frame=frame, variables=study.variables | height, responses=responses)
    sampled = random.evaluate({"h": [4.5]})[list(responses)]
    fixed = study.replace(integration={"duration": 1, "time_step": random.check().time_step}).simulate()
    assert {name: value.item() for name, value in sampled.items()} == approx(
        fixed.responses | {"T": fixed.periods[0]}
    )


@pytest.mark.parametrize(("units", "inch"), [("kip-in", 1), ("kN-m", 0.0254), ("N-mm", 25.4)])
def test_a_w_shape_is_converted_to_the_studys_units(units, inch):
    study = cantilever(
        {"shape": "w14X426", "E": 1e9, "fy": 1e9},
        frame={"geometry": "linear", "interaction": "none", "loads": {"tip": [3, 5, 0]}},
        responses={"used": {"utilisation": "column"}}
        | {k: {"displacement": "tip", "direction": k} for k in "xy"},
    ).replace(units=units)
    found = {name: 1e9 * value for name, value in study.simulate().responses.items()}
    assert found == approx({"x": 1 / (6600 * inch**4), "y": 5 / (125 * inch**2), "used": 3 / (869 * inch**3)})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"E": 1, "shape": "W14x425"}, "did you mean 'W14x4"),
        ({"E": 1, "A": 1, "Mp": 1}, "I: is required"),
        (SECTION | {"Z": 1}, "fy: is required with `Z`"),
        (SECTION | {"fy": 1}, "Z: is required with `fy`"),
        (SECTION | {"Z": 1, "fy": 1, "Mp": 1}, "not both"),
        (SECTION | {"hardening": 2}, "hardening: must be a fraction"),
    ],
)
def test_a_section_that_is_half_given_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Section(**keys)


def test_a_strength_without_a_yield_stress_draws_a_warning():
    assert "axial force does not reduce" in cantilever(SECTION | {"Mp": 1}).check().warnings[-1]


def portal(storeys=1, base="pinned", pinned=(), section=SECTION):
    grid = Grid(bays=[6], storeys=[3] * storeys, columns="s", beams="s", base=base)
    members = {name: {"nodes": name.split("-"), "section": "s", "connections": [0, 0]} for name in pinned}
    return Study(units="kN-m", sections={"s": section}, frame=Frame(grid=grid, members=members))


@pytest.mark.parametrize(
    ("study", "motion"),
    [
        (portal(base="roller"), "can move in x"),
        (portal(pinned=["A1-B1"]), "node '.1' can move in x"),
        (portal(pinned=["A1-B1"], section={"E": 1, "A": 1e14, "I": 1}), "can move in x"),
        (portal(90, "fixed", ["A40-A41", "B40-B41"]), "can move in x"),
        (
            cantilever(SECTION, frame={"nodes": {"base": [0, 0], "tip": [0, 1], "stray": [5, 5]}}),
            "node 'stray'",
        ),
        (
            cantilever(SECTION, member={"connections": ["rigid", 0]}, frame={"loads": {"tip": [0, 0, 1]}}),
            "can rotate",
        ),
    ],
)
def test_a_mechanism_is_refused_and_located(study, motion):
    with pytest.raises(InputError, match=f"frame: the frame is a mechanism: .*{motion}"):
        study.check()


def test_a_tall_or_very_stiff_frame_is_no_mechanism():
    assert portal(300).check().freedoms == 300 * 6 + 2
    assert portal(section={"E": 1, "A": 1e14, "I": 1}).check().freedoms == 8
