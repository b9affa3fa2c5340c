"""What a drawing holds before it is cleaned up."""

from dataclasses import dataclass

from strutwork.model.arrays import Floats
from strutwork.model.geometry import ImportLog


@dataclass(frozen=True, eq=False)
class Linework:
    """Visible content in world coordinates and the file's own units."""

    segments: dict[str, Floats]
    """End points of the straight lines on each layer, (lines, 2, 3)."""
    marks: dict[str, Floats]
    unread: dict[str, dict[str, int]]
    """Per layer, entities that might be members but are not read as such."""
    log: ImportLog
