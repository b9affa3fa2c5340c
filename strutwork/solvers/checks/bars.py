"""What every strength check of a bar takes and gives."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from strutwork.model.arrays import Floats, Ints
from strutwork.model.limits import Limits
from strutwork.model.sections import Sections
from strutwork.model.structure import Material

TENSION, COMPRESSION, ANY_FORCE = 1, -1, 0


@dataclass(frozen=True, eq=False)
class Bars:
    """Members paired with sections, a row per pair."""

    sections: Sections
    lengths: Floats
    material: Material
    limits: Limits
    members: Ints | slice = field(default_factory=lambda: slice(None))
    """The member of each row, for looking up its limits."""

    @cached_property
    def slenderness_by_axis(self) -> Floats:
        buckling_lengths = self.limits.effective_length[self.members] * self.lengths[:, None]
        return buckling_lengths / self.sections.gyration

    @cached_property
    def slenderness(self) -> Floats:
        return np.maximum(*self.slenderness_by_axis.T)

    @cached_property
    def yield_strength(self) -> Floats:
        return self.material.yield_strengths(self.sections)


@dataclass(frozen=True, eq=False)
class Allowable:
    """A limit on axial stress of one sign: the utilization is sign × stress / allowed.

    With ANY_FORCE it is a limit on proportions, and the utilization is 1 / allowed.
    """

    name: str
    clause: str
    sign: int
    stress: Floats
    """Positive, per bar; infinite where the check does not apply."""

    def demand(self, stress: Floats) -> Floats:
        return self.sign * stress if self.sign else np.ones_like(stress)
