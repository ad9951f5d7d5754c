"""The five-storey, three-bay benchmark frame of Blatman and Sudret (2010), in kip and ft."""

from itertools import combinations

from rsdra import Study

LINES, LEVELS = (0, 25, 55, 80), (0, 16, 28, 40, 52, 64)
# The mean and deviation of I, then of A.
SECTIONS = {
    "C1": (0.94, 0.12, 3.36, 0.60),
    "C2": (1.33, 0.15, 4.00, 0.80),
    "C3": (2.47, 0.30, 5.44, 1.00),
    "C4": (3.00, 0.35, 6.00, 1.20),
    "B1": (1.25, 0.30, 2.72, 1.00),
    "B2": (1.63, 0.40, 3.13, 1.10),
    "B3": (2.69, 0.65, 4.01, 1.30),
    "B4": (3.00, 0.75, 4.50, 1.50),
}
OUTER_SIZES = (3, 2, 2, 1, 1)  # by storey; the inner members are one size up
LOADS = ("P3", "P2", "P1", "P1", "P1")
FIVE_CM = 0.164042


def frame_of_21_variables(limit=FIVE_CM, with_shear=False):
    def positive(mean, std):
        return {"distribution": "normal", "mean": mean, "std": std, "lower": 0}

    loads = {"P1": (30, 9), "P2": (20, 8), "P3": (16, 6.4)}
    variables = {name: {"distribution": "lognormal", "mean": m, "std": s} for name, (m, s) in loads.items()}
    variables |= {"EB": positive(454e3, 40e3), "EC": positive(497e3, 40e3)}
    sections = {}
    for name, figures in SECTIONS.items():
        variables |= {f"I{name}": positive(*figures[:2]), f"A{name}": positive(*figures[2:])}
        sections[name] = {"E": f"E{name[0]}", "I": f"I{name}", "A": f"A{name}"}
        if with_shear:
            sections[name] |= {"G": f"E{name[0]} / 2.6", "As": f"5 / 6 * A{name}"}
    pairs = combinations([name for name in variables if name[0] in "IA"], 2)

    members = {}
    for j, size in enumerate(OUTER_SIZES, 1):
        for i in range(4):
            members[f"c{i}{j}"] = {
                "nodes": [f"n{i}{j - 1}", f"n{i}{j}"],
                "section": f"C{size + (i in (1, 2))}",
            }
        for i in range(3):
            members[f"b{i}{j}"] = {"nodes": [f"n{i}{j}", f"n{i + 1}{j}"], "section": f"B{size + (i == 1)}"}
    return Study(
        units="kip-ft",
        variables=variables,
        correlations=[("EB", "EC", 0.9), *((a, b, 0.95 if a[1:] == b[1:] else 0.13) for a, b in pairs)],
        correlate="normals",
        sections=sections,
        frame={
            "geometry": "linear",
            "nodes": {f"n{i}{j}": (x, y) for j, y in enumerate(LEVELS) for i, x in enumerate(LINES)},
            "supports": {f"n{i}0": "fixed" for i in range(4)},
            "members": members,
            "loads": {f"n0{j}": (load, 0, 0) for j, load in enumerate(LOADS, 1)},
        },
        responses={"u": {"displacement": "n35", "direction": "x"}},
        limit_states={"g": f"{limit} - u"},
    )
