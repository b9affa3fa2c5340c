"""The stiffness method for many designs of a truss, which may differ in shape and in members."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from strutwork.model.arrays import Flags, Floats
from strutwork.model.job import Job
from strutwork.solvers.analysis.bands import BandAssembler
from strutwork.solvers.analysis.stability import MECHANISM_RATIO, NEAR_MECHANISM_RATIO
from strutwork.solvers.analysis.stiffness import TrussAnalysis

_BALANCE, _MOST_REFINEMENTS = 1e-10, 4
_SINGULAR = 1e-13


class Shapes(NamedTuple):
    """The first index is the design. It has length 1 if the joints do not move."""

    lengths: Floats
    cosines: Floats


class TrussBatch:
    """Arrays go by design, then by combination, then by member or free degree of freedom.

    A removed member has no area, and a joint that is left with none is held by a unit spring.
    """

    def __init__(self, job: Job) -> None:
        self._structure = structure = job.structure
        self._moves = job.design.moves
        self._analysis = analysis = TrussAnalysis(structure, job.loading)
        self.assembler = BandAssembler(analysis.equilibrium)
        ends, dimension = structure.geometry.ends, structure.space.dimension

        # Entry j of B's data lies in row `_freedom[j]`, and is ± one cosine of `_member[j]`.
        pattern = analysis.equilibrium
        self._freedom = pattern.indices
        self._member = np.repeat(np.arange(len(ends)), np.diff(pattern.indptr))
        joint, self._axis = np.divmod(analysis.free[self._freedom], dimension)
        self._sign = np.where(joint == ends[self._member, 0], -1.0, 1.0)
        ones, entries = np.ones(len(joint)), np.arange(len(joint))
        self._to_freedoms = csr_array(
            (ones, (self._freedom, entries)), (pattern.shape[0], len(ones))
        )
        self._to_members = csr_array((ones, (self._member, entries)), (len(ends), len(ones)))
        self._touching = csr_array((ones, (self._freedom, self._member)), pattern.shape)
        self._gravity = job.loading.gravity[analysis.free % dimension]
        self._equilibrium, self._elongation = csr_array(pattern), csr_array(pattern.T)
        self._most_members = int(np.bincount(ends.ravel()).max())

    def shapes(self, positions: Floats) -> Shapes:
        """For a row of the moves' values per design."""
        structure = self._structure
        spans = structure.spans[None]
        if self._moves:
            xyz = np.tile(structure.geometry.xyz, (len(positions), 1, 1))
            for move, values in zip(self._moves, positions.T, strict=True):
                xyz[:, move.joints, move.axis] = move.offsets + move.signs * values[:, None]
            first, second = structure.geometry.ends.T
            spans = structure.space.from_world(xyz[:, second] - xyz[:, first])
        lengths = np.maximum(np.linalg.norm(spans, axis=2), 1e-12 * structure.geometry.diagonal)
        return Shapes(lengths, spans / lengths[..., None])

    def firmness(self, shapes: Shapes, present: Flags) -> tuple[Flags, Flags]:
        """Which designs are surely stable, and which surely not, by the least eigenvalue of B Bᵀ.

        Above `enough`, neither test of `stability.mobility` can find a mechanism.
        """
        members, data = present.astype(float), self._data(shapes)
        springs = self._springs(members)
        contrast = shapes.lengths.max(axis=1) / shapes.lengths.min(axis=1)
        enough = np.maximum(
            NEAR_MECHANISM_RATIO**2, MECHANISM_RATIO**2 * (2 * self._most_members + 1) * contrast
        )
        is_firm = self.assembler.factors(members, data, springs - enough[:, None])[1]
        if is_firm.all():
            return is_firm, ~is_firm
        return is_firm, ~self.assembler.factors(members, data, springs - _SINGULAR)[1]

    def solve(self, shapes: Shapes, areas: Floats) -> tuple[Floats, Floats, Flags]:
        """Axial forces, displacements, and which designs could be solved."""
        analysis, material, data = self._analysis, self._structure.material, self._data(shapes)
        stiffness = material.elastic_modulus * areas / shapes.lengths
        springs = None if areas.all() else self._springs(areas)
        factors, is_solved = self.assembler.factors(stiffness, data, springs)
        loads = np.tile(analysis.forces.T, (len(areas), 1, 1))
        if analysis.has_self_weight:
            halves = material.density / 2 * (areas * shapes.lengths)[:, None]
            loads += self._gravity * times(self._touching, halves * analysis.weight_factors.T)

        displacements = self.assembler.solve(factors, loads)
        axial = stiffness[:, None] * self._elongations(data, displacements)
        # A slender truss loses digits, which solving again for the unbalanced forces wins back.
        enough = _BALANCE * np.abs(loads).max(axis=2, keepdims=True)
        for _ in range(_MOST_REFINEMENTS):
            unbalanced = loads - self._resultants(data, axial)
            is_off = is_solved & (np.abs(unbalanced) > enough).any(axis=(1, 2))
            if not is_off.any():
                break
            correction = self.assembler.solve(factors, unbalanced * is_off[:, None, None])
            displacements += correction
            axial += stiffness[:, None] * self._elongations(data, correction)
        return axial, displacements, is_solved

    def _data(self, shapes: Shapes) -> Floats | None:
        """The entries of each design's B; None if all have that of the drawing."""
        return self._sign * shapes.cosines[:, self._member, self._axis] if self._moves else None

    def _springs(self, areas: Floats) -> Floats:
        return (times(self._touching, areas) == 0).astype(float)

    def _elongations(self, data: Floats | None, displacements: Floats) -> Floats:
        if data is None:
            return times(self._elongation, displacements)
        return times(self._to_members, data[:, None] * displacements[..., self._freedom])

    def _resultants(self, data: Floats | None, axial: Floats) -> Floats:
        if data is None:
            return times(self._equilibrium, axial)
        return times(self._to_freedoms, data[:, None] * axial[..., self._member])


def times(matrix: csr_array, vectors: Floats) -> Floats:
    """The matrix times each vector along the last axis."""
    rows = vectors.reshape(-1, vectors.shape[-1])
    return np.ascontiguousarray((matrix @ rows.T).T).reshape(*vectors.shape[:-1], matrix.shape[0])
