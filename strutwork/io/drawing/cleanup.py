"""Turn loose lines into joints and members."""

from dataclasses import replace
from itertools import chain

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from strutwork.model.arrays import Floats, Ints
from strutwork.model.errors import InputError
from strutwork.model.geometry import Geometry, ImportLog, default_tolerance
from strutwork.model.text import count, listing, point


def connect(segments_by_layer: dict[str, Floats], tolerance: float | None) -> Geometry:
    """Merge ends into joints, split lines where another ends on them, and drop duplicates.

    Ids follow position, so they do not depend on the order or direction of the lines.
    """
    names = sorted(segments_by_layer)
    segments = np.concatenate([segments_by_layer[name] for name in names])
    layer_of = np.repeat(np.arange(len(names)), [len(segments_by_layer[name]) for name in names])
    if tolerance is None:
        tolerance = default_tolerance(segments)

    points, point_of_end, uses = np.unique(
        segments.reshape(-1, 3) + 0.0, axis=0, return_inverse=True, return_counts=True
    )
    xyz, joint_of_point = _merge(points, uses, tolerance)
    lines = joint_of_point[point_of_end.ravel()].reshape(-1, 2)
    has_length = lines[:, 0] != lines[:, 1]
    if not has_length.any():
        raise InputError(
            "every line is shorter than the merge tolerance. Lower geometry.tolerance."
        )
    kept = np.unique(lines[has_length])
    kept = kept[_order_by_position(xyz[kept], tolerance)]
    renumbered = np.empty(len(xyz), dtype=np.intp)
    renumbered[kept] = np.arange(len(kept))

    pieces, line_of_piece = _split(xyz[kept], renumbered[lines[has_length]], tolerance)
    ends, member_of_piece = np.unique(np.sort(pieces, axis=1), axis=0, return_inverse=True)
    layer_of_piece = layer_of[has_length][line_of_piece]
    repairs = {
        "ends merged": len(points) - len(xyz),
        "zero-length lines dropped": int((~has_length).sum()),
        "lines split": int((np.bincount(line_of_piece) > 1).sum()),
        "duplicates dropped": len(pieces) - len(ends),
    }
    geometry = Geometry(
        xyz=xyz[kept],
        ends=ends,
        joint_ids=np.arange(1, len(kept) + 1),
        member_ids=np.arange(1, len(ends) + 1),
        tolerance=tolerance,
        layers={
            name: np.unique(member_of_piece.ravel()[layer_of_piece == index])
            for index, name in enumerate(names)
        },
    )
    warnings = (*_swallowed(segments[~has_length], tolerance), *_separate_pieces(geometry))
    done = {repair: times for repair, times in repairs.items() if times}
    return replace(geometry, log=ImportLog(repairs=done, warnings=warnings))


def _components(size: int, links: Ints) -> Ints:
    graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(size, size))
    return connected_components(graph, directed=False)[1].astype(np.intp)


def _merge(points: Floats, uses: Ints, tolerance: float) -> tuple[Floats, Ints]:
    """Each joint sits on its most used point, so drawn coordinates are kept, not averaged."""
    joint_of = _components(
        len(points), KDTree(points).query_pairs(tolerance, output_type="ndarray")
    )
    most_used_first = np.argsort(-uses, kind="stable")
    _, first = np.unique(joint_of[most_used_first], return_index=True)
    return points[most_used_first[first]], joint_of


def _order_by_position(xyz: Floats, tolerance: float) -> Ints:
    """By z, then y, then x, with coordinates within the tolerance counted as equal."""
    ranks = np.empty((3, len(xyz)), dtype=np.intp)
    for axis in range(3):
        order = np.argsort(xyz[:, axis])
        ranks[axis, order] = np.concatenate([[0], np.diff(xyz[order, axis]) > tolerance]).cumsum()
    return np.lexsort((*xyz.T, *ranks))


def _split(xyz: Floats, lines: Ints, tolerance: float) -> tuple[Ints, Ints]:
    """The pieces between the joints that lie on each line, and the line each comes from."""
    start, span = xyz[lines[:, 0]], xyz[lines[:, 1]] - xyz[lines[:, 0]]
    length = np.linalg.norm(span, axis=1)
    nearby = KDTree(xyz).query_ball_point(start + span / 2, length / 2 + tolerance)
    line = np.repeat(np.arange(len(lines)), [len(joints) for joints in nearby])
    joint = np.fromiter(chain.from_iterable(nearby), dtype=np.intp, count=len(line))

    offset = xyz[joint] - start[line]
    along = np.einsum("ij,ij->i", offset, span[line]) / length[line] ** 2
    distance = np.linalg.norm(offset - along[:, None] * span[line], axis=1)
    is_end = (lines[line] == joint[:, None]).any(axis=1)
    on_line = is_end | ((distance <= tolerance) & (along > 0) & (along < 1))

    order = np.lexsort((along[on_line], line[on_line]))
    line, joint = line[on_line][order], joint[on_line][order]
    same_line = line[:-1] == line[1:]
    return np.column_stack([joint[:-1], joint[1:]])[same_line], line[:-1][same_line]


def _swallowed(dropped: Floats, tolerance: float) -> list[str]:
    """A dropped line of some length suggests that the tolerance is too coarse."""
    lost = dropped[np.linalg.norm(dropped[:, 1] - dropped[:, 0], axis=1) > tolerance / 2]
    if not len(lost):
        return []
    return [
        f"Merging joints removed {count(len(lost), 'short line')}, at "
        f"{listing(map(point, lost[:, 0]), 3)} in the drawing. "
        "If these are members, lower geometry.tolerance."
    ]


def _separate_pieces(geometry: Geometry) -> list[str]:
    _, first_joints = np.unique(_components(len(geometry.xyz), geometry.ends), return_index=True)
    if len(first_joints) == 1:
        return []
    return [
        f"The lines form {len(first_joints)} separate pieces, starting at "
        f"{listing(map(point, geometry.xyz[first_joints]), 4)} in the drawing. "
        "If they should be one, close the gaps or raise geometry.tolerance."
    ]
