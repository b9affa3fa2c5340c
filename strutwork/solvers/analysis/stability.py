"""Find the ways a truss can move without straining a member.

A movement is judged by how much it stretches the members, over how much it turns them. That ratio
has no unit and ignores areas and E. It is zero for a mechanism, the kink angle for a joint between
two nearly collinear bars, and about depth/span for a slender girder, whose stiffness matrix looks
singular far sooner because it loses digits with (depth/span)⁴.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse import csc_array, csr_array, diags_array, eye_array, kron, vstack

from strutwork.model.arrays import Floats, Ints
from strutwork.model.structure import Structure
from strutwork.solvers.analysis.bar import equilibrium_matrix
from strutwork.solvers.analysis.factorization import factor_sparse

MECHANISM_RATIO = 1e-5
NEAR_MECHANISM_RATIO = 1e-3
_LARGEST_ROUNDING_KINK = 1e-3
_BLOCK_SIZES = (8, 64)
_ITERATIONS = 6


@dataclass(frozen=True, eq=False)
class Mobility:
    mechanisms: int
    """The number of independent mechanisms found."""
    is_complete: bool
    """False if there may be more."""
    ratio: float
    """Stretch over turn, for the softest movement."""
    motion: Floats
    """A blend of all mechanisms, or else the softest movement; a row per joint."""
    joints: Ints
    """The joints that take part."""


def mobility(structure: Structure) -> Mobility:
    free = np.flatnonzero(~structure.held.ravel())
    if not free.size:
        return Mobility(0, True, 1.0, np.zeros(structure.held.shape), free)
    weights = np.sqrt(structure.lengths.mean() / structure.lengths)
    stretch = csr_array((equilibrium_matrix(structure) * weights).T)
    ratios, modes = softest_modes(stretch, _relative_movement(structure, weights)[:, free])
    found = int((ratios < MECHANISM_RATIO).sum())
    flat_joints, flat_directions = _flat_joints(structure)
    is_complete = found < len(ratios) or len(ratios) == free.size

    shapes = np.zeros((structure.held.size, max(found, 1)))
    if found or not flat_joints.size:
        shapes[free] = np.linalg.qr(modes[:, : shapes.shape[1]]).Q
    reach = np.linalg.norm(shapes.reshape(len(structure.held), -1), axis=1)
    blend = np.random.default_rng(0).choice([-1, 1], shapes.shape[1])
    motion = (shapes @ blend).reshape(structure.held.shape)
    moves = reach > 1e-4 * reach.max()

    missed = ~moves[flat_joints]
    motion[flat_joints[missed]] = flat_directions[missed] * (np.abs(motion).max() or 1.0)
    moves[flat_joints] = True
    mechanisms = found + int(missed.sum())
    return Mobility(mechanisms, is_complete, float(ratios[0]), motion, np.flatnonzero(moves))


def softest_modes(stretch: csr_array, turn: csr_array) -> tuple[Floats, Floats]:
    """The least ratios |stretch v| / |turn v| and their movements, by block inverse iteration."""
    unknowns = turn.shape[1]
    stiffness, metric = stretch.T @ stretch, turn.T @ turn
    rounding = diags_array(1e-14 * (stiffness.diagonal() + metric.diagonal()))
    solve = factor_sparse(csc_array(stiffness + MECHANISM_RATIO**2 * metric + rounding))

    for size in _BLOCK_SIZES:
        block = np.random.default_rng(0).standard_normal((unknowns, min(size, unknowns)))
        for _ in range(_ITERATIONS):
            block = np.linalg.qr(solve(metric @ block)).Q
        block = solve_triangular(np.linalg.qr(turn @ block, mode="r"), block.T, trans="T").T
        # Singular values of the stretch itself, since squaring it would lose half the digits.
        padded = np.vstack([stretch @ block, np.zeros((block.shape[1],) * 2)])
        _, ratios, directions = np.linalg.svd(padded, full_matrices=False)
        if ratios[0] >= MECHANISM_RATIO:
            break
    ratios, modes = ratios[::-1], block @ directions[::-1].T
    # The shift leaves a trace of bending in the mechanisms of a slender truss; take it out.
    soft = np.flatnonzero(ratios < 10 * MECHANISM_RATIO)
    for _ in range(_ITERATIONS if soft.size else 0):
        modes[:, soft] -= solve(stretch.T @ (stretch @ modes[:, soft]))
        modes[:, soft] /= np.linalg.norm(turn @ modes[:, soft], axis=0)
    ratios[soft] = np.linalg.norm(stretch @ modes[:, soft], axis=0)
    order = np.argsort(ratios)
    return ratios[order], modes[:, order]


def _relative_movement(structure: Structure, weights: Floats) -> csr_array:
    """How each member's ends move apart, and a little of how far joints move, for sliding."""
    ends, (joints, dimension) = structure.geometry.ends, structure.held.shape
    rows = np.repeat(np.arange(len(ends)), 2)
    incidence = csr_array(
        (np.outer(weights, [-1, 1]).ravel(), (rows, ends.ravel())), (len(ends), joints)
    )
    sliding = eye_array(joints) * (0.1 * structure.lengths.mean() / structure.geometry.diagonal)
    return csr_array(kron(vstack([incidence, sliding]), eye_array(dimension)))


def _flat_joints(structure: Structure) -> tuple[Ints, Floats]:
    """Joints whose members lie in one line or plane but for the rounding of coordinates."""
    joints, dimension = structure.held.shape
    cosines = structure.spans / structure.lengths[:, None]
    kink = np.minimum(structure.geometry.tolerance / structure.lengths, _LARGEST_ROUNDING_KINK)
    scaled = cosines / np.maximum(kink, MECHANISM_RATIO)[:, None]
    spread = np.zeros((joints, dimension, dimension))
    for end in structure.geometry.ends.T:
        np.add.at(spread, end, scaled[:, :, None] * scaled[:, None, :])
    is_free = ~structure.held
    spread *= is_free[:, :, None] & is_free[:, None, :]
    spread += structure.held[:, :, None] * np.eye(dimension) * 2
    values, vectors = np.linalg.eigh(spread)
    flat = np.flatnonzero(values[:, 0] < 1)
    return flat, vectors[flat, :, 0]
