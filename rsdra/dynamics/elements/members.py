"""Packs the frame's members as beam-columns."""

from collections.abc import Iterator

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.elements.beam_column import BeamColumn
from rsdra.dynamics.elements.chord import chord_values
from rsdra.dynamics.elements.ends import END_FREEDOMS, Ends
from rsdra.dynamics.elements.group import ElementGroup, Samples
from rsdra.dynamics.laws.plastic_hinges import AISC, ELLIPTIC, MOMENT_ONLY, PlasticHinges
from rsdra.structures.sections import end_stiffnesses
from rsdra.structures.structure import Structure

_SURFACES = {"none": MOMENT_ONLY, "aisc": AISC, "elliptic": ELLIPTIC}


def beam_columns(structure: Structure) -> Iterator[ElementGroup]:
    """Each is named by its number in the mesh."""
    ends, strength = structure.mesh.ends, structure.nominal.section
    interacts = np.isfinite(strength.plastic_moment * strength.squash_load)[:, 0]
    if len(ends):
        yield ElementGroup(
            BeamColumn[Ends, PlasticHinges],
            {f"ends.{name}": freedoms for name, freedoms in zip(END_FREEDOMS, ends.T, strict=True)},
            _values,
            {"hinges.surface": np.where(interacts, _SURFACES[structure.frame.interaction], MOMENT_ONLY)},
            names=range(len(ends)),
        )


def _values(samples: Samples) -> dict[str, Floats]:
    at, section = samples.at, samples.at.section
    axial = section.axial_rigidity / at.length
    near, far = end_stiffnesses(section.bending_rigidity, section.shear_flexibility, at.length)
    # In series with the elastic stiffness k, k b / (1 - b) leaves the stiffness b k.
    hardening = section.hardening / (1.0 - section.hardening)
    return chord_values(at.cos, at.sin, at.length) | {
        "k.axial": axial,
        "k.near": near,
        "k.far": far,
        "fixed_end_moment": -at.load_across * at.length**2 / 12.0,
        "axial_load": at.load_along * at.length,
        "hinges.per_squash_load": 1.0 / section.squash_load,
        "hinges.per_plastic_moment": 1.0 / section.plastic_moment,
        "hinges.axial_hardening": hardening * axial,
        "hinges.hinge_hardening": hardening * (near + far),
    }
