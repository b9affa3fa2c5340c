"""Geometry from a drawing: one module per format, then a clean-up common to all."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from strutwork.io.drawing import dxf
from strutwork.io.drawing.cleanup import connect
from strutwork.io.drawing.layers import match_layers
from strutwork.io.drawing.linework import Linework
from strutwork.io.files import read_bytes
from strutwork.model.errors import InputError
from strutwork.model.geometry import Geometry
from strutwork.model.text import listing

READERS: dict[str, Callable[[Path], Linework]] = {".dxf": dxf.read}

_LARGEST_COORDINATE = 1e15


def read_linework(path: Path) -> Linework:
    if read_bytes(path, 4) == b"AC10" or path.suffix.lower() == ".dwg":
        raise InputError(f"{path} is a DWG file. Save it as DXF in CAD (SAVEAS, or DXFOUT).")
    reader = READERS.get(path.suffix.lower())
    if reader is None:
        raise InputError(f"{path} is not a format that can be read. Save it as {listing(READERS)}.")
    linework = reader(path)
    for layer, points in (*linework.segments.items(), *linework.marks.items()):
        if not (np.abs(points) < _LARGEST_COORDINATE).all():
            raise InputError(
                f"{path} has a NaN, infinite or absurdly large coordinate on layer {layer!r}. "
                "Delete or redraw that entity."
            )
    if not linework.segments:
        unread = _unread(linework, list(linework.unread))
        raise InputError(
            f"{path} has no visible straight lines in model space"
            + (f", only {_counted(unread)}" if unread else "")
            + ". Draw members as lines or polylines, explode blocks, and turn their layers on."
        )
    return linework


def to_geometry(
    linework: Linework, patterns: Sequence[str] | None = None, tolerance: float | None = None
) -> Geometry:
    """The joints and members on the matching layers. Marks are kept from every layer."""
    log = linework.log
    present = {*linework.segments, *linework.marks, *linework.unread}
    layers = match_layers(patterns or ["*"], present, log.hidden_layers)
    segments = {layer: linework.segments[layer] for layer in layers if layer in linework.segments}
    if not segments:
        raise InputError(
            "the chosen layers hold no straight lines. "
            f"Use one of {listing(map(repr, sorted(linework.segments)), 20)}."
        )
    geometry = connect(segments, tolerance)

    unread = _unread(linework, layers)
    skipped = Counter(log.skipped) + unread
    if left_out := sum(len(v) for k, v in linework.segments.items() if k not in segments):
        skipped["lines on other layers"] = left_out
    warnings = [*log.warnings, *geometry.log.warnings]
    if unread:
        warnings.append(
            f"Not read as members: {_counted(unread)}. "
            "If any is part of the structure, explode it or redraw it as straight lines."
        )
    log = replace(
        log, repairs=geometry.log.repairs, skipped=dict(skipped), warnings=tuple(warnings)
    )
    return replace(geometry, marks=linework.marks, log=log)


def _unread(linework: Linework, layers: Sequence[str]) -> Counter[str]:
    return sum((Counter(linework.unread.get(layer, {})) for layer in layers), Counter())


def _counted(kinds: Counter[str]) -> str:
    return listing(f"{times} × {kind}" for kind, times in kinds.most_common())
