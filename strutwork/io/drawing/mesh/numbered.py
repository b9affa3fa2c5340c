"""Geometry as the numbered nodes, cells and sets that mesh formats hold."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import quote, unquote

import numpy as np
from scipy.spatial import KDTree

from strutwork.model.geometry import Geometry

_NAME_NOTE = "strutwork-name"


@dataclass(frozen=True)
class Numbered:
    nodes: dict[int, tuple[float, ...]]
    cells: dict[int, tuple[int, ...]]
    """Lines, triangles and quadrilaterals."""
    cell_sets: dict[str, list[int]]
    node_sets: dict[str, list[int]]

    def sets_by_cell(self) -> dict[int, list[str]]:
        sets: dict[int, list[str]] = {cell: [] for cell in self.cells}
        for name, cells in self.cell_sets.items():
            for cell in cells:
                sets[cell].append(name)
        return sets


def numbered(geometry: Geometry) -> Numbered:
    """Members and joints keep their ids. A mark on no joint becomes a node of its own."""
    ids = dict(zip(map(tuple, geometry.xyz.tolist()), geometry.joint_ids.tolist(), strict=True))
    nodes = dict(zip(geometry.joint_ids.tolist(), map(tuple, geometry.xyz.tolist()), strict=True))
    spare = int(geometry.joint_ids.max(initial=0)) + 1 - len(nodes)
    tree = KDTree(geometry.xyz)

    def nodes_at(points: np.ndarray) -> list[int]:
        distances, joints = tree.query(points)
        found = []
        for position, distance, joint in zip(
            map(tuple, points.tolist()), distances, joints, strict=True
        ):
            is_joint = distance <= geometry.tolerance
            found.append(
                int(geometry.joint_ids[joint])
                if is_joint
                else ids.setdefault(position, spare + len(nodes))
            )
            nodes.setdefault(found[-1], position)
        return found

    ends = map(tuple, geometry.joint_ids[geometry.ends].tolist())
    cells = dict(zip(geometry.member_ids.tolist(), ends, strict=True))
    cell_sets = {
        name: geometry.member_ids[members].tolist() for name, members in geometry.layers.items()
    }
    face_ids: dict[tuple[int, ...], int] = {}
    first_face = int(geometry.member_ids.max(initial=0)) + 1
    for name, faces in geometry.faces.items():
        for corners in np.reshape(nodes_at(faces.reshape(-1, 3)), (-1, 4)).tolist():
            if len(face := tuple(dict.fromkeys(corners))) > 2:
                cell = face_ids.setdefault(face, first_face + len(face_ids))
                cells[cell] = face
                cell_sets.setdefault(name, []).append(cell)
    node_sets = {
        name: list(dict.fromkeys(nodes_at(points))) for name, points in geometry.marks.items()
    }
    return Numbered(nodes, cells, cell_sets, node_sets)


def plain_names(names: Iterable[str]) -> dict[str, str]:
    """Labels that any solver accepts."""
    labels: dict[str, str] = {}
    taken: set[str] = set()
    for index, name in enumerate(dict.fromkeys(names), 1):
        is_plain = (
            re.fullmatch(r"[A-Za-z][\w-]{0,60}", name, re.ASCII) and name.upper() not in taken
        )
        labels[name] = name if is_plain and not name.upper().startswith("SET_") else f"SET_{index}"
        taken.add(labels[name].upper())
    return labels


def name_note(label: object, name: str) -> str:
    """The text of a comment that keeps a name which the format cannot hold."""
    return f"{_NAME_NOTE} {label} {quote(name, safe='')}"


def noted_names(text: str) -> dict[str, str]:
    return {
        label.upper(): unquote(name)
        for label, name in re.findall(rf"{_NAME_NOTE} (\S+) (\S+)", text)
    }
