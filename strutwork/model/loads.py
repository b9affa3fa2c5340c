"""Load cases and their combinations."""

from dataclasses import dataclass

from strutwork.model.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class LoadCase:
    name: str
    forces: Floats
    """A row per joint, on the axes of the structure's space."""
    self_weight: Flags
    """The members whose own weight belongs to this case."""


@dataclass(frozen=True)
class Combination:
    """What is analyzed and checked. A case checked alone is a combination of itself."""

    name: str
    factors: dict[str, float]
    checks_strength: bool = True
    checks_displacement: bool = True


@dataclass(frozen=True, eq=False)
class Loading:
    cases: tuple[LoadCase, ...]
    combinations: tuple[Combination, ...]
    gravity: Floats
    """The force on one unit of mass."""
