"""Builds a study's frame in OpenSeesPy, as the peer of the tests and the benchmark.

It reads the study's tables and shares no mechanics with rsdra. A forceBeamColumn with three Lobatto
points and a bilinear section is the same element as rsdra's without axial interaction.
"""

import itertools
import math
import os
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openseespy.opensees as ops

from rsdra.core.expressions import parse
from rsdra.core.units import Units

DIRECTIONS = ("x", "y", "rz")
_TRANSFORMATIONS = {"linear": "Linear", "p-delta": "PDelta", "corotational": "Corotational"}
_FAINT = 1e-9


class Settings(NamedTuple):
    algorithm: tuple = ("Newton",)
    system: str = "BandGeneral"
    test: str = "NormUnbalance"
    tolerance: float = 1e-7


class NotConverged(Exception):
    pass


class OpenSeesFrame:
    """The frame at `values`, left at rest under its static loads. Only one can exist at a time.

    OpenSees's damping on the initial stiffness keeps its first directions. With `damping_turns`, a twin of
    each element carries that damping instead, which then turns with it as rsdra's does.
    """

    def __init__(self, study, values=None, folder=Path(), damping_turns=True):
        self.study, self.folder = study, folder
        self._twins, self._springs = {} if damping_turns else None, []
        self.values = {name: v.nominal for name, v in study.variables.items()} | (values or {})
        self.units = Units.parse(study.units)
        self.nodes, self.elements, self.total_masses, self._ground = {}, {}, {}, {}
        self._tags = itertools.count(1)
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        for tag, transformation in enumerate(_TRANSFORMATIONS.values(), 1):
            ops.geomTransf(transformation, tag)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        self._build()
        self._damp()
        self._load_statically()

    def number(self, quantity):
        return float(parse(quantity)(self.values))

    def numbers(self, quantities):
        return [self.number(quantity) for quantity in quantities]

    def frequencies(self, count):
        ops.wipeAnalysis()
        solver = "-fullGenLapack" if len(ops.getNodeTags()) < 200 else "-genBandArpack"
        return np.sqrt(ops.eigen(solver, count))

    def _node(self, x, y):
        ops.node(tag := next(self._tags), x, y)
        return tag

    def _add_mass(self, node, masses, lumped=True):
        self.total_masses[node] = self.total_masses.get(node, 0.0) + masses[0]
        if lumped:
            ops.mass(node, *np.add(ops.nodeMass(node), masses))

    def _spring(self, first, second, direction, stiffness):
        ops.uniaxialMaterial("Elastic", tag := next(self._tags), stiffness)
        ops.element("zeroLength", tag, first, second, "-mat", tag, "-dir", direction, "-doRayleigh", 1)
        self._springs.append(tag)

    def _build(self):
        frame = self.study.frame
        self.nodes = {name: self._node(*self.numbers(xy)) for name, xy in frame.all_nodes.items()}
        for name, held in frame.all_supports.items():
            ops.fix(self.nodes[name], *[int(direction in held) for direction in DIRECTIONS])
        for name, springs in frame.springs.items():
            ops.fix(ground := self._node(*ops.nodeCoord(self.nodes[name])), 1, 1, 1)
            for direction, stiffness in zip((1, 2, 3), self.numbers(springs), strict=True):
                if stiffness:
                    self._spring(ground, self.nodes[name], direction, stiffness)
        for name, masses in frame.masses.items():
            self._add_mass(self.nodes[name], self.numbers(masses))
        for name, load in frame.loads.items():
            ops.load(self.nodes[name], *self.numbers(load))
        for name, member in frame.all_members.items():
            self.elements[name] = self._member(member)

    def _member(self, member):
        joints = [self.nodes[name] for name in member.nodes]
        start, end = (np.array(ops.nodeCoord(joint)) for joint in joints)
        chain = list(joints)
        for i, stiffness in enumerate(self.numbers(member.connections)):
            if math.isfinite(stiffness):
                chain[i] = self._node(*ops.nodeCoord(joints[i]))
                ops.equalDOF(joints[i], chain[i], 1, 2)
                if stiffness:
                    self._spring(joints[i], chain[i], 3, stiffness)
        chain[1:1] = [self._node(*xy) for xy in np.linspace(start, end, member.divisions + 1)[1:-1]]

        section = self.study.sections[member.section]
        E, A, I = self.numbers([section.E, section.A, section.I])
        mass = self.number(section.density) * A + self.number(member.weight) / self.units.gravity
        load = np.array(self.numbers(member.load)) - [0.0, mass * self.units.gravity]
        length = np.linalg.norm(end - start)
        c, s = (end - start) / length
        is_lumped = self.study.frame.mass_matrix == "lumped"
        geometry = member.geometry or section.geometry or self.study.frame.geometry
        transformation = 1 + list(_TRANSFORMATIONS).index(geometry)
        tags = []
        for ends in itertools.pairwise(chain):
            tags.append(tag := self._element(ends, section, E, A, I, transformation))
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", load @ [-s, c], load @ [c, s])
            if self._twins is not None:
                twin = next(self._tags)
                self._twins[twin] = member.damping or section.damping
                # Under P-Δ the damping keeps its directions, and takes no part of the geometric stiffness.
                turning = transformation if geometry == "corotational" else 1
                ops.element("elasticBeamColumn", twin, *ends, A, _FAINT * E, I, turning)
            half = 0.5 * mass * length / member.divisions
            for node in ends:
                self._add_mass(node, [half, half, 0.0], is_lumped)
            if not is_lumped:
                self._limp_twin(ends, mass)
        return tags

    def _limp_twin(self, ends, mass):
        """Carries the consistent mass, which forceBeamColumn lacks.

        Not an elasticBeamColumn: in OpenSees 3.7.1 that takes twice the ground's inertia load.
        """
        ops.section("Elastic", tag := next(self._tags), 1e-12, 1.0, 1.0)
        ops.beamIntegration("Legendre", tag, tag, 2)
        ops.element("dispBeamColumn", tag, *ends, 1, tag, "-mass", mass, "-cMass")

    def _element(self, ends, section, E, A, I, transformation):
        tag = next(self._tags)
        if not section.yields:
            ops.element("elasticBeamColumn", tag, *ends, A, E, I, transformation)
            return tag
        strength = self.number(section.Mp or f"({section.Z}) * ({section.fy})")
        hardening = max(self.number(section.hardening), 1e-7)  # its flexibility must be finite
        ops.uniaxialMaterial("Elastic", tag, E * A)
        ops.uniaxialMaterial("Steel01", bending := next(self._tags), strength, E * I, hardening)
        ops.section("Aggregator", tag, tag, "P", bending, "Mz")
        ops.beamIntegration("Lobatto", tag, tag, 3)
        ops.element("forceBeamColumn", tag, *ends, transformation, tag)
        return tag

    def _damp(self):
        if (damping := self.study.damping) is None:
            return
        mass, tangent, initial = self.numbers([damping.mass, damping.tangent, damping.initial])
        if damping.ratio is not None:
            modes = np.array(damping.modes or (1, 2))
            first, second = self.frequencies(int(modes.max()))[modes - 1]
            stiffness = 2 * self.number(damping.ratio) / (first + second)
            mass = stiffness * first * second
            tangent, initial = (stiffness, 0.0) if damping.stiffness == "tangent" else (0.0, stiffness)
        ops.rayleigh(mass, 0.0, initial if self._twins is None else 0.0, tangent)
        if self._twins is not None:
            for twin, own in self._twins.items():  # of a member's own damping, only `initial` is built
                factor = self.number(own.initial) if own else initial
                ops.region(twin, "-eleOnly", twin, "-rayleigh", 0.0, 0.0, 0.0, factor / _FAINT)
            if self._springs:
                ops.region(
                    next(self._tags), "-eleOnly", *self._springs, "-rayleigh", 0.0, 0.0, initial, tangent
                )

    def _start_analysis(self, system):
        ops.wipeAnalysis()
        members = self.study.frame.all_members.values()
        is_tied = any(end != math.inf for member in members for end in member.connections)
        ops.constraints("Transformation" if is_tied else "Plain")
        ops.numberer("RCM")
        ops.system(system)

    def _load_statically(self):
        self._start_analysis("BandGeneral")
        ops.test("NormDispIncr", 1e-11 * self.units.metre, 50)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 0.125)
        ops.analysis("Static")
        if ops.analyze(8):
            raise NotConverged
        ops.loadConst("-time", 0.0)

    def start_shaking(self, time_step, settings):
        """The tolerance is relative to the ground's peak inertia forces, as in rsdra."""
        motion, integration = self.study.ground_motion, self.study.integration
        for direction, source in enumerate(filter(None, (motion, motion.vertical)), 1):
            record = source.load(self.folder)
            scale = motion.scale if source.scale is None else source.scale
            factor = self.number(scale) * self.units.metre
            path = ("-dt", record.dt, "-values", *record.acceleration, "-factor", factor)
            ops.timeSeries("Path", 1 + direction, *path)
            ops.pattern("UniformExcitation", 1 + direction, direction, "-accel", 1 + direction)
            times = record.dt * np.arange(record.npts)
            self._ground[direction] = (times, factor * record.acceleration)
            if direction == 1:
                peak = settings.tolerance * abs(factor) * record.pga
        gamma, beta = (integration.gamma, integration.beta) if integration else (0.5, 0.25)
        masses = np.array(list(self.total_masses.values()))
        allowed = {
            "NormUnbalance": peak * np.linalg.norm(masses),
            "EnergyIncr": 0.5 * peak**2 * masses.sum() * beta * time_step**2,
        }
        self._start_analysis(settings.system)
        ops.test(settings.test, allowed[settings.test], 100)
        ops.algorithm(*settings.algorithm)
        ops.integrator("Newmark", gamma, beta)
        ops.analysis("Transient")

    def time_one_call(self, time_step, steps, settings, node, scratch):
        """The seconds that a single `analyze` call takes, and the node's peak sway."""
        self.start_shaking(time_step, settings)
        target = ("-file", str(scratch), "-precision", 12, "-node", self.nodes[node], "-dof", 1)
        ops.recorder("EnvelopeNode", *target, "disp")
        started = time.perf_counter()
        failed = ops.analyze(steps, time_step)
        seconds = time.perf_counter() - started
        ops.wipe()
        if failed:
            raise NotConverged
        return seconds, float(np.loadtxt(scratch)[2])

    def histories(self, time_step, steps, settings=None):
        """Each of the study's responses, from time zero."""
        self.start_shaking(time_step, settings or Settings())
        rows = [self.responses()]
        for _ in range(steps):
            if ops.analyze(1, time_step):
                raise NotConverged
            rows.append(self.responses())
        return {name: np.array([row[name] for row in rows]) for name in rows[0]}

    def responses(self):
        return {name: self._measure(response) for name, response in self.study.responses.items()}

    def _ground_acceleration(self, direction):
        times, values = self._ground.get(direction, ([0.0], [0.0]))
        return np.interp(ops.getTime(), times, values)

    def _measure(self, response):
        if response.drift:
            lower, upper = (self.nodes[name] for name in response.drift)
            height = ops.nodeCoord(upper, 2) - ops.nodeCoord(lower, 2)
            return (ops.nodeDisp(upper, 1) - ops.nodeDisp(lower, 1)) / height
        if response.direction:
            node, direction = self.nodes[response.place], DIRECTIONS.index(response.direction) + 1
            if response.kind == "displacement":
                return ops.nodeDisp(node, direction)
            if response.kind == "acceleration":
                return ops.nodeAccel(node, direction) + self._ground_acceleration(direction)
            ops.reactions()
            return ops.nodeReaction(node, direction)
        end = response.end or 1
        element = self.elements[response.place][0 if end == 1 else -1]
        if response.kind == "plastic_rotation":
            return ops.eleResponse(element, "plasticDeformation")[end]
        axial, shear, moment = ops.eleResponse(element, "localForce")[3 * end - 3 : 3 * end]
        return {"axial": axial if end == 2 else -axial, "shear": shear, "moment": moment}[response.kind]
