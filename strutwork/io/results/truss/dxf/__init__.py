"""design.dxf: the members where the input had them, a layer per group, and annotation."""

from itertools import cycle
from pathlib import Path

import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Vec3

from strutwork.io.drawing.dxf.conventions import APP_ID
from strutwork.io.results.dxf.key_view import draw_key_view
from strutwork.io.results.dxf.sheet import Sheet
from strutwork.io.results.dxf.symbols import draw_joint_ids, draw_loads, draw_supports
from strutwork.io.results.dxf.table import draw_table
from strutwork.io.results.formats import area_text, utilization_text
from strutwork.io.results.truss.dxf.saved import save_job
from strutwork.io.results.truss.schedule import group_rows, member_rows, size_text
from strutwork.io.results.view import front
from strutwork.model.results import Outcome
from strutwork.model.text import number

_GROUP_COLORS = (5, 32, 94, 202, 132, 12, 152, 44, 222, 74, 172, 114)


def write(outcome: Outcome, path: Path) -> None:
    sheet = Sheet.of(outcome.job)
    layers = group_layers(sheet, outcome)
    _draw_members(sheet, outcome, layers)
    draw_supports(sheet, outcome.job)
    draw_loads(sheet, outcome.job)
    draw_joint_ids(sheet, outcome.job)
    if not outcome.job.structure.space.is_plane:
        draw_key_view(sheet)
    _draw_schedule(sheet, outcome)
    save_job(sheet, outcome, layers)
    sheet.frame_everything()
    sheet.document.saveas(path)


def group_layers(sheet: Sheet, outcome: Outcome) -> dict[str, str]:
    """Our own prefix is kept for annotation."""
    return {
        name: sheet.layers.add("_" * name.strip().upper().startswith(APP_ID) + name, color)
        for name, color in zip(outcome.job.design.names, cycle(_GROUP_COLORS), strict=False)
    }


def _draw_members(sheet: Sheet, outcome: Outcome, layers: dict[str, str]) -> None:
    labels = sheet.annotation_layer("LABELS", 8)
    ends = sheet.xyz[outcome.job.structure.geometry.ends]
    for row, (start, end) in zip(member_rows(outcome), ends, strict=True):
        line = sheet.space.add_line(Vec3(start), Vec3(end), {"layer": layers[row.group]})
        line.set_xdata(
            APP_ID,
            [*((1071, id_) for id_ in (row.id, *row.joints)), (1040, row.area * sheet.scale**2)],
        )
        frame = sheet.frame_along(end - start)
        # Off center, so that the labels of crossing diagonals miss each other.
        position = start + 0.3 * (end - start) + 0.3 * sheet.text_height * frame[1]
        label = f"{row.id}: {size_text(row, outcome.job.units)}"
        sheet.text(label, position, labels, TextEntityAlignment.BOTTOM_CENTER, frame)


def _draw_schedule(sheet: Sheet, outcome: Outcome) -> None:
    units = outcome.job.units
    groups = group_rows(outcome)
    table = {
        "Group": [group.name for group in groups],
        "Members": [str(group.members) for group in groups],
        "Section": [group.worst.section for group in groups],
        f"Area {units.shown_area.name}": [area_text(group.worst.area, units) for group in groups],
        f"Length {units.length.name}": [number(group.length) for group in groups],
        f"Mass {units.mass.name}": [number(group.mass) for group in groups],
        "Utilization": [utilization_text(group.worst.utilization) for group in groups],
        "Governing": [group.worst.governing for group in groups],
    }
    # Lying in the xy plane, the schedule of a space structure reads in flat viewers too.
    frame = front(outcome.job.structure) if outcome.job.structure.space.is_plane else np.eye(3)
    legend = f"Labels: member, then section or area ({units.shown_area.name}, rounded up)."
    legend += " Utilization is that of strength."
    draw_table(sheet, outcome, frame, table, legend)
