import numpy as np
import pytest
from scipy.optimize import linprog

from rsdra import InputError, Study, load_example

approx = pytest.approx


def plastic_frame(storeys, bays, rng=None, residual=1.0):
    """With a load at each midspan, and a lateral one at each floor. `rng` makes it irregular."""

    def scatter():
        return float(rng.uniform(0.5, 1.5)) if rng else 1.0

    nodes = {
        f"n{i}_{j}": [4 * i, 3.5 * j]
        for j in range(storeys + 1)
        for i in range(0, 2 * bays + 1, 1 if j else 2)
    }
    variables = {"H": {"distribution": "gumbel", "mean": 32, "cov": 0.3}}
    sections, members, loads = {}, {}, {}
    for j in range(1, storeys + 1):
        ends = [(f"n{i}_{j - 1}", f"n{i}_{j}", f"C{j}") for i in range(0, 2 * bays + 1, 2)]
        ends += [(f"n{i}_{j}", f"n{i + 1}_{j}", f"B{j}") for i in range(2 * bays)]
        for first, second, strength in ends:
            name = f"{first}-{second}"
            sections[name] = {
                "E": 2e8,
                "A": 0.01,
                "I": 2e-4 * scatter(),
                "Mp": f"{scatter()} * {strength}",
                "residual": residual,
            }
            members[name] = {"nodes": [first, second], "section": name}
        variables[f"C{j}"] = {"distribution": "lognormal", "mean": 220 - 30 * j, "cov": 0.1}
        variables[f"B{j}"] = {"distribution": "lognormal", "mean": 180, "cov": 0.1}
        variables[f"V{j}"] = {"distribution": "normal", "mean": 95, "cov": 0.2}
        loads[f"n0_{j}"] = [f"{scatter() * j / 2} * H", 0, 0]
        loads |= {f"n{i}_{j}": [0, f"-{scatter()} * V{j}", 0] for i in range(1, 2 * bays, 2)}
    supports = {f"n{i}_0": "fixed" for i in range(0, 2 * bays + 1, 2)}
    frame = {"geometry": "linear", "nodes": nodes, "members": members, "supports": supports, "loads": loads}
    return Study(units="kN-m", variables=variables, sections=sections, frame=frame, failure_paths={})


def limit_analysis(study):
    """The static theorem, as a linear programme in each member's N, M1 and M2."""
    frame, means = study.frame, {name: variable.mean for name, variable in study.variables.items()}

    def value(quantity):
        factor, _, name = str(quantity).partition(" * ")
        return float(factor) * means.get(name, 1)

    rows = {node: 3 * i for i, node in enumerate(frame.nodes)}
    equilibrium, bounds = np.zeros((3 * len(rows), 3 * len(frame.members) + 1)), []
    for m, member in enumerate(frame.members.values()):
        span = np.subtract(*(frame.nodes[node] for node in reversed(member.nodes)))
        (c, s), length = span / np.linalg.norm(span), np.linalg.norm(span)
        for end, (node, sign) in enumerate(zip(member.nodes, (-1, 1), strict=True)):
            forces = sign * np.array([[c, s / length, s / length], [s, -c / length, -c / length]])
            equilibrium[rows[node] : rows[node] + 2, 3 * m : 3 * m + 3] = forces
            equilibrium[rows[node] + 2, 3 * m + 1 + end] = 1
        strength = value(study.sections[member.section].Mp)
        bounds += [(None, None), *[(-strength, strength)] * 2]
    for node, load in frame.loads.items():
        equilibrium[rows[node] : rows[node] + 3, -1] = [-value(part) for part in load]
    free = equilibrium[np.repeat([node not in frame.supports for node in frame.nodes], 3)]
    return -linprog(
        -np.eye(free.shape[1])[-1], A_eq=free, b_eq=np.zeros(len(free)), bounds=[*bounds, (0, None)]
    ).fun


@pytest.mark.parametrize("seed", range(60))
def test_hinge_by_hinge_reaches_the_limit_load(seed):
    rng = np.random.default_rng(seed)
    study = plastic_frame(*rng.integers(1, 5, 2), rng)
    assert study.simulate().limit_states["collapse"] + 1 == approx(limit_analysis(study), rel=1e-7)


def beam(residual, divisions=2, connections=("rigid", "rigid")):
    member = {
        "nodes": ["a", "b"],
        "section": "s",
        "load": [0, -1],
        "divisions": divisions,
        "connections": connections,
    }
    return Study(
        units="kN-m",
        sections={"s": {"E": 1, "A": 1, "I": 1, "Mp": 1, "residual": residual}},
        frame={
            "geometry": "linear",
            "nodes": {"a": [0, 0], "b": [1, 0]},
            "supports": {"a": "fixed", "b": "fixed"},
            "members": {"m": member},
        },
        failure_paths={},
    )


@pytest.mark.parametrize(("residual", "load"), [(1, 16), (0.8, 8 * 1.8), (0.3, 12)])
def test_a_fixed_beam_that_sheds_moment(residual, load):
    """Its ends fail at 12. It then holds 8 (1 + residual), or falls at once if that is less."""
    assert beam(residual).simulate().limit_states["collapse"] + 1 == approx(load)


def test_a_pinned_beam_has_one_hinge():
    assert beam(0.5, 4, (0, 0)).simulate().limit_states["collapse"] + 1 == approx(8)


def collapse_of(study, **options):
    found = study.run(**options).limit_states["collapse"]
    return found, found.estimates["failure-paths"]


def test_the_ductile_portal():
    found, paths = collapse_of(load_example("portal-collapse").replace(failure_paths={}))
    assert (found.pf, found.warnings) == (approx(0.00854, rel=0.07), ())
    assert 0.007 < paths.bounds[0] < 0.00854 < paths.bounds[1] < 0.01
    assert paths.paths[0].beta == approx(2.489, abs=5e-4)
    assert {"left:2", "right:1"} < set(paths.paths[0].mechanism)


def test_a_portal_that_loses_strength_is_less_safe():
    study = load_example("portal-collapse")
    found, paths = collapse_of(
        study.replace(sections={n: s.replace(residual=0.5) for n, s in study.sections.items()})
    )
    assert found.pf > 5 * 0.00854
    assert paths.bounds[0] < found.pf < paths.bounds[1]


@pytest.mark.parametrize("residual", [1.0, 0.8])
def test_the_bounds_hold_on_two_storeys_and_two_bays(residual):
    found, paths = collapse_of(plastic_frame(2, 2, residual=residual), target_cov=0.04)
    assert found.trustworthy
    assert 0 < paths.bounds[0] < found.pf < paths.bounds[1]
    if residual == 1:  # brittle frames fail along too many paths for a few to carry the probability
        assert paths.bounds[0] > 0.5 * found.pf


def test_pruned_paths_widen_the_upper_bound():
    _, paths = collapse_of(
        load_example("portal-collapse").replace(failure_paths={"max_branches": 3}), verify=False
    )
    assert paths.pf < 0.0075
    assert paths.bounds[1] > 0.00854
    assert "max_branches" in paths.warnings[0]


@pytest.mark.parametrize(
    ("report", "message"),
    [
        (["right:3"], "unknown hinge 'right:3'"),
        (["right:1", "beam1:2", "left:2", "left:1"], "after the frame has become a mechanism"),
    ],
)
def test_a_path_that_cannot_happen_is_refused(report, message):
    with pytest.raises(InputError, match=rf"failure_paths\.report: .*{message}"):
        load_example("portal-collapse").replace(failure_paths={"report": [report]}).check()


def test_what_the_paths_would_ignore_is_refused():
    study = load_example("portal-collapse")
    with pytest.raises(InputError, match=r'frame\.geometry: must be "linear"'):
        study.replace(frame=study.frame.replace(geometry="corotational"))
    with pytest.raises(InputError, match=r"sections\.s\.residual: acts in failure paths alone"):
        beam(0.5).replace(failure_paths=None).check()
