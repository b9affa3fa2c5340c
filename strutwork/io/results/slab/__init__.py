"""The outputs of a slab or membrane."""

from collections.abc import Collection

from strutwork.model.slab.job import SlabJob

EXPORTS: dict[str, tuple[str, str]] = {}


def further_files(job: SlabJob, export: Collection[str]) -> dict[str, str]:
    """Those beyond the six of every run, each with the module that writes it."""
    return {"cells.csv": "cells_csv"} | ({"ribs.csv": "ribs_csv"} if job.choices.rib else {})
