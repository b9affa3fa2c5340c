"""What each kind of structure hands to the parts of the report that all kinds share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from strutwork.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Pieces:
    """Lines or faces of one sort in the view that can be turned. Arrays have a row per piece."""

    corners: Ints
    """Rows of the view's points: two for a line, four for a face."""
    utilization: Floats
    notes: Sequence[str]
    """Plain text, shown on hover; it may have several lines."""
    weight: Floats | None = None
    """How thick a line is drawn, from 0 to 1."""
    ids: Ints | None = None
    """The numbers that the schedules know them by, which the view can show."""


@dataclass(frozen=True, eq=False)
class View:
    xyz: Floats
    frame: Floats
    """How it is first seen: rows right, up and toward the viewer."""
    up: int
    """The world axis that it turns about."""
    pieces: Sequence[Pieces]
    supports: Floats
    """Their positions."""
    joint_ids: Ints | None = None
    """A number per point, which the view can show."""


class WorkedCheck(NamedTuple):
    """The governing check of a group, written out so that it can be followed by hand."""

    group: str
    subject: str
    """The size, the place and the case."""
    name: str
    clause: str
    steps: Sequence[str]
    """Plain text, such as "Nb,Rd = χ A fy / γM1 = 0.52 × 12.4 cm² × 355 MPa / 1 = 229 kN"."""
    utilization: float
