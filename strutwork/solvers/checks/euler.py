"""Elastic buckling of a perfect pin-ended bar, with no safety factor."""

import numpy as np

from strutwork.model.arrays import Floats
from strutwork.model.structure import Material
from strutwork.solvers.checks.bars import COMPRESSION, Allowable

ADVISED_SLENDERNESS = None


def critical_stress(slenderness: Floats, elastic_modulus: float) -> Floats:
    return np.pi**2 * elastic_modulus / slenderness**2


def allowables(slenderness: Floats, material: Material) -> list[Allowable]:
    stress = critical_stress(slenderness, material.elastic_modulus)
    return [Allowable("buckling", "Euler", COMPRESSION, stress)]
