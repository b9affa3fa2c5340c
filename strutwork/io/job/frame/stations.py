"""Where along its members a frame's results are found."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from strutwork.model.arrays import Floats, Ints
from strutwork.model.frame.framing import Framing
from strutwork.model.frame.runs import KINKED, find_runs

CLOSEST = 1e-3
"""Places closer than this fraction of a member share a station."""
_PRISMATIC, _TAPERED, _IN_LARGE_FRAMES, _LARGE = 8, 12, 4, 1500
_PER_RUN = 24


def place_stations(framing: Framing, members: Ints, fractions: Floats, has_taper: bool) -> Floats:
    """As many on every member, with one at each given place; earlier places have precedence."""
    fixed: dict[int, list[float]] = defaultdict(lambda: [0.0, 1.0])
    for member, fraction in zip(members.tolist(), fractions.tolist(), strict=True):
        if min(abs(fraction - other) for other in fixed[member]) >= CLOSEST:
            fixed[member].append(fraction)
    usual = _usual_count(framing, has_taper)
    count = max([usual, *(len(places) - 1 + usual // 2 for places in fixed.values())])
    stations = np.tile(np.linspace(0, 1, count + 1), (len(framing.ends), 1))
    for member, places in fixed.items():
        gaps = np.diff(sorted(places))
        parts = np.ones(len(gaps), dtype=np.intp)
        while parts.sum() < count:
            parts[np.argmax(gaps / parts)] += 1
        pieces = zip(pairwise(sorted(places)), parts.tolist(), strict=True)
        stations[member, :-1] = np.concatenate([np.linspace(*gap, n, False) for gap, n in pieces])
    return stations


def _usual_count(framing: Framing, has_taper: bool) -> int:
    """Fewer where the drawing has already divided every run finely."""
    most = (
        _TAPERED if has_taper else _PRISMATIC if len(framing.ends) <= _LARGE else _IN_LARGE_FRAMES
    )
    alike = np.zeros(len(framing.ends), dtype=np.intp)
    runs = find_runs(framing.coordinates, framing.ends, framing.up, alike, (KINKED, 0.0))
    is_lone = framing.held[framing.ends].sum(axis=2).min(axis=1) > 0
    share = 1.0 if is_lone.any() else (framing.lengths / runs.totals[runs.of]).max()
    least = 4 if framing.held.any(axis=1).sum() > 2 or framing.released.any() or has_taper else 1
    return int(np.clip(np.ceil(_PER_RUN * share), least, most))
