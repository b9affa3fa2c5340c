"""The pin-ended bar. Degree of freedom `joint × dimension + axis` is a translation."""

import numpy as np
from scipy.sparse import csr_array

from strutwork.model.arrays import Floats
from strutwork.model.structure import Structure


def equilibrium_matrix(structure: Structure) -> csr_array:
    """B, with B q = f for axial forces q; Bᵀu gives the elongations."""
    cosines = structure.spans / structure.lengths[:, None]
    return _by_end(structure, -cosines, cosines)


def weight_matrix(structure: Structure, gravity: Floats) -> csr_array:
    """W, with W A the joint loads from self-weight: half of each bar's at either end."""
    half = np.outer(structure.material.density * structure.lengths / 2, gravity)
    return _by_end(structure, half, half)


def _by_end(structure: Structure, first: Floats, second: Floats) -> csr_array:
    """A column per member that holds the given vectors at its two joints."""
    members, dimension = first.shape
    rows = structure.geometry.ends[:, :, None] * dimension + np.arange(dimension)
    columns = np.repeat(np.arange(members), 2 * dimension)
    values = np.stack([first, second], axis=1)
    matrix = csr_array((values.ravel(), (rows.ravel(), columns)), (structure.held.size, members))
    matrix.eliminate_zeros()
    return matrix
