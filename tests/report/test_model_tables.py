"""Every cell of the report's tables of the model, against the study and values worked apart from rsdra."""

import tomllib
from itertools import pairwise

from rich.table import Table

from rsdra import Study
from rsdra.report.document.model_tables import model_tables

# The beam is 300 in clear and the columns 180 in, and each column carries 0.21 of its squash load.
MOMENT_FRAME = """
units = "kip-in"
[sections]
column = { shape = "W14x82", E = 29000, fy = 55, hinge = "column" }
beam = { shape = "W30x108", E = 29500, fy = 60, hinge = { model = "rbs", unbraced = 100 }, unbraced = 90 }
[frame]
loads = { A1 = [0, -277.2, 0], B1 = [0, -277.2, 0] }
[frame.grid]
bays = [314.3]
storeys = [194.9]
columns = "column"
beams = "beam"
joints = "panel"
doublers = 0.25
rigid_floors = true
leaning_weight = 410
floor_mass = 1.7
"""

ODDMENTS = """
units = "kN-m"
variables = { P = { distribution = "normal", mean = 21, std = 2 } }
[sections]
post = { E = 2.1e8, G = 8.1e7, A = 0.011, I = 2.2e-4, Z = 1.3e-3, As = 0.004, fy = 3.5e5, hardening = 0.02 }
tube = { shape = "HSS10x6x3/8", axis = "weak", E = 2e8, Mp = 150, density = 7.85, residual = 0.6 }
[sections.beam]
E = 1.9e8
A = 0.012
I = 3.3e-4
[sections.beam.hinge]
My = 410
cap = 1.15
theta_p = 0.031
theta_pc = 0.17
residual = 0.35
theta_u = 0.27
energy = 1.4
[frame]
nodes = { a = [0, 0.5], b = [1, 4], c = [7, 4.5], d = [8, -1] }
supports = { a = "fixed", d = "pinned" }
springs = { b = [11, 12, 13] }
loads = { c = ["2 * P", -22, 23] }
masses = { b = [31, 32, 33] }
ties = [{ nodes = ["b", "c"], directions = ["y"] }]
laws.angles = { model = "richard", k = 6e4, kp = 1800, F0 = 180, n = 1.5 }
links.stay = { nodes = ["a", "c"], law = { model = "bilinear", k = 5e4, Fy = 300, hardening = 0.03 } }
links.damper = { nodes = ["c"], direction = "x", law = { model = "viscous", c = 200, exponent = 0.5 } }
[frame.members]
left = { nodes = ["a", "b"], section = "post", splice = { at = 1.2, section = "tube" }, offsets = [0.1, 0.2] }
right = { nodes = ["d", "c"], section = "tube", divisions = 6, camber = 0.002, connections = ["rigid", 0] }
[frame.members.top]
nodes = ["b", "c"]
section = "beam"
weight = 41
load = [42, -43]
connections = [{ law = "angles" }, 7e4]
"""

PLATE = """
units = "kN-cm"
[plate]
action = "bending"
nodes = { a = [0, 1], b = [50, 1], c = [50, 40], d = [0, 40] }
supports = { a = "fixed", d = "fixed" }
loads = { b = [-25, 3, 4] }
elements.e = { nodes = ["a", "b", "c", "d"], E = 21000, nu = 0.3, t = 2, pressure = 0.01 }
"""


def tables_of(text):
    """By title, each table's rows as its filled cells by their headings."""
    found = {}
    for title, table in pairwise(model_tables(Study(**tomllib.loads(text)))):
        if isinstance(table, Table):
            headings = [str(column.header) for column in table.columns]
            rows = zip(*(map(str, column.cells) for column in table.columns), strict=True)
            found[str(title)] = [
                " | ".join(f"{heading}: {cell}" for heading, cell in zip(headings, row, strict=True) if cell)
                for row in rows
            ]
    return found


def test_the_tables_of_a_moment_frame():
    assert tables_of(MOMENT_FRAME) == {
        "Nodes": [
            "Node: A0 | x, y (in): (0, 0) | Node: B0 | x, y (in): (314.3, 0) | "
            "Node: A1 | x, y (in): (0, 194.9) | Node: B1 | x, y (in): (314.3, 194.9)"
        ],
        "Supports": ["Nodes: A0, B0 | Support: Fixed | Held in: x, y, rz"],
        # The AISC Manual's figures, with 0.9 of the reduced beam's 4,470 in⁴.
        "Sections": [
            "Sections: column | Shape: W14x82 | A (in²): 24 | I (in⁴): 881 | Z (in³): 139 | "
            "d (in): 14.3 | bf (in): 10.1 | tf (in): 0.855 | tw (in): 0.51",
            "Sections: beam | Shape: W30x108 | A (in²): 31.7 | I (in⁴): 4023 | Z (in³): 346 | "
            "unbraced (in): 90 | d (in): 29.8 | bf (in): 10.5 | tf (in): 0.76 | tw (in): 0.545",
        ],
        "Materials": [
            "Sections: column | E (kip/in²): 29000 | fy (kip/in²): 55",
            "Sections: beam | E (kip/in²): 29500 | fy (kip/in²): 60",
        ],
        "Members": [
            "Members: A0-A1, B0-B1 | Section: column | Ends: rigid",
            "Members: A1-B1 | Section: beam | Ends: rigid",
        ],
        # As worked for the tests of the regressions.
        "Degrading hinges": [
            "Members: A0-A1, B0-B1 | Model: column | My (kip·in): 7814 | Mc/My: 1.1 | θp: 0.0511 | "
            "θpc: 0.135 | Mr/My: 0.416 | θu: 0.15 | Λ: 1.07",
            "Members: A1-B1 | Model: rbs | My (kip·in): 1.519e+04 | Mc/My: 1.1 | θp: 0.0203 | "
            "θpc: 0.152 | Mr/My: 0.4 | θu: 0.2 | Λ: 0.865 | Inset (in): 17.7",
        ],
        "What is given of those hinges": ["Sections: beam | Given: unbraced = 100"],
        # 0.95 · 29,000/2.6 · 14.3 · (0.51 + 0.25) · 29.8
        "Joints": [
            "Nodes: A1, B1 | Joint: panel zone | Doubler (in): 0.25 | Stiffness (kip·in/rad): 3.432e+06"
        ],
        "Floors": [
            "Floor: 1 | Nodes: A1, B1 | Rigid: yes | Leaning column's load (kip): 410 | "
            "Mass in x (kip·s²/in): 1.7"
        ],
        "Loads at nodes": ["Nodes: A1, B1 | y (kip): -277.2"],
    }


def test_the_tables_of_a_frame_with_every_other_key():
    assert tables_of(ODDMENTS) == {
        "Nodes": [
            "Node: a | x, y (m): (0, 0.5) | Node: b | x, y (m): (1, 4) | "
            "Node: c | x, y (m): (7, 4.5) | Node: d | x, y (m): (8, -1)"
        ],
        "Supports": [
            "Nodes: a | Support: Fixed | Held in: x, y, rz",
            "Nodes: d | Support: Pinned | Held in: x, y",
        ],
        "Sections": [
            "Sections: post | A (m²): 0.011 | I (m⁴): 0.00022 | Z (m³): 0.0013 | As (m²): 0.004",
            # 10.4 in², 61.8 in⁴ and 23.7 in³
            "Sections: tube | Shape: HSS10x6x3/8, weak axis | A (m²): 0.00671 | I (m⁴): 2.572e-05 | "
            "Z (m³): 0.0003884 | Mp (kN·m): 150",
            "Sections: beam | A (m²): 0.012 | I (m⁴): 0.00033",
        ],
        "Materials": [
            "Sections: post | E (kN/m²): 2.1e+08 | G (kN/m²): 8.1e+07 | fy (kN/m²): 350000 | Hardening: 0.02",
            "Sections: tube | E (kN/m²): 2e+08 | density (t/m³): 7.85 | Residual: 0.6",
            "Sections: beam | E (kN/m²): 1.9e+08",
        ],
        "Members": [
            "Members: left (a to b) | Section: post | Ends: rigid | "
            "Details: rigid ends of 0.1 and 0.2 m; tube for the first 1.2 m",
            "Members: right (d to c) | Section: tube | Ends: rigid; pinned | "
            "Details: 6 elements; camber = 0.002",
            "Members: top (b to c) | Section: beam | Ends: law angles; spring 70000 | Weight (kN/m): 41 | "
            "Load in x (kN/m): 42 | Load in y (kN/m): -43",
        ],
        "Degrading hinges": [
            "Members: top | Model: given | My (kN·m): 410 | Mc/My: 1.15 | θp: 0.031 | θpc: 0.17 | "
            "Mr/My: 0.35 | θu: 0.27 | Λ: 1.4"
        ],
        "What is given of those hinges": [
            "Sections: beam | Given: My = 410; cap = 1.15; theta_p = 0.031; theta_pc = 0.17; "
            "residual = 0.35; theta_u = 0.27; energy = 1.4"
        ],
        "Ties": ["Nodes: b, c | Move together in: y"],
        "Links": [
            "Link: stay | From: a to c | Direction: axial | "
            "Law: bilinear: k = 50000; Fy = 300; hardening = 0.03",
            "Link: damper | From: the ground to c | Direction: x | Law: viscous: c = 200; exponent = 0.5",
        ],
        "Laws": [
            "Law: angles | Parameters, in kN, m, rad and s: richard: k = 60000; kp = 1800; F0 = 180; n = 1.5"
        ],
        "Springs to the ground": ["Nodes: b | x (kN/m): 11 | y (kN/m): 12 | rz (kN·m/rad): 13"],
        "Loads at nodes": ["Nodes: c | x (kN): 2 * P = 42 | y (kN): -22 | Moment (kN·m): 23"],
        "Masses at nodes": ["Nodes: b | x (t): 31 | y (t): 32 | rz (t·m²): 33"],
    }


def test_the_tables_of_a_plate():
    assert tables_of(PLATE) == {
        "Nodes": [
            "Node: a | x, y (cm): (0, 1) | Node: b | x, y (cm): (50, 1) | "
            "Node: c | x, y (cm): (50, 40) | Node: d | x, y (cm): (0, 40)"
        ],
        "Supports": ["Nodes: a, d | Support: Fixed | Held in: z, rx, ry"],
        "Elements, in bending": [
            "Element: e | Nodes: a, b, c, d | E (kN/cm²): 21000 | ν: 0.3 | t (cm): 2 | "
            "Pressure (kN/cm²): 0.01"
        ],
        "Loads at nodes": ["Nodes: b | z (kN): -25 | rx (kN·cm): 3 | ry (kN·cm): 4"],
    }
