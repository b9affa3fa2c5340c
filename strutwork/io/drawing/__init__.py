"""Geometry from a drawing or mesh: one module per format, then a clean-up common to all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np

from strutwork.io.drawing.cleanup import connect
from strutwork.io.drawing.layers import match_layers
from strutwork.io.drawing.linework import MOST_BYTES, Linework
from strutwork.io.files import read_bytes
from strutwork.model.errors import InputError
from strutwork.model.geometry import Geometry, default_tolerance
from strutwork.model.text import listing

# Modules by name, since some import heavy libraries. Each has `read` and `write`.
FORMATS = {
    ".dxf": "dxf",
    ".msh": "mesh.gmsh",
    ".inp": "mesh.abaqus",
    ".obj": "mesh.obj",
    **dict.fromkeys((".bdf", ".nas", ".dat", ".fem", ".blk"), "mesh.nastran"),
}
_ANY_OTHER = "mesh.through_meshio"


@dataclass(frozen=True)
class ReadOptions:
    skip_curves: bool = False
    member_blocks: Sequence[str] = ()
    """Blocks that hold members, and `symbol_blocks` that do not, whatever they look like."""
    symbol_blocks: Sequence[str] = ()
    encoding: str | None = None
    is_plan: bool = False
    """Of a slab or membrane, where circles and curves are outlines, not marks and members."""


def read_linework(path: Path, options: ReadOptions | None = None) -> Linework:
    if read_bytes(path, 4) == b"AC10" or path.suffix.lower() == ".dwg":
        raise InputError(
            f"{path} is a DWG file. Save it as DXF in CAD (SAVEAS or DXFOUT), "
            "or convert it with the free ODA File Converter."
        )
    if path.stat().st_size > MOST_BYTES:
        raise InputError(
            f"{path} is over the limit of 1 GB. Save only the structure's center lines."
        )
    try:
        linework: Linework = _format_of(path).read(path, options or ReadOptions())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # Parsers raise all sorts of errors on a broken file.
        raise InputError(
            f"{path} cannot be read as {path.suffix[1:].upper()} "
            f"({str(error)[:200] or type(error).__name__}). "
            "Open it in the program that made it, and save it again."
        ) from error
    if not len(linework.segments) and not linework.faces:
        others = Counter(linework.log.skipped) + _unread(linework, list(linework.unread))
        raise InputError(
            f"{path} has no visible lines or "
            f"faces{f', only {_counted(others)}' if others else ''}. "
            "Draw members as lines in model space, and turn their layers on."
        )
    return linework


def write_geometry(geometry: Geometry, path: Path) -> list[str]:
    """Returns warnings of what the format cannot hold."""
    return _format_of(path).write(geometry, path) or []


def _format_of(path: Path) -> ModuleType:
    return import_module(f"{__name__}.{FORMATS.get(path.suffix.lower(), _ANY_OTHER)}")


def to_geometry(
    linework: Linework,
    patterns: Sequence[str] | None = None,
    tolerance: float | None = None,
    join_crossings: bool = False,
) -> Geometry:
    """The joints, members and faces on the matching layers. Marks are kept from every layer."""
    log = linework.log
    present = {*linework.layers, *linework.marks, *linework.faces, *linework.unread}
    layers = match_layers(patterns or ["*"], present, log.hidden_layers)
    faces = {layer: linework.faces[layer] for layer in layers if layer in linework.faces}
    chosen = np.zeros(len(linework.segments), dtype=bool)
    for layer in layers:
        chosen[linework.layers.get(layer, [])] = True
    if chosen.any():
        geometry = connect(_only(linework, chosen, layers), tolerance, join_crossings)
    elif faces:
        edges, nothing = np.concatenate(list(faces.values()))[:, :2], np.zeros(0, dtype=np.intp)
        geometry = Geometry(
            np.zeros((0, 3)),
            nothing.reshape(0, 2),
            nothing,
            nothing,
            tolerance or default_tolerance(edges),
        )
    else:
        raise InputError(
            "the chosen layers hold no lines. "
            f"Use one of {listing(map(repr, sorted(linework.layers)), 20)}."
        )

    unread = _unread(linework, layers)
    skipped = (
        Counter(log.skipped) + unread + Counter({"lines on other layers": int((~chosen).sum())})
    )
    warnings = [*log.warnings, *geometry.log.warnings]
    if unread:
        warnings.append(
            f"Not read as members: {_counted(unread)}. If any is part of the structure, "
            "redraw it as lines."
        )
    repairs = log.repairs | geometry.log.repairs
    log = replace(log, repairs=repairs, skipped=dict(skipped), warnings=tuple(warnings))
    marks = dict(linework.marks)
    for layer in linework.anchors.keys() - geometry.layers.keys():
        marks[layer] = np.concatenate([marks.get(layer, np.empty((0, 3))), linework.anchors[layer]])
    return replace(geometry, marks=marks, faces=faces, log=log)


def _only(linework: Linework, chosen: np.ndarray, layers: Sequence[str]) -> Linework:
    place = np.cumsum(chosen) - 1
    # A mesh's sets overlap, and a job may select by one that it did not read by.
    names = layers if linework.ids is None else list(linework.layers)
    rows = {name: linework.layers[name] for name in names if name in linework.layers}
    return Linework(
        linework.segments[chosen],
        {name: place[lines[chosen[lines]]] for name, lines in rows.items()},
        ids=None if linework.ids is None else linework.ids[chosen],
    )


def _unread(linework: Linework, layers: Sequence[str]) -> Counter[str]:
    return sum((Counter(linework.unread.get(layer, {})) for layer in layers), Counter())


def _counted(kinds: Counter[str]) -> str:
    return listing(f"{times} × {kind}" for kind, times in kinds.most_common())
