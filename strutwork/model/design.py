"""The sizes to choose from, and sizes once chosen."""

from dataclasses import dataclass

from strutwork.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Sections:
    """Cross-section properties, a value per member."""

    area: Floats
    gyration: Floats
    """Least radius of gyration; NaN where the job gives no way to know it."""


@dataclass(frozen=True, eq=False)
class DesignSpace:
    """Groups of members that share one size. Every member is in exactly one."""

    names: tuple[str, ...]
    group_of: Ints
    """The group of each member."""
    least_area: Floats
    greatest_area: Floats
    gyration_law: Floats
    """(a, b) of r = a × area^b, a row per group."""

    def sections(self, group_areas: Floats) -> Sections:
        factor, exponent = self.gyration_law.T
        gyration = factor * group_areas**exponent
        return Sections(group_areas[self.group_of], gyration[self.group_of])
