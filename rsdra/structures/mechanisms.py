"""Finds a motion that strains nothing, from geometry alone, so that stiff members cannot hide one."""

import numpy as np
from scipy.sparse import coo_array, identity
from scipy.sparse.linalg import splu

from rsdra.core.arrays import Bools, Floats
from rsdra.structures.mesh import Mesh

_SHIFT = 1e-13
_INVERSE_ITERATIONS = 8
_NO_STRAIN = 1e-9


def find_mechanism(mesh: Mesh, length: Floats, cos: Floats, sin: Floats, acting: Bools) -> int | None:
    """The freedom that moves most in a mechanism, if there is one. `acting` picks the springs."""
    # Translations are in units of a typical element, which makes them comparable to rotations.
    per_length = np.median(length) / length if len(length) else length
    c, s, zero, one = cos * per_length, sin * per_length, 0.0 * length, 1.0 + 0.0 * length
    deformations = [
        [-cos, -sin, zero, cos, sin, zero],
        [-s, c, one, s, -c, zero],
        [-s, c, zero, s, -c, one],
    ]
    springs = np.array([spring[:2] for spring in mesh.springs], dtype=int).reshape(-1, 2)[acting]
    values = [*np.transpose(deformations, (0, 2, 1)).ravel(), *[-1.0, 1.0] * len(springs)]
    columns = np.concatenate([np.tile(mesh.ends.ravel(), 3), springs.ravel()])
    widths = [6] * (3 * len(length)) + [2] * len(springs)
    rows = np.repeat(np.arange(len(widths)), widths)
    shape = (len(widths), len(mesh.directions))
    strain = coo_array((values, (rows, columns)), shape).tocsc()[:, : mesh.equations]

    normal = strain.T @ strain
    shift = _SHIFT * max(normal.diagonal().max(), 1.0)
    solve = splu((normal + shift * identity(mesh.equations)).tocsc()).solve
    motion = np.random.default_rng(0).standard_normal(mesh.equations)
    for _ in range(_INVERSE_ITERATIONS):
        motion = solve(motion)
        motion /= np.abs(motion).max()
    if np.linalg.norm(strain @ motion) > _NO_STRAIN:
        return None
    is_rotation = mesh.directions[: mesh.equations] == 2
    return int(np.argmax(np.abs(motion) * np.where(is_rotation, 1e-3, 1.0)))
