"""members.csv: a row per group, and one for the ribs, in the job's units."""

from pathlib import Path

from strutwork.io.results.slab import schedule
from strutwork.io.results.spreadsheet import write_records
from strutwork.model.slab.results import SlabOutcome


def write(outcome: SlabOutcome, path: Path) -> None:
    write_records([row._asdict() | ending(outcome) for row in schedule.rows(outcome)], path)


def ending(outcome: SlabOutcome) -> dict[str, object]:
    """The last columns of every table."""
    units = {f"{quantity}_unit": name for quantity, name in outcome.job.units.names.items()}
    return {**units, "status": outcome.status}
