"""Builds a study's grid in OpenSeesPy as engineers model a moment frame, for the benchmark of collapse.

Elastic members end in IMKBilin springs ten times as stiff, a panel zone is eight stiff bars with a trilinear
spring, and P-Δ is linearised. The hinges' parameters and the damped frequencies
are rsdra's, so this checks the mechanics and not the
regressions.
"""

import itertools
import os
import time

import numpy as np
import openseespy.opensees as ops

from peers.opensees_model import NotConverged
from rsdra.core.schema import evaluate
from rsdra.dynamics.elastic import ElasticFrame
from rsdra.models.building import structure_of
from rsdra.structures.backbones import backbones_of
from rsdra.structures.discrete.model import discretise
from rsdra.structures.loading import gather_loading
from rsdra.study.tables import folder_of, nominal_point, resolved

N = 10
STIFF = 1e3
RESCUES = [("Newton",), ("KrylovNewton",), ("NewtonLineSearch",), ("ModifiedNewton", "-initial")]
MOST_RESCUES = 20


class OpenSeesBuilding:
    """A grid with panels, rigid floors, floor masses and a leaning column, at rest under its static loads."""

    def __init__(self, study, values=None):
        self.study, self.point = resolved(study), nominal_point(study, values)
        self.structure = structure = structure_of(study, self.point)
        self._elastic = ElasticFrame(discretise(structure))
        self._tags, self._faces, self._damped = itertools.count(1), {}, []
        self._places = dict(
            zip(structure.mesh.at_node, structure.positions(self.point, 1)[..., 0], strict=True)
        )
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("PDelta", 1)
        ops.geomTransf("Linear", 2)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        self._build()
        self._damp()
        self._start("ProfileSPD")
        ops.test("NormDispIncr", 1e-8 * structure.units.metre, 50), ops.algorithm("Newton")
        ops.integrator("LoadControl", 0.125), ops.analysis("Static")
        if ops.analyze(8):
            raise NotConverged
        ops.loadConst("-time", 0.0)

    def number(self, quantity):
        return evaluate([quantity], self.point, 1).item()

    def _node(self, place):
        ops.node(tag := next(self._tags), *map(float, place))
        return tag

    def _bar(self, first, second, area, inertia, modulus, transformation):
        ops.element(
            "elasticBeamColumn",
            tag := next(self._tags),
            first,
            second,
            area,
            modulus,
            inertia,
            transformation,
        )
        return tag

    def _spring(self, first, second, material):
        ops.element("zeroLength", next(self._tags), first, second, "-mat", material, "-dir", 3)
        ops.equalDOF(first, second, 1, 2)

    def _build(self):
        structure, mesh = self.structure, self.structure.mesh
        hinges = backbones_of(structure, range(len(mesh.parts)), self._elastic.nominal).parameters
        arms = {}
        for part in mesh.parts:
            first, second = structure.frame.all_members[part.member].nodes
            axis = int(self._places[first][0] == self._places[second][0])
            arms |= {(first, axis): self.number(part.first_arm), (second, axis): self.number(part.second_arm)}
        for node in structure.frame.all_supports:
            self._faces[node, 1, 1] = self._node(self._places[node])
            ops.fix(self._faces[node, 1, 1], 1, 1, 1)
        for spring in mesh.springs:
            node = spring.name.removeprefix("panel:")
            self._panel(
                node,
                arms[node, 0],
                arms[node, 1],
                {k: self.number(v) for k, v in spring.behaviour.quantities.items()},
            )
        for element, part in enumerate(mesh.parts):
            self._member(element, part, {key: values[element, 0] for key, values in hinges.items()})
        self._floors()

    def _panel(self, node, width, height, law):
        centre, corners = self._places[node], {}
        for x, y in itertools.product((-1, 1), repeat=2):
            corners[x, y] = [self._node(centre + np.array([x * width, y * height])) for _ in "hv"]
            if (x, y) != (1, 1):
                ops.equalDOF(*corners[x, y], 1, 2)
        for axis, side in itertools.product((0, 1), (-1, 1)):
            self._faces[node, axis, side] = middle = self._node(
                centre + side * np.array([width, height]) * np.eye(2)[axis]
            )
            for other in (-1, 1):
                corner = corners[side, other][1] if axis == 0 else corners[other, side][0]
                self._bar(
                    corner,
                    middle,
                    STIFF * width * height,
                    STIFF * (width * height) ** 2,
                    law["k"] / (width * height) ** 1.5,
                    1,
                )
        first, second, third = (law[key] for key in ("k", "second_stiffness", "third_stiffness"))
        ops.uniaxialMaterial("ElasticPP", early := next(self._tags), first - second, law["first_corner"])
        ops.uniaxialMaterial("ElasticPP", late := next(self._tags), abs(second - third), law["second_corner"])
        ops.uniaxialMaterial("Elastic", lasting := next(self._tags), third)
        ops.uniaxialMaterial(
            "Parallel",
            tag := next(self._tags),
            early,
            late,
            lasting,
            "-factors",
            1,
            np.sign(second - third),
            1,
        )
        self._spring(*corners[1, 1], tag)

    def _member(self, element, part, hinge):
        at, names = self.structure.nominal, self.structure.frame.all_members[part.member].nodes
        axis = int(self._places[names[0]][0] == self._places[names[1]][0])
        area, inertia = at.section.axial_rigidity[element, 0], at.section.bending_rigidity[element, 0]
        length, inner = at.line.length[element, 0] - 2 * hinge["inset"], []
        for end, (name, side) in enumerate(zip(names, (1, -1), strict=True)):
            outer = face = self._faces[name, axis, side]
            place = np.array(ops.nodeCoord(face)) + side * hinge["inset"] * np.eye(2)[axis]
            if hinge["inset"]:
                self._damped.append(self._bar(face, outer := self._node(place), area, inertia, 1.0, 2))
            inner.append(self._node(place))
            self._spring(outer, inner[-1], self._imk(hinge, (N + 1) * 6 * inertia / length))
            ops.load(face, 0.0, at.load_across[element, 0] * (hinge["inset"] + at.arms[end][element, 0]), 0.0)
        self._damped.append(tag := self._bar(*inner, area, inertia * (N + 1) / N, 1.0, 1 if axis else 2))
        ops.eleLoad("-ele", tag, "-type", "-beamUniform", at.load_across[element, 0])

    def _imk(self, hinge, stiffness):
        strength, peak = hinge["My"], hinge["cap"] * hinge["My"]
        rotations = (
            hinge["theta_p"] + (peak - strength) / stiffness,
            hinge["theta_pc"] - peak / stiffness,
            hinge["theta_u"],
        )
        side = (*rotations, strength, hinge["cap"], hinge["residual"])
        energies = (hinge["energy"], *[hinge["post_cap_share"] * hinge["energy"]] * 2)
        ops.uniaxialMaterial(
            "IMKBilin", tag := next(self._tags), stiffness, *side, *side, *energies, 1, 1, 1, 1, 1
        )
        return tag

    def _floors(self):
        base, *floors = self.structure.frame.all_floors
        self.sways, self.masses = [self._node(self._places[base.nodes[0]])], []
        ops.fix(self.sways[0], 1, 1, 0)
        for floor in floors:
            leaning, leader = self._node(self._places[floor.nodes[0]]), self._faces[floor.nodes[0], 0, 1]
            self._bar(self.sways[-1], leaning, 1e9, 1e-9, 1.0, 1)
            ops.load(leaning, 0.0, -self.number(floor.leaning_weight), 0.0)
            for follower in (leaning, *(self._faces[node, 0, 1] for node in floor.nodes[1:])):
                ops.equalDOF(leader, follower, 1)
            self.masses.append(self.number(floor.mass))
            ops.mass(leader, self.masses[-1], 0.0, 0.0)
            self.sways.append(leaning)

    def _damp(self):
        damping = self.study.damping
        first, second = self._elastic.frequencies(self._elastic.nominal, damping.modes)[:, 0]
        stiffness = 2 * self.number(damping.ratio) / (first + second)
        ops.rayleigh(stiffness * first * second, 0.0, 0.0, 0.0)
        ops.region(1, "-eleOnly", *self._damped, "-rayleigh", 0.0, 0.0, stiffness * (N + 1) / N, 0.0)

    def _start(self, system):
        ops.wipeAnalysis()
        ops.constraints("Transformation"), ops.numberer("RCM"), ops.system(system)

    def time_history(self, time_step, steps, settings, scratch):
        """The seconds that its `analyze` calls take, and the largest storey drift."""
        [shaking] = gather_loading(
            self.structure, self.study.ground_motion, {}, folder_of(self.study)
        ).excitations
        times, values = shaking.points.T * [[1.0], [self.number(shaking.amplitude)]]
        ops.timeSeries("Path", 2, "-dt", times[1], "-values", *values)
        ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
        peak = settings.tolerance * np.abs(values).max()
        allowed = {
            "NormUnbalance": peak * np.linalg.norm(self.masses),
            "EnergyIncr": 0.125 * peak**2 * sum(self.masses) * time_step**2,
        }
        self._start(settings.system)
        ops.test(settings.test, allowed[settings.test], 100), ops.algorithm(*settings.algorithm)
        ops.integrator("Newmark", 0.5, 0.25), ops.analysis("Transient")
        heights = np.diff([ops.nodeCoord(node, 2) for node in self.sways])
        ops.recorder("Node", "-file", str(scratch), "-node", *self.sways, "-dof", 1, "disp")
        started = time.perf_counter()
        failed = _through(steps, time_step, settings.algorithm)
        seconds = time.perf_counter() - started
        ops.wipe()
        if failed:
            raise NotConverged
        return seconds, float(np.abs(np.diff(np.loadtxt(scratch)) / heights).max())


def _through(steps, time_step, algorithm):
    """No one algorithm gets IMKBilin through every record, so a step that fails goes to the others.

    True if all fail.
    """
    for _ in range(MOST_RESCUES):
        ops.algorithm(*algorithm)
        if not ops.analyze(steps - round(ops.getTime() / time_step), time_step):
            return False
        if all((ops.algorithm(*rescue), ops.analyze(1, time_step))[1] for rescue in RESCUES):
            break
    return True
