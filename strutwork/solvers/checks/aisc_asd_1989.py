"""Axial members to the AISC Specification for Structural Steel Buildings, ASD, 1989."""

import numpy as np

from strutwork.model.arrays import Floats
from strutwork.model.structure import Material
from strutwork.solvers.checks.bars import COMPRESSION, TENSION, Allowable
from strutwork.solvers.checks.euler import critical_stress

ADVISED_SLENDERNESS = 200.0
"""B7: what a compression member "preferably should not exceed"."""


def allowable_tension(yield_strength: float) -> float:
    """D1, on the gross area."""
    return 0.6 * yield_strength


def allowable_compression(
    slenderness: Floats, elastic_modulus: float, yield_strength: float
) -> Floats:
    """E2-1 up to the slenderness Cc, and E2-2 beyond."""
    transition = np.sqrt(2 * np.pi**2 * elastic_modulus / yield_strength)
    ratio = np.minimum(slenderness / transition, 1.0)
    inelastic = (1 - ratio**2 / 2) * yield_strength / (5 / 3 + 3 * ratio / 8 - ratio**3 / 8)
    elastic = 12 / 23 * critical_stress(slenderness, elastic_modulus)
    return np.where(slenderness <= transition, inelastic, elastic)


def allowables(slenderness: Floats, material: Material) -> list[Allowable]:
    assert material.yield_strength is not None
    tension = np.full_like(slenderness, allowable_tension(material.yield_strength))
    compression = allowable_compression(
        slenderness, material.elastic_modulus, material.yield_strength
    )
    return [
        Allowable("tension", "AISC ASD 1989 D1", TENSION, tension),
        Allowable("buckling", "AISC ASD 1989 E2", COMPRESSION, compression),
    ]
