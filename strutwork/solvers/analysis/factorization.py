"""Assemble and factor K = B diag(k) Bᵀ, over and over for one B."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from strutwork.model.arrays import Floats, Ints

Solve = Callable[[Floats], Floats]
"""K⁻¹ times a matrix with one right-hand side per column."""

# Up to this half-bandwidth LAPACK's band Cholesky beats SuperLU, despite the zeros it carries.
_WIDEST_BAND = 400


class SingularStiffness(ArithmeticError):
    """The stiffness matrix is singular to working precision."""


def factor_sparse(matrix: csc_array) -> Solve:
    """For a symmetric positive definite matrix, which needs no pivoting."""
    try:
        return splu(
            matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        ).solve
    except RuntimeError as error:
        raise SingularStiffness from error


class Assembler:
    """Does once all the work that does not depend on the member stiffnesses."""

    def __init__(self, equilibrium: csr_array) -> None:
        self._equilibrium = equilibrium
        self._size, members = equilibrium.shape
        if not self._size:
            return
        pattern = csr_array(abs(equilibrium) @ abs(equilibrium).T)
        self._order = reverse_cuthill_mckee(pattern, symmetric_mode=True)
        self._place = np.argsort(self._order)
        row, column, member, value = _lower_products(csc_array(equilibrium[self._order]))
        self._band = int((row - column).max(initial=0)) + 1
        if self._band <= _WIDEST_BAND:
            self._slots, slot = np.unique(column * self._band + row - column, return_inverse=True)
            self._to_slots = csr_array((value, (slot, member)), (len(self._slots), members))

    def factor(self, stiffness: Floats) -> Solve:
        if not self._size:
            return np.copy
        if self._band > _WIDEST_BAND:
            return factor_sparse(csc_array((self._equilibrium * stiffness) @ self._equilibrium.T))
        band = np.zeros((self._size, self._band))
        band.ravel()[self._slots] = self._to_slots @ stiffness
        cholesky, failed = dpbtrf(band.T, lower=1, overwrite_ab=1)
        if failed:
            raise SingularStiffness
        return lambda loads: dpbtrs(cholesky, loads[self._order], lower=1)[0][self._place]


def _lower_products(matrix: csc_array) -> tuple[Ints, Ints, Ints, Floats]:
    """Row, column, member and value of each term of B Bᵀ on or below the diagonal."""
    counts = np.diff(matrix.indptr)
    member = np.repeat(np.arange(len(counts)), counts**2)
    position = np.arange(len(member)) - np.repeat(np.cumsum(counts**2) - counts**2, counts**2)
    first, second = np.array(np.divmod(position, counts[member])) + matrix.indptr[member]
    row, column = matrix.indices[first].astype(np.intp), matrix.indices[second].astype(np.intp)
    lower = row >= column
    value = matrix.data[first] * matrix.data[second]
    return row[lower], column[lower], member[lower], value[lower]
