"""How far two analyses of one design are apart."""

import numpy as np

from strutwork.model.arrays import Floats
from strutwork.model.results import Response
from strutwork.validation.runner import Answer

TOLERANCES = {"truss": 1e-6}


def relative_errors(ours: Response, mass: float, answer: Answer) -> dict[str, float]:
    """The largest difference over the largest value, in the combination where that is worst."""
    theirs = answer.response
    forces = _largest(ours.axial, theirs.axial)
    return {
        "displacement": _error(ours.displacements, theirs.displacements),
        "force": _error(ours.axial, theirs.axial),
        # Loads that balance each other leave reactions that are nothing but rounding.
        "reaction": _error(ours.reactions, theirs.reactions, least_scale=1e-3 * forces),
        "mass": abs(answer.mass - mass) / mass,
    }


def _largest(*arrays: Floats) -> Floats:
    return np.max([np.abs(a).reshape(len(a), -1).max(axis=1) for a in arrays], axis=0)


def _error(ours: Floats, theirs: Floats, least_scale: Floats | float = 0.0) -> float:
    scale = np.maximum(_largest(ours, theirs), least_scale)
    return float((_largest(ours - theirs) / np.where(scale == 0, 1.0, scale)).max())
