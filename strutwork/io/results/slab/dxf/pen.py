"""Draw in the plane of a slab or membrane, in the job's units."""

from itertools import pairwise

import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import UCS, Vec3

from strutwork.io.results.dxf.sheet import Sheet
from strutwork.io.results.slab.schedule import size_unit
from strutwork.model.arrays import Floats
from strutwork.model.slab.job import SlabJob


class Pen:
    def __init__(self, job: SlabJob, xy: Floats) -> None:
        right, up = job.plane.to_world(np.eye(3))[:2]
        self.frame = frame = np.array([right, up, np.cross(right, up)])
        self.sheet = sheet = Sheet(
            job, job.plane.place(xy), frame, frame, np.ptp(xy, axis=0).max() / 2
        )
        self.height = sheet.text_height / sheet.scale
        """Of text."""
        self.unit = size_unit(job)
        """Of dimensions."""
        self._plane = job.plane
        self._ucs = UCS(origin=Vec3(self._world(np.zeros(2))), ux=Vec3(right), uy=Vec3(up))
        self._dimensions = sheet.annotation_layer("DIMENSIONS", 7)
        size = sheet.text_height
        style = {"dimtxt": size, "dimtsz": size / 3, "dimasz": size / 2, "dimgap": size / 4}
        style |= {"dimexo": size / 2, "dimexe": size / 2, "dimtad": 1, "dimzin": 8}
        style |= {"dimdec": 1 if self.unit.name == "mm" else 3}
        style |= {"dimdsep": ord("."), "dimtih": 0, "dimtoh": 0}
        sheet.document.dimstyles.new("STRUTWORK", style | {"dimtxsty": "STRUTWORK"})

    def outline(self, area: shapely.Geometry, layer: str) -> None:
        for ring in shapely.get_rings(shapely.get_parts(area.simplify(1e-4 * self.height))):
            points = self._world(shapely.get_coordinates(ring)[:-1])
            self.sheet.space.add_polyline3d(
                points.tolist(), close=True, dxfattribs={"layer": layer}
            )
            self.sheet.bounds += [points.min(axis=0), points.max(axis=0)]

    def line(self, start: Floats, end: Floats, layer: str) -> None:
        self.sheet.line(self._world(start), self._world(end), layer)

    def text(
        self, content: str, at: Floats, layer: str, size: float = 1.0, centered: bool = False
    ) -> None:
        align = TextEntityAlignment.MIDDLE_CENTER if centered else TextEntityAlignment.LEFT
        self.sheet.text(content, self._world(at), layer, align, size=size)
        self.sheet.bounds.append(self._world(at + np.array([0, 2 * self.height])))

    def chain(
        self, stops: Floats, axis: int, beside: float, offset: float, enlarged: float = 1.0
    ) -> None:
        """Dimensions between stops along an axis, of something that is drawn `enlarged`."""
        order, scale = slice(None, None, -1 if axis else 1), self.sheet.scale
        for pair in pairwise(stops):
            first, second, base = (
                np.array([along, across])[order]
                for along, across in (
                    (pair[0], beside),
                    (pair[1], beside),
                    (pair[0], beside + offset),
                )
            )
            self.sheet.space.add_linear_dim(
                Vec3(base * scale),
                Vec3(first * scale),
                Vec3(second * scale),
                angle=90 * axis,
                dimstyle="STRUTWORK",
                override={"dimlfac": self.unit.factor / (scale * enlarged)},
                dxfattribs={"layer": self._dimensions},
            ).render(self._ucs)
            self.sheet.bounds.append(self._world(base - 2 * self.height))

    def _world(self, xy: Floats) -> Floats:
        return self._plane.place(xy) * self.sheet.scale
