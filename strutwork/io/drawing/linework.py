"""What a drawing or mesh holds before it is cleaned up."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from strutwork.model.arrays import Floats, Ints
from strutwork.model.errors import InputError
from strutwork.model.geometry import ImportLog

MOST_BYTES = 1_000_000_000
MOST_ENTITIES = 5_000_000
"""Lines, faces and marks, after blocks and arrays are expanded and curves are traced."""
LARGEST_ID = 2_000_000_000
"""OpenSees and DXF keep ids in 32 bits, and a larger one would turn into another."""
DEEPEST_NESTING = 64
"""Of blocks, included files and coordinate systems."""


@dataclass(frozen=True, eq=False)
class Linework:
    """Visible content in world coordinates and the file's own units."""

    segments: Floats
    """The end points of straight lines, (lines, 2, 3)."""
    layers: dict[str, Ints]
    """The lines on each layer or in each named set. Every line is in at least one."""
    marks: dict[str, Floats] = field(default_factory=dict)
    anchors: dict[str, Floats] = field(default_factory=dict)
    """Where the blocks that were expanded stand. They are marks if their layer is not read."""
    faces: dict[str, Floats] = field(default_factory=dict)
    ids: Ints | None = None
    """A mesh's own ids of each line and of its two nodes."""
    nodes: dict[int, Sequence[float]] = field(default_factory=dict)
    """All of a mesh's nodes, by their own ids."""
    symbols: list[tuple[str, Floats, dict[str, Floats]]] = field(default_factory=list)
    """In a plan, the small blocks: each one's layer, position, and lines by layer."""
    unread: dict[str, dict[str, int]] = field(default_factory=dict)
    """Per layer, entities that might be members but are not read as such."""
    log: ImportLog = field(default_factory=ImportLog)
    carried: "Carried" = field(default_factory=lambda: Carried())


@dataclass(frozen=True, eq=False)
class Carried:
    """What a file says beyond geometry, which a job takes wherever it says nothing itself."""

    tables: dict[str, Any] = field(default_factory=dict)
    """As in a job file, but with `at` points in the file's own units."""
    faults: dict[str, str] = field(default_factory=dict)
    """For a table that the file has but that cannot be taken: why."""
    is_deck: bool = False
    """Its numbers are in one consistent system of units, which it does not name."""


def require_few(entities: float) -> None:
    if entities > MOST_ENTITIES:
        raise InputError(
            f"it expands to over {MOST_ENTITIES:,} entities, which is the limit. "
            "Save only the structure's center lines."
        )


def require_finite(points: Floats, where: str) -> Floats:
    if not (np.abs(points) < 1e15).all():
        raise InputError(
            f"there is a NaN, infinite or absurdly large coordinate {where}. Delete or correct it."
        )
    return points


def quads_of(corners: Sequence[Any]) -> list[list[Any]]:
    """A polygon as faces of four corners; a triangle repeats its last."""
    if len(corners) <= 4:
        return [[*corners, corners[-1]][:4]] if len(corners) > 2 else []
    return [
        [corners[0], corners[i], corners[i + 1], corners[i + 1]] for i in range(1, len(corners) - 1)
    ]


class MeshBuilder:
    """Collects numbered nodes, cells and named sets, in any order."""

    def __init__(self) -> None:
        self.nodes: dict[int, Sequence[float]] = {}
        self.lines: dict[int, Sequence[int]] = {}
        self.faces: dict[int, Sequence[int]] = {}
        self.cell_sets: defaultdict[str, list[int]] = defaultdict(list)
        self.node_sets: defaultdict[str, list[int]] = defaultdict(list)
        self.skipped: Counter[str] = Counter()
        self.warnings: list[str] = []

    def add_node(self, id_: int, position: Iterable[float]) -> None:
        xyz = [*position, 0.0, 0.0, 0.0][:3]
        if self.nodes.setdefault(id_, xyz) != xyz:
            raise InputError(f"node {id_} is defined twice, at different places. Keep one.")

    def add_cell(self, id_: int, nodes: Sequence[int], sets: Iterable[str] = ()) -> None:
        """A line if it has two nodes, and otherwise a face."""
        if (self.lines if len(nodes) == 2 else self.faces).setdefault(id_, nodes) != nodes:
            raise InputError(f"element {id_} is defined twice, with different nodes. Keep one.")
        for name in sets:
            self.cell_sets[name].append(id_)

    def positions(self, nodes: Iterable[int]) -> Floats:
        try:
            xyz = np.array([self.nodes[node] for node in nodes], dtype=float).reshape(-1, 3)
        except KeyError as error:
            raise InputError(
                f"node {error} is used but never defined. Export the whole mesh."
            ) from None
        return require_finite(xyz, "at a node")

    def drop_boundary_edges(self) -> None:
        """Meshers list the free edges of a surface as lines. Their nodes stay selectable."""
        edges = Counter(
            frozenset((face[i - 1], face[i]))
            for face in self.faces.values()
            for i in range(len(face))
        )
        dropped = {id_: ends for id_, ends in self.lines.items() if edges[frozenset(ends)] == 1}
        for name, cells in self.cell_sets.items():
            self.node_sets[name] += [node for cell in cells for node in dropped.get(cell, ())]
        self.lines = {id_: ends for id_, ends in self.lines.items() if id_ not in dropped}
        self.skipped["boundary edges"] += len(dropped)

    def linework(self, carried: Carried | None = None) -> Linework:
        require_few(len(self.lines) + len(self.faces))
        in_a_set = {cell for cells in self.cell_sets.values() for cell in cells}
        self.cell_sets["0"] += [cell for cell in (*self.lines, *self.faces) if cell not in in_a_set]
        row = {id_: index for index, id_ in enumerate(self.lines)}
        layers, faces = {}, {}
        for name, cells in self.cell_sets.items():
            if lines := sorted({row[cell] for cell in cells if cell in row}):
                layers[name] = np.array(lines)
            quads = [q for cell in dict.fromkeys(cells) for q in quads_of(self.faces.get(cell, ()))]
            if quads:
                faces[name] = self.positions(n for quad in quads for n in quad).reshape(-1, 4, 3)
        ids = np.array([(id_, *ends) for id_, ends in self.lines.items()], dtype=np.intp).reshape(
            -1, 3
        )
        if (np.abs(ids) > LARGEST_ID).any():
            raise InputError(f"it has ids over {LARGEST_ID:,}, which is the limit. Renumber it.")
        return Linework(
            segments=self.positions(ids[:, 1:].ravel().tolist()).reshape(-1, 2, 3),
            layers=layers,
            marks={
                name: self.positions(dict.fromkeys(n)) for name, n in self.node_sets.items() if n
            },
            faces=faces,
            ids=ids,
            nodes=self.nodes,
            log=ImportLog(skipped=dict(+self.skipped), warnings=tuple(self.warnings)),
            carried=carried or Carried(),
        )
