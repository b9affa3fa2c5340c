"""What lies between two stations, from the values and slopes at them."""

import numpy as np

from strutwork.model.arrays import Floats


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
    ends, rates, length = (
        values[turns],
        slopes[turns],
        np.broadcast_to(step, values.shape[:-1])[turns],
    )
    # The slope is a parabola in t, with just one root between 0 and 1.
    first, second, mean = *rates.T, (ends[:, 1] - ends[:, 0]) / length
    a, b = 3 * (first + second - 2 * mean), 6 * mean - 4 * first - 2 * second
    root = np.sqrt(np.maximum(b**2 - 4 * a * first, 0))
    t = np.abs(first) / np.maximum((root - b * np.sign(first)) / 2, np.abs(first))
    peak, nearer = cubic(ends, rates, length, t), (*turns, (t > 0.5).astype(np.intp))
    lifted = values.copy()
    lifted[nearer] = np.where(np.abs(peak) > np.abs(values[nearer]), peak, values[nearer])
    return lifted
