"""What every strength check of a frame takes and gives."""

from typing import NamedTuple

import numpy as np

from strutwork.model.arrays import Floats, Ints
from strutwork.model.frame.job import FrameJob
from strutwork.model.frame.profiles import Profile

Terms = dict[str, tuple[Floats | float, str]]
"""Values by their symbol, each with its kind of unit."""


class Demands(NamedTuple):
    """Arrays that broadcast to (design, combination, member, interval, side).

    Moments and shears are magnitudes. Those of a span are the greatest between two restraints.
    """

    member: Ints
    axial: Floats
    torsion: Floats
    moment_major: Floats
    moment_minor: Floats
    shear_major: Floats
    shear_minor: Floats
    thrust_major: Floats
    """The compression of the span that buckles about this axis."""
    thrust_minor: Floats
    span_moment_major: Floats
    span_moment_minor: Floats
    length_major: Floats
    """For buckling, with the effective length factor."""
    length_minor: Floats
    length_lateral: Floats
    gradient: Floats
    """C1 of the elastic critical moment."""
    height_effect: Floats
    """C2 times the height of the load, as a fraction of the section's."""
    uniform_major: Floats
    """The equivalent uniform moment factor, Cm."""
    uniform_minor: Floats
    uniform_lateral: Floats


class Beams(NamedTuple):
    """Demands paired with sections."""

    job: FrameJob
    demands: Demands
    profile: Profile
    rows: Ints
    """The sections' rows of the catalog."""


class Check(NamedTuple):
    name: str
    clause: str
    ratio: Floats
    formula: str
    terms: Terms


def cubic(values: Floats, slopes: Floats, step: Floats, t: Floats) -> Floats:
    """Through the values and slopes at the two ends of an interval, which are the last axis."""
    first, second = slopes[..., 0] * step, slopes[..., 1] * step
    rise = values[..., 1] - values[..., 0]
    return values[..., 0] + t * (
        first + t * (3 * rise - 2 * first - second + t * (first + second - 2 * rise))
    )


def peaks(values: Floats, slopes: Floats, step: Floats) -> Floats:
    """The values, with any greater peak between two of them put in place of the nearer."""
    turns = np.nonzero(slopes[..., 0] * slopes[..., 1] < 0)
    ends, rates, length = values[turns], slopes[turns], np.broadcast_to(step, values.shape[:-1])[turns]
    # The slope is a parabola in t, with just one root between 0 and 1.
    first, second, mean = *rates.T, (ends[:, 1] - ends[:, 0]) / length
    a, b = 3 * (first + second - 2 * mean), 6 * mean - 4 * first - 2 * second
    root = np.sqrt(np.maximum(b**2 - 4 * a * first, 0))
    t = np.abs(first) / np.maximum((root - b * np.sign(first)) / 2, np.abs(first))
    peak, nearer = cubic(ends, rates, length, t), (*turns, (t > 0.5).astype(np.intp))
    lifted = values.copy()
    lifted[nearer] = np.where(np.abs(peak) > np.abs(values[nearer]), peak, values[nearer])
    return lifted
