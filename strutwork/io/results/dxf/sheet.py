"""A DXF document, with text and layers that are safe for any name a user gives."""

import math
import re

import ezdxf
import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import OCS, Vec3

from strutwork.io.drawing.dxf_conventions import APP_ID, UNITS_BY_CODE
from strutwork.io.results.view import front
from strutwork.model.arrays import Floats
from strutwork.model.job import Job
from strutwork.model.text import one_line

_LONGEST_NAME = 200
_STYLE = "STRUTWORK"


class Sheet:
    """Positions are world coordinates in the drawing's own unit."""

    def __init__(self, job: Job) -> None:
        # A unit that DXF has no code for is drawn in meters.
        code = next(
            (c for c, unit in UNITS_BY_CODE.items() if math.isclose(unit.si, job.drawing_unit.si)),
            6,
        )
        self.scale = job.units.length.si / UNITS_BY_CODE[code].si
        self.xyz = job.structure.geometry.xyz * self.scale
        self.right, self.up, self.toward = front(job.structure)
        self.text_height = float(f"{np.median(job.structure.lengths) * self.scale / 36:.2g}")
        self.document = ezdxf.new("R2010", units=code)
        self.document.appids.add(APP_ID)
        self.document.styles.add(_STYLE, font="arial.ttf")
        self.space = self.document.modelspace()
        self.bounds = [self.xyz.min(axis=0), self.xyz.max(axis=0)]
        self._taken = {"defpoints"}  # CAD never prints that layer.

    def layer(self, wanted: str, color: int) -> str:
        """A new layer, named as near to `wanted` as DXF allows."""
        base = re.sub(r'[<>/\\":;?*|=,`^]', "_", one_line(wanted)).strip()[:_LONGEST_NAME] or "_"
        name, copy = base, 1
        while name.casefold() in self._taken:
            copy += 1
            name = f"{base} ({copy})"
        self._taken.add(name.casefold())
        if name not in self.document.layers:
            self.document.layers.add(name)
        self.document.layers.get(name).color = color
        return name

    def annotation_layer(self, wanted: str, color: int) -> str:
        """Tagged, so that its lines are not taken for members when the drawing is read again."""
        name = self.layer(f"{APP_ID}-{wanted}", color)
        self.document.layers.get(name).set_xdata(APP_ID, [(1000, "annotation")])
        return name

    def line(self, start: Floats, end: Floats, layer: str) -> None:
        self.space.add_line(Vec3(start), Vec3(end), dxfattribs={"layer": layer})
        self.bounds += [start, end]

    def text(
        self,
        content: str,
        position: Floats,
        layer: str,
        align: TextEntityAlignment = TextEntityAlignment.LEFT,
        frame: Floats | None = None,
        size: float = 1.0,
    ) -> None:
        """`frame` has the reading direction, up and the normal; by default the front's."""
        direction, _, normal = (self.right, self.up, self.toward) if frame is None else frame
        ocs = OCS(Vec3(normal))
        attributes = {"layer": layer, "style": _STYLE, "extrusion": Vec3(normal)}
        self.space.add_text(
            plain_text(content),
            height=self.text_height * size,
            rotation=ocs.from_wcs(Vec3(direction)).angle_deg,
            dxfattribs=attributes,
        ).set_placement(ocs.from_wcs(Vec3(position)), align=align)

    def frame_along(self, along: Floats) -> Floats:
        """For text along a direction that faces the front and is never upside down."""
        direction, toward = Vec3(along).normalize(), Vec3(self.toward)
        if (round(direction.dot(self.right), 6), direction.dot(self.up)) < (0, 0):
            direction = -direction
        above = toward.cross(direction)
        above = above.normalize() if above.magnitude > 1e-3 else Vec3(self.up)
        return np.array([direction.xyz, above.xyz, direction.cross(above).normalize().xyz])


def plain_text(text: str) -> str:
    """Keep CAD from reading a user's text as its %%, ^ or \\U+ codes."""
    text = re.sub(r"%(?=[%<])|(?<=%)%", "%%%", one_line(text)[:_LONGEST_NAME])
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text).replace("^", "^ ")
