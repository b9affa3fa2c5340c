"""solids.dxf: each member as a closed mesh of its real section, for coordination."""

from pathlib import Path

import numpy as np
from ezdxf.math.triangulation import mapbox_earcut_2d

from strutwork.io.results.dxf.sheet import Sheet
from strutwork.io.results.truss.dxf import group_layers
from strutwork.model.arrays import Floats
from strutwork.model.outlines import moments, outline
from strutwork.model.results import Outcome
from strutwork.model.sections import Sections, Shape

_ARC_STEPS = 6


def write(outcome: Outcome, path: Path) -> None:
    """A section's height stands in the upright plane through its member, or along x in a column."""
    job, sheet = outcome.job, Sheet.of(outcome.job)
    layers, world = group_layers(sheet, outcome), np.eye(3)
    for group, name in enumerate(job.design.names):
        members = np.flatnonzero(job.design.group_of == group)
        profile, faces = _prism(outcome.sections.take(members[:1]))
        for start, end in sheet.xyz[job.structure.geometry.ends[members]]:
            along = (end - start) / np.linalg.norm(end - start)
            is_column = abs(along[job.structure.up]) > 0.999
            across = np.cross(world[(job.structure.up + is_column) % 3], along)
            across /= np.linalg.norm(across)
            ring = sheet.scale * profile @ [across, np.cross(along, across)]
            with sheet.space.add_mesh({"layer": layers[name]}).edit_data() as mesh:
                mesh.vertices, mesh.faces = np.vstack([start + ring, end + ring]).tolist(), [*faces]
    sheet.frame_everything()
    sheet.document.saveas(path)


def _prism(section: Sections) -> tuple[Floats, list[list[int]]]:
    """Points about the centroid, and outward faces. An unknown shape is a round bar of its area."""
    shape, dimensions = Shape(section.shape[0]), section.dimensions[0]
    if shape == Shape.UNKNOWN:
        shape, dimensions = Shape.BAR, np.full(5, np.sqrt(4 * section.area[0] / np.pi))
    loops = outline(shape, dimensions, _ARC_STEPS)
    area, centroid, _ = moments(loops)
    # Straight facets cut the corners; scaling gives the solid the section's true area.
    loops = [(loop - centroid) * np.sqrt(section.area[0] / area) for loop in loops]
    loops[1:] = [hole[::-1] for hole in loops[1:]]
    points, faces, first = np.vstack(loops), [], 0
    for loop in loops:
        ring = first + np.arange(len(loop))
        faces += np.column_stack(
            [ring, np.roll(ring, -1), np.roll(ring, -1) + len(points), ring + len(points)]
        ).tolist()
        first += len(loop)
    index = {tuple(point): place for place, point in enumerate(points.tolist())}
    for triangle in mapbox_earcut_2d(loops[0].tolist(), [hole.tolist() for hole in loops[1:]]):
        a, b, c = (
            triangle
            if (triangle[1] - triangle[0]).det(triangle[2] - triangle[0]) > 0
            else triangle[::-1]
        )
        corners = [index[corner.x, corner.y] for corner in (a, b, c)]
        faces += [corners[::-1], [corner + len(points) for corner in corners]]
    return points, faces
