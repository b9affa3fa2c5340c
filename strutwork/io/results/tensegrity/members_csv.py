"""members.csv: a row per member, in the job's units."""

from pathlib import Path

from strutwork.io.results.spreadsheet import write_records
from strutwork.io.results.tensegrity.schedule import MemberRow, member_rows
from strutwork.model.tensegrity.results import TensegrityOutcome


def write(outcome: TensegrityOutcome, path: Path) -> None:
    write_rows(outcome, member_rows(outcome), MemberRow._fields[2:], path)


def write_rows(
    outcome: TensegrityOutcome, rows: list[MemberRow], columns: tuple[str, ...], path: Path
) -> None:
    units = {f"{quantity}_unit": name for quantity, name in outcome.job.units.names.items()}
    records = [
        {"id": row.id, "node_1": row.nodes[0], "node_2": row.nodes[1]}
        | {column: getattr(row, column) for column in columns}
        | units
        | {"status": outcome.status}
        for row in rows
    ]
    write_records(records, path)
