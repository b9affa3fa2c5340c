"""What `where` names in a slab or membrane, before there are cells to find it in."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import shapely

from strutwork.io.drawing.slab.plan import cleaned, enclosed, segments_of
from strutwork.io.drawing.slab.reading import gathered
from strutwork.io.job.slab.geometry import Source
from strutwork.io.job.slab.schema import Where
from strutwork.model.arrays import Floats
from strutwork.model.errors import InputError
from strutwork.model.text import listing, point

Reading = Literal["spots", "lines", "areas"]
"""What the closed outlines on a layer stand for. As spots, only the small ones do."""
_LARGEST_COLUMN = 2.0  # m across
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2


@dataclass(frozen=True, eq=False)
class Shape:
    points: Floats = field(default_factory=lambda: np.empty((0, 2)))
    lines: Floats = field(default_factory=lambda: np.empty((0, 2, 2)))
    area: shapely.Geometry = field(default_factory=shapely.Polygon)
    node_set: Floats = field(default_factory=lambda: np.empty((0, 2)))
    """Unlike `points`, these take the edges between them too."""
    footprints: dict[int, shapely.Geometry] = field(default_factory=dict)
    """For those of `points` that were drawn with a size."""
    must_exist: bool = False
    """Each of `points` was typed in."""

    def patches(self, size: list[float] | None) -> dict[int, shapely.Geometry]:
        if not size:
            return self.footprints
        return {row: shapely.Polygon(at + _SQUARE * size) for row, at in enumerate(self.points)}


@dataclass(frozen=True, eq=False)
class Selection:
    """It takes what all its shapes and its box have in common."""

    shapes: list[Shape]
    box: Floats | None
    """The lowest and the highest corner."""

    def outlined(self, size: list[float] | None, with_patches: bool) -> tuple[Floats, Floats]:
        """The lines and points that cells must follow."""
        lines, points = [np.empty((0, 2, 2))], [np.empty((0, 2))]
        for shape in self.shapes:
            patches = shape.patches(size) if with_patches else {}
            lines += [shape.lines, *map(segments_of, [shape.area, *patches.values()])]
            points.append(np.delete(shape.points, list(patches), axis=0))
        if self.box is not None:
            corners = np.diff(self.box, axis=0) * (_SQUARE + 0.5) + self.box[0]
            lines.append(np.stack([corners, np.roll(corners, 1, axis=0)], axis=1))
            points.append(corners[:1] if (self.box[0] == self.box[1]).all() else corners[:0])
        return np.concatenate(lines), np.concatenate(points)


def selection(where: Where, source: Source, reading: Reading) -> Selection:
    shapes, box = [], _box(where, source)
    if where.at:
        shapes.append(Shape(_in_plane(where.at, source), must_exist=True))
    if where.along:
        xy = _in_plane(where.along, source)
        shapes.append(Shape(lines=np.stack([xy[:-1], xy[1:]], axis=1)))
    if where.within:
        area = shapely.Polygon(_in_plane(where.within, source))
        if not area.is_valid:
            raise InputError("within: its sides cross. List the corners in order around it.")
        shapes.append(Shape(area=area))
    if where.edge:
        parts = shapely.get_parts(source.region)
        rings = {"outline": [p.exterior for p in parts]}
        rings["openings"] = [ring for each in parts for ring in each.interiors]
        chosen = rings.get(where.edge, rings["outline"] + rings["openings"])
        shapes.append(Shape(lines=segments_of(np.array(chosen, dtype=object))))
    if where.nodes:
        nodes = source.drawn.nodes if source.cells is not None else {}
        if unknown := [id_ for id_ in where.nodes if id_ not in nodes]:
            remedy = f"Use ids from {min(nodes)} to {max(nodes)}" if nodes else "Select with at"
            raise InputError(f"there is no node {listing(unknown)}. {remedy}.")
        shapes.append(Shape(np.array([nodes[id_] for id_ in where.nodes]), must_exist=True))
    if where.layer:
        shapes.append(on_layers(source.drawn.layers(where.layer), source, reading))
    if box is not None and not shapes and (box[0] == box[1]).all():
        return Selection([Shape(box[:1], must_exist=True)], None)
    return Selection(shapes, box)


def on_layers(layers: list[str], source: Source, reading: Reading) -> Shape:
    drawn, tolerance = source.drawn, source.tolerance
    marks, lines = gathered(drawn.marks, layers, (2,)), gathered(drawn.lines, layers, (2, 2))
    faces = shapely.make_valid(shapely.polygons(gathered(drawn.faces, layers, (4, 2))))
    area = shapely.union_all(shapely.buffer(faces, tolerance / 10, join_style="mitre"))
    if reading == "areas":
        if not len(faces) and len(lines):
            area = enclosed(lines, tolerance, with_holes=True)
        return Shape(
            area=area.simplify(tolerance / 2), node_set=marks if drawn.nodes else marks[:0]
        )
    if drawn.nodes:
        return Shape(lines=lines, area=area, node_set=marks)
    spots = _spots(lines, source) if reading == "spots" else []
    if spots:
        covered = shapely.union_all(spots).buffer(2 * tolerance)
        lines = lines[~shapely.covers(covered, shapely.linestrings(lines))]
        marks = marks[~shapely.contains_xy(covered, *marks.T)]
    centers = shapely.get_coordinates(shapely.centroid(np.array(spots, dtype=object)))
    footprints = dict(enumerate(map(_simplified, spots)))
    points = np.concatenate([centers, np.unique(marks, axis=0)])
    return Shape(points, lines, area, footprints=footprints)


def _spots(lines: Floats, source: Source) -> list[shapely.Geometry]:
    """Small closed outlines, but for those around an opening."""
    areas = shapely.polygonize(shapely.linestrings(cleaned(lines, source.tolerance)))
    areas = shapely.get_parts(areas)
    largest = min(_LARGEST_COLUMN * source.meter, 0.25 * np.sqrt(source.region.area))
    small = areas[2 * shapely.minimum_bounding_radius(areas) <= largest]
    return [
        each
        for each in shapely.get_parts(shapely.union_all(small))
        if 2 * shapely.minimum_bounding_radius(each) <= largest
        and each.intersection(source.region).area > 0.01 * each.area
    ]


def _simplified(spot: shapely.Geometry) -> shapely.Geometry:
    """A round column bears as the square of the same area."""
    if len(spot.exterior.coords) <= 13:
        return spot
    return shapely.Polygon(spot.centroid.coords[0] + _SQUARE * np.sqrt(spot.area))


def _in_plane(points: list[list[float]], source: Source) -> Floats:
    """Three coordinates are the world's, and two are those in the plane."""
    rows = []
    for given in points:
        *xy, height = source.plane.from_world(np.array(given)) if given[2:] else (*given, None)
        if height is not None and abs(height - source.plane.level) > 5 * source.tolerance:
            raise InputError(f"{point(given)} is not {_level(source)}. Give two coordinates.")
        rows.append(xy)
    return np.array(rows, dtype=float)


def _level(source: Source) -> str:
    return f"in the structure's plane, {source.plane.axes[2]} = {source.plane.level:.10g}"


def _box(where: Where, source: Source) -> Floats | None:
    *ranges, across = (getattr(where, axis) for axis in source.plane.axes)
    reach = 5 * source.tolerance
    if across and not across[0] - reach <= source.plane.level <= across[1] + reach:
        raise InputError(f"{source.plane.axes[2]}: that is not {_level(source)}. Remove this key.")
    if not any(ranges):
        return None
    low, high = np.reshape(source.region.bounds, (2, 2))
    around = np.array([low - (high - low), high + (high - low)])
    box = np.transpose([given or whole for given, whole in zip(ranges, around.T, strict=True)])
    return np.clip(box, *around)
