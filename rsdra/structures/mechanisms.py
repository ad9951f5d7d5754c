"""Finds a motion that strains nothing, from geometry alone, so that stiff members cannot hide one."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array, identity, vstack
from scipy.sparse.linalg import splu

from rsdra.core.arrays import Floats, Ints
from rsdra.dynamics.nodes import ROTATION
from rsdra.structures.mesh import Mesh

_SHIFT = 1e-13
_INVERSE_ITERATIONS = 8
_NO_STRAIN = 1e-9

Strains = tuple[Ints, Floats]
"""Each row is a deformation: it has the freedoms that this depends on, and how much on each."""


def find_mechanism(mesh: Mesh, strains: Sequence[Strains]) -> int | None:
    """Finds the freedom that moves most in a mechanism, if there is one.

    Translations and rotations must be comparable.
    """
    blocks = [
        coo_array(
            (values.ravel(), (np.indices(freedoms.shape)[0].ravel(), freedoms.ravel())),
            (len(freedoms), len(mesh.directions)),
        )
        for freedoms, values in strains
    ]
    strain = vstack(blocks).tocsc()[:, : mesh.equations]

    normal = strain.T @ strain
    shift = _SHIFT * max(normal.diagonal().max(), 1.0)
    solve = splu((normal + shift * identity(mesh.equations)).tocsc()).solve
    motion = np.random.default_rng(0).standard_normal(mesh.equations)
    for _ in range(_INVERSE_ITERATIONS):
        motion = solve(motion)
        motion /= np.abs(motion).max()
    if np.linalg.norm(strain @ motion) > _NO_STRAIN:
        return None
    is_rotation = mesh.directions[: mesh.equations] == ROTATION
    return int(np.argmax(np.abs(motion) * np.where(is_rotation, 1e-3, 1.0)))
