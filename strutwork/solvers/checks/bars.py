"""What every strength check of a bar takes and gives."""

from dataclasses import dataclass

from strutwork.model.arrays import Floats

TENSION, COMPRESSION = 1, -1


@dataclass(frozen=True, eq=False)
class Allowable:
    """A limit on axial stress of one sign: the utilization is sign × stress / allowed."""

    name: str
    clause: str
    sign: int
    stress: Floats
    """Positive, per member; infinite where the check does not apply."""
