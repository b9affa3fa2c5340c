"""Axial members to EN 1993-1-1:2005, with class 4 plates to EN 1993-1-5."""

import numpy as np

from strutwork.model.arrays import Floats
from strutwork.model.sections import BUCKLING_CURVES, Sections, Shape
from strutwork.model.structure import Material
from strutwork.solvers.checks.bars import ANY_FORCE, COMPRESSION, TENSION, Allowable, Bars

ADVISED_SLENDERNESS = None


def allowables(bars: Bars) -> list[Allowable]:
    sections, strength, factors = bars.sections, bars.yield_strength, bars.limits.factors
    modulus = bars.material.elastic_modulus
    epsilon = np.sqrt(235 * bars.material.megapascal / strength)
    squash = strength * effective_area_ratio(sections, epsilon)
    relative = bars.slenderness_by_axis / np.pi * np.sqrt(squash / modulus)[:, None]
    chi = reduction_factor(relative, imperfection_factors(sections, bars.material))
    checks = [
        Allowable("tension", "EN 1993-1-1 6.2.3", TENSION, strength / factors.gamma_m0),
        Allowable("compression", "EN 1993-1-1 6.2.4", COMPRESSION, squash / factors.gamma_m0),
        Allowable(
            "buckling",
            "EN 1993-1-1 6.3.1",
            COMPRESSION,
            chi.min(axis=1) * squash / factors.gamma_m1,
        ),
    ]
    if (is_tube := sections.shape == Shape.TUBE).any():
        height, _, wall, *_ = sections.dimensions.T
        # Such a tube is a shell, for EN 1993-1-6. Any other passes without being named.
        margin = 90 * epsilon**2 * wall / height
        margin = np.where(is_tube & (margin < 1), margin, np.inf)
        checks.append(Allowable("class 4 tube", "EN 1993-1-1 Table 5.2", ANY_FORCE, margin))
    return checks


def reduction_factor(relative_slenderness: Floats, imperfection: Floats) -> Floats:
    """6.3.1.2, equation 6.49."""
    phi = (1 + imperfection * (relative_slenderness - 0.2) + relative_slenderness**2) / 2
    return np.minimum(1 / (phi + np.sqrt(phi**2 - relative_slenderness**2)), 1.0)


def imperfection_factors(sections: Sections, material: Material) -> Floats:
    """Table 6.2, about the major and the minor axis. An unknown shape gets curve c."""
    height, width, _, flange, _ = sections.dimensions.T
    is_beam = sections.shape == Shape.I_BEAM
    is_deep = is_beam & (height > 1.2 * width) & (flange <= 40 * material.millimeter * (1 + 1e-9))
    factors = np.full((len(sections), 2), BUCKLING_CURVES["c"])
    for rows, ordinary, s460 in (
        ((sections.shape == Shape.BOX) | (sections.shape == Shape.TUBE), ("a", "a"), ("a0", "a0")),
        (sections.shape == Shape.ANGLE, ("b", "b"), ("b", "b")),
        (is_beam, ("b", "c"), ("a", "a")),
        (is_deep, ("a", "b"), ("a0", "a0")),
    ):
        factors[rows] = [
            BUCKLING_CURVES[curve] for curve in (s460 if material.is_s460 else ordinary)
        ]
    stated = sections.imperfection[:, None]
    return np.where(np.isnan(stated), factors, stated)


def effective_area_ratio(sections: Sections, epsilon: Floats) -> Floats:
    """A_eff / A in uniform compression: 1 up to class 3 of Table 5.2, then EN 1993-1-5 4.4."""
    if not sections.shape.any():
        return np.ones(len(sections))
    height, width, wall, flange, root = sections.dimensions.T

    def lost(flat: Floats, thickness: Floats, is_class_4: np.ndarray, is_outstand: bool) -> Floats:
        factor, knee = (0.43, 0.188) if is_outstand else (4.0, 0.22)
        plate = np.maximum(flat / thickness / (28.4 * epsilon * np.sqrt(factor)), 0.5)
        rho = np.minimum((plate - knee) / plate**2, 1.0)
        return np.where(is_class_4, (1 - rho) * flat * thickness, 0.0)

    def internal(flat: Floats) -> Floats:
        return lost(flat, wall, flat > 42 * epsilon * wall, is_outstand=False)

    outstand = (width - wall) / 2 - root
    is_thin_angle = (np.maximum(height, width) > 15 * epsilon * wall) | (
        height + width > 23 * epsilon * wall
    )
    losses = np.select(
        [sections.shape == shape for shape in (Shape.BOX, Shape.I_BEAM, Shape.ANGLE)],
        [
            2 * (internal(height - 3 * wall) + internal(width - 3 * wall)),
            internal(height - 2 * (flange + root))
            + 4 * lost(outstand, flange, outstand > 14 * epsilon * flange, is_outstand=True),
            sum(lost(leg, wall, is_thin_angle, is_outstand=True) for leg in (height, width)),
        ],
    )
    return 1 - losses / sections.area
