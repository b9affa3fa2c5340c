"""The units that a job is stated and answered in."""

from dataclasses import dataclass

STANDARD_GRAVITY = 9.80665  # m/s²


@dataclass(frozen=True)
class Unit:
    name: str
    si: float
    """Its size in meters, newtons or kilograms."""


@dataclass(frozen=True)
class Units:
    length: Unit
    force: Unit
    mass: Unit

    @property
    def gravity(self) -> float:
        """The weight of one unit of mass."""
        return STANDARD_GRAVITY * self.mass.si / self.force.si

    @property
    def area_name(self) -> str:
        return f"{self.length.name}²"

    @property
    def stress_name(self) -> str:
        return f"{self.force.name}/{self.area_name}"
