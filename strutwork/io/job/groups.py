"""The [[groups]] and [design] tables."""

import numpy as np

from strutwork.io.job.schema import GroupTable, JobFile
from strutwork.io.job.selectors import Selector
from strutwork.model.arrays import Ints
from strutwork.model.design import DesignSpace
from strutwork.model.errors import InputError
from strutwork.model.geometry import Geometry
from strutwork.model.text import listing

_UNGROUPED = -1


def build_design(
    file: JobFile, geometry: Geometry, select: Selector, warnings: list[str]
) -> DesignSpace:
    """The groups of the job file come first, in its order."""
    group_of = _named_groups(file.groups, geometry, select)
    names = dict.fromkeys(table.name for table in file.groups)
    by_layer = file.design.group_by == "layer"
    for name, members in (_layer_groups if by_layer else _member_groups)(geometry, group_of):
        members = members[group_of[members] == _UNGROUPED]
        if members.size:
            group_of[members] = len(names)
            while name in names:
                name += " (rest)"
            names[name] = None
    if by_layer:
        warnings += _on_several_layers(geometry, group_of >= len(file.groups))

    tables = [*file.groups, *[file.design] * (len(names) - len(file.groups))]
    areas, laws = [], []
    for name, table in zip(names, tables, strict=True):
        area, law = table.area or file.design.area, table.gyration or file.design.gyration
        if area is None:
            raise InputError(
                f"design.area: missing, and group {name!r} has none of its own. "
                "Give [least, greatest], or one fixed area."
            )
        if law is None and file.limits.code:
            raise InputError(
                f"design.gyration: missing, and {file.limits.code} buckling needs it for group "
                f"{name!r}. Give [a, b] of r = a * area^b; a solid round bar has [0.2821, 0.5]."
            )
        areas.append(area)
        laws.append(law or [np.nan, np.nan])
    least, greatest = np.array(areas).T
    return DesignSpace(tuple(names), group_of, least, greatest, np.array(laws))


def _named_groups(tables: list[GroupTable], geometry: Geometry, select: Selector) -> Ints:
    group_of = np.full(len(geometry.ends), _UNGROUPED, dtype=np.intp)
    names = set()
    for index, table in enumerate(tables):
        key = f"groups[{index + 1}]"
        if table.name in names:
            raise InputError(f"{key}.name: {table.name!r} is taken. Give each its own name.")
        names.add(table.name)
        members = select.members(table.where, key)
        if (taken := members[group_of[members] != _UNGROUPED]).size:
            raise InputError(
                f"{key}.where: member {listing(geometry.member_ids[taken])} is in both "
                f"{tables[group_of[taken[0]]].name!r} and {table.name!r}. Narrow one selector."
            )
        group_of[members] = index
    return group_of


def _member_groups(geometry: Geometry, group_of: Ints) -> list[tuple[str, Ints]]:
    rest = np.flatnonzero(group_of == _UNGROUPED)
    return [(f"M{geometry.member_ids[member]}", np.array([member])) for member in rest]


def _layer_groups(geometry: Geometry, _: Ints) -> list[tuple[str, Ints]]:
    if not geometry.layers:
        raise InputError('design.group_by: only a drawing has layers. Use "member", or [[groups]].')
    return sorted(geometry.layers.items(), key=lambda layer: layer[0])


def _on_several_layers(geometry: Geometry, grouped_by_layer: np.ndarray) -> list[str]:
    layer_count = np.bincount(np.concatenate(list(geometry.layers.values())))
    ids = geometry.member_ids[(layer_count > 1) & grouped_by_layer]
    if not ids.size:
        return []
    return [
        f"Member {listing(ids)} is drawn on several layers, and is sized with the first by name."
    ]
