"""design.dxf: the members where the input had them, a layer per group, and annotation."""

from pathlib import Path

import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Vec3

from strutwork.io.drawing.dxf_conventions import APP_ID
from strutwork.io.results.dxf.sheet import Sheet
from strutwork.io.results.dxf.symbols import draw_loads, draw_supports
from strutwork.io.results.dxf.table import draw_schedule
from strutwork.io.results.schedule import member_rows, size_text
from strutwork.io.results.view import overview
from strutwork.model.results import Outcome

FORMAT = 1
_GROUP_COLORS = (5, 32, 94, 202, 132, 12, 152, 44, 222, 74, 172, 114)


def write(outcome: Outcome, path: Path) -> None:
    sheet = Sheet(outcome.job)
    _draw_members(sheet, outcome)
    draw_supports(sheet, outcome.job)
    draw_loads(sheet, outcome.job)
    draw_schedule(sheet, outcome)
    _frame_everything(sheet, outcome)
    sheet.document.header.custom_vars.append(f"{APP_ID}_FORMAT", str(FORMAT))
    sheet.document.saveas(path)


def _draw_members(sheet: Sheet, outcome: Outcome) -> None:
    layers = {
        name: sheet.layer(name, _GROUP_COLORS[index % len(_GROUP_COLORS)])
        for index, name in enumerate(outcome.job.design.names)
    }
    labels = sheet.annotation_layer("LABELS", 8)
    ends = sheet.xyz[outcome.job.structure.geometry.ends]
    for row, (start, end) in zip(member_rows(outcome), ends, strict=True):
        line = sheet.space.add_line(Vec3(start), Vec3(end), {"layer": layers[row.group]})
        line.set_xdata(APP_ID, [(1071, row.id), (1040, row.area * sheet.scale**2)])
        frame = sheet.frame_along(end - start)
        # Off center, so that the labels of crossing diagonals miss each other.
        position = start + 0.3 * (end - start) + 0.3 * sheet.text_height * frame[1]
        label = f"{row.id}: {size_text(row, outcome.job.units)}"
        sheet.text(label, position, labels, TextEntityAlignment.BOTTOM_CENTER, frame)


def _frame_everything(sheet: Sheet, outcome: Outcome) -> None:
    """Make the drawing open with all of it in view."""
    bounds, view = np.array(sheet.bounds), overview(outcome.job.structure)
    low, high = bounds.min(axis=0), bounds.max(axis=0)
    sheet.space.reset_extents(Vec3(low), Vec3(high))
    across, tall = np.ptp(bounds @ view[:2].T, axis=0)
    viewport = sheet.document.set_modelspace_vport(1.15 * max(tall, across / 1.5))
    viewport.dxf.target = Vec3((low + high) / 2)
    viewport.dxf.direction = Vec3(view[2])
    # CAD keeps z up on the screen, or y when looking along z; the twist turns it to our up.
    level = np.cross([0, 0, 1], view[2]) if abs(view[2, 2]) < 1 - 1e-9 else [view[2, 2], 0, 0]
    viewport.dxf.view_twist = round(np.degrees(np.arctan2(view[1] @ level, view[0] @ level))) % 360
