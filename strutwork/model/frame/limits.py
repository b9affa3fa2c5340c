"""What a frame must satisfy beyond the limits that it shares with a truss."""

from dataclasses import dataclass

from strutwork.model.arrays import Flags, Floats, Ints
from strutwork.model.frame.spans import Spans

ALL_ALONG = -1


@dataclass(frozen=True, eq=False)
class Gauges:
    """A row per limited movement: that of a member along a direction, less that of two joints."""

    member: Ints
    station: Ints
    """The one that is limited, or ALL_ALONG."""
    direction: Floats
    base: Ints
    weights: Floats
    """How much of each base joint's movement is taken off at the member's start, and its end."""
    allowed: Floats
    limit: Ints
    """The row's place among the limits of the job."""


@dataclass(frozen=True, eq=False)
class Buckling:
    """A row per member. NaN leaves a length or factor to the spans."""

    spans: tuple[Spans, Spans]
    """Between restraints against buckling about the major and about the minor axis."""
    storeys: Spans
    length: Floats
    factor: Floats
    lateral_length: Floats
    """For lateral-torsional buckling."""
    is_braced_throughout: Flags
    load_height: Floats
    """Of loads between restraints, above the axis, as a fraction of the section's height."""


@dataclass(frozen=True, eq=False)
class FrameLimits:
    shear: Floats
    """Allowed stress per member; infinite where there is no limit."""
    buckling: Buckling
    gauges: Gauges
    names: tuple[str, ...]
    """For each limit on movement: "displacement", "deflection" or "sway"."""
    critical_load_factor: float
    """The least that is allowed; zero for no limit."""
