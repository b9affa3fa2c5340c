"""members.csv: a row per member, in the job's units."""

import csv
import io
from pathlib import Path

from strutwork.io.results.schedule import member_rows
from strutwork.model.results import Outcome
from strutwork.model.text import one_line


def write(outcome: Outcome, path: Path) -> None:
    records = [
        {
            "id": row.id,
            "node_1": row.joints[0],
            "node_2": row.joints[1],
            "group": _as_text(row.group),
            "section": _as_text(row.section),
            "area": row.area,
            "length": row.length,
            "mass": row.mass,
            "utilization": row.utilization,
            "governing": row.governing,
            "case": _as_text(row.case),
            "axial": row.axial,
            "axial_min": row.least_axial,
            "axial_max": row.greatest_axial,
            "length_unit": outcome.job.units.length.name,
            "force_unit": outcome.job.units.force.name,
            "mass_unit": outcome.job.units.mass.name,
            "status": outcome.status,
        }
        for row in member_rows(outcome)
    ]
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, list(records[0]))
    writer.writeheader()
    writer.writerows(records)
    text = buffer.getvalue()
    # Excel needs the byte-order mark to read UTF-8; plain ASCII is spared it.
    path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def _as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    name = one_line(name)
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
