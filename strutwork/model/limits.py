"""What a design must satisfy."""

from dataclasses import dataclass

import numpy as np

from strutwork.model.arrays import Floats, Ints

LIMIT_TOLERANCE = 1e-6
"""A limit holds while its utilization is at most one plus this."""


@dataclass(frozen=True, eq=False)
class DisplacementLimit:
    """A bound on each listed world component of the displacement of each listed joint."""

    joints: Ints
    axes: Ints
    limit: float


@dataclass(frozen=True, eq=False)
class Limits:
    tension: Floats
    """Allowed stress per member; infinite where there is no limit."""
    compression: Floats
    code: str | None
    displacements: tuple[DisplacementLimit, ...]

    @property
    def on_strength(self) -> bool:
        """Whether any member has any strength limit."""
        return bool(self.code or np.isfinite([self.tension, self.compression]).any())
