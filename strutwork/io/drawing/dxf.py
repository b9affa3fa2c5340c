"""Read the straight lines and joint marks of a DXF model space."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.entities import DXFGraphic, LWPolyline, Polyline
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Vec3

from strutwork.io.drawing.dxf_conventions import APP_ID, UNITS_BY_CODE
from strutwork.io.drawing.linework import Linework
from strutwork.model.errors import InputError
from strutwork.model.geometry import ImportLog
from strutwork.model.units import Unit

# Without a handler, ezdxf's remarks on harmless oddities would reach the terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())

_NEVER_MEMBERS = {
    *("TEXT", "MTEXT", "ATTDEF", "DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER"),
    *("TOLERANCE", "ACAD_TABLE", "HATCH", "SOLID", "IMAGE", "WIPEOUT", "VIEWPORT", "XLINE", "RAY"),
}
_MARK_POSITION = {"POINT": "location", "CIRCLE": "center", "INSERT": "insert"}


def read(path: Path) -> Linework:
    try:
        document, warnings = _open(path)
        return _Collector(document).collect(_declared_units(document, path), warnings)
    except Exception as error:  # ezdxf raises all sorts of errors on a broken file.
        raise InputError(
            f"{path} cannot be read as DXF ({str(error) or type(error).__name__}). "
            "Open it in CAD and save it as DXF again."
        ) from error


def _open(path: Path) -> tuple[Drawing, tuple[str, ...]]:
    try:
        return ezdxf.readfile(path), ()
    except Exception:  # The recovering reader takes damaged files, but no binary ones.
        document, _ = recover.readfile(path)
        return document, (
            f"{path.name} is damaged and was read as far as possible. "
            "Check in the report that no member is missing.",
        )


def _declared_units(document: Drawing, path: Path) -> Unit | None:
    # For a file without a header, ezdxf makes one up that says meters.
    is_declared = b"$INSUNITS" in path.read_bytes()
    return UNITS_BY_CODE.get(document.header.get("$INSUNITS", 0)) if is_declared else None


class _Collector:
    def __init__(self, document: Drawing) -> None:
        self._document = document
        table = {layer.dxf.name.casefold(): layer for layer in document.layers}
        # CAD ignores case in layer names, so one spelling stands for them all.
        self._names = {key: _decoded(layer.dxf.name) for key, layer in table.items()}
        self._hidden = {key for key, layer in table.items() if layer.is_off() or layer.is_frozen()}
        self._annotation = {key for key, layer in table.items() if layer.has_xdata(APP_ID)}
        self._segments: defaultdict[str, list[tuple[float, ...]]] = defaultdict(list)
        self._marks: defaultdict[str, list[tuple[float, ...]]] = defaultdict(list)
        self._unread: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._skipped: Counter[str] = Counter()

    def collect(self, units: Unit | None, warnings: tuple[str, ...]) -> Linework:
        for entity in self._document.modelspace():
            self._add(entity)
        log = ImportLog(
            declared_units=units,
            hidden_layers=tuple(sorted(self._names[key] for key in self._hidden)),
            skipped=dict(self._skipped),
            warnings=warnings,
        )
        return Linework(
            {layer: np.array(rows).reshape(-1, 2, 3) for layer, rows in self._segments.items()},
            {layer: np.array(rows) for layer, rows in self._marks.items()},
            {layer: dict(kinds) for layer, kinds in self._unread.items()},
            log,
        )

    def _add(self, entity: DXFGraphic) -> None:
        kind = entity.dxftype()
        if not entity.dxf.is_supported("layer"):  # An add-on's own object.
            self._skipped[kind] += 1
            return
        key = entity.dxf.layer.casefold()
        if key not in self._names:
            self._names[key] = _decoded(entity.dxf.layer)
        if key in self._hidden or entity.dxf.get("invisible", 0):
            self._skipped["hidden"] += 1
        elif kind in _MARK_POSITION:
            self._add_mark(entity, key)
        elif kind in _NEVER_MEMBERS or key in self._annotation:
            self._skipped[kind] += 1
        else:
            self._add_lines(entity, self._names[key])

    def _add_mark(self, entity: DXFGraphic, key: str) -> None:
        kind, layer = entity.dxftype(), self._names[key]
        position = Vec3(entity.dxf.get(_MARK_POSITION[kind], (0, 0, 0)))
        self._marks[layer].append(
            (position if kind == "POINT" else entity.ocs().to_wcs(position)).xyz
        )
        if kind == "INSERT" and key not in self._annotation:
            self._unread[layer]["block"] += 1

    def _add_lines(self, entity: DXFGraphic, layer: str) -> None:
        if entity.dxftype() == "LINE":
            self._segments[layer].append((*entity.dxf.start.xyz, *entity.dxf.end.xyz))
        elif isinstance(entity, LWPolyline) or _is_plain_polyline(entity):
            for start, end, bulge in _polyline_segments(entity):
                if bulge:
                    self._unread[layer]["curved polyline segment"] += 1
                else:
                    self._segments[layer].append((*start.xyz, *end.xyz))
        else:
            self._unread[layer][entity.dxftype()] += 1


def _is_plain_polyline(entity: DXFGraphic) -> bool:
    """Not a mesh, and not fitted to a curve."""
    if not isinstance(entity, Polyline):
        return False
    fitted = Polyline.CURVE_FIT_VERTICES_ADDED | Polyline.SPLINE_FIT_VERTICES_ADDED
    return (entity.is_2d_polyline or entity.is_3d_polyline) and not entity.dxf.flags & fitted


def _polyline_segments(entity: DXFGraphic) -> Iterator[tuple[Vec3, Vec3, float]]:
    assert isinstance(entity, LWPolyline | Polyline)
    if isinstance(entity, LWPolyline):
        points = list(entity.vertices_in_wcs())
        bulges = [row[0] for row in entity.get_points("b")]
    else:
        points = list(entity.points_in_wcs())
        bulges = [vertex.dxf.bulge for vertex in entity.vertices]
    if entity.is_closed and len(points) > 1:
        points.append(points[0])
    for (start, end), bulge in zip(pairwise(points), bulges, strict=False):
        yield start, end, bulge


def _decoded(name: str) -> str:
    """A name with its \\U+ escapes resolved, and bytes that fit no character replaced."""
    text = decode_dxf_unicode(name)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
