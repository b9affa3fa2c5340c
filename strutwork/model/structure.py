"""What is built: geometry, material and supports."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strutwork.model.arrays import Flags, Floats
from strutwork.model.geometry import Geometry
from strutwork.model.space import Space


@dataclass(frozen=True)
class Material:
    elastic_modulus: float
    density: float
    yield_strength: float | None = None


@dataclass(frozen=True, eq=False)
class Structure:
    kind: str
    geometry: Geometry
    space: Space
    material: Material
    held: Flags
    """Supported degrees of freedom, a row per joint. A truss has one per axis of `space`."""
    up: int
    """The world axis that points away from gravity."""

    @cached_property
    def coordinates(self) -> Floats:
        """Joint positions on the axes of `space`."""
        return self.space.from_world(self.geometry.xyz)

    @cached_property
    def spans(self) -> Floats:
        """The vector from each member's first joint to its second."""
        first, second = self.geometry.ends.T
        return self.coordinates[second] - self.coordinates[first]

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.spans, axis=1)

    def member_masses(self, areas: Floats) -> Floats:
        return self.material.density * self.lengths * areas
