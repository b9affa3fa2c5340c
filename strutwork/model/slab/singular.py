"""The points where elastic theory gives no finite stress."""

import numpy as np

from strutwork.model.arrays import Flags, Ints
from strutwork.model.slab.cells import Cells, corner_angles
from strutwork.model.slab.layout import NORMAL, Layout

_KINK = 20.0  # degrees; a smaller turn is taken as part of a curve


def singular_points(layout: Layout) -> Flags:
    """Point loads and supports, re-entrant corners, and where a wall, rib or step ends or turns."""
    cells = layout.cells
    count = len(cells.xy)
    angles = np.bincount(cells.corners.ravel(), corner_angles(cells.outlines).ravel(), count)
    singular = (angles > 180 + _KINK) & (angles < 360 - 1e-6)
    supports = [support for support in layout.supports if not support.is_idle]
    for place in [each.place for each in supports] + [each.place for each in layout.loads]:
        singular[place.points] = True

    # In the plane, a force at a point is spread along the edges there, and stops at their ends.
    spread = [each.place for each in supports if each.held[:NORMAL].any()]
    for place in spread + [each.place for each in layout.loads if each.intensity[:NORMAL].any()]:
        singular[cells.edges[np.isin(cells.edges, place.points).any(axis=1)]] = True

    is_held = np.zeros(len(cells.edges), dtype=bool)
    for support in (each for each in supports if not each.is_bearing):
        is_held[support.place.edges] = True
        is_held[cells.border(support.place.cells)] = True
    walls = np.flatnonzero(is_held)
    is_square_corner = (_meeting(cells, walls) == 2) & (angles < 90 + _KINK / 4)
    singular |= _ends_or_turns(cells, walls) & ~is_square_corner
    singular |= _meeting(cells, layout.ribs) == 1
    for group in range(1, layout.group_of.max() + 1):
        border = cells.border(np.flatnonzero(layout.group_of == group))
        singular |= _ends_or_turns(cells, border[~cells.is_boundary[border]])
    return singular


def _meeting(cells: Cells, edges: Ints) -> Ints:
    return np.bincount(cells.edges[edges].ravel(), minlength=len(cells.xy))


def _ends_or_turns(cells: Cells, edges: Ints) -> Flags:
    directions = cells.spans[edges] / cells.lengths[edges, None]
    pull = np.zeros_like(cells.xy)
    np.add.at(pull, cells.edges[edges, 0], directions)
    np.add.at(pull, cells.edges[edges, 1], -directions)
    is_bent = np.linalg.norm(pull, axis=1) > 2 * np.sin(np.radians(_KINK / 2))
    return is_bent | (_meeting(cells, edges) > 2)
