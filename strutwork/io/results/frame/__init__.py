"""The outputs of a frame."""

from collections.abc import Collection

from strutwork.model.frame.job import FrameJob

EXPORTS = {"solids": ("solids.dxf", "dxf.solids")}


def further_files(job: FrameJob, export: Collection[str]) -> dict[str, str]:
    """Those beyond the six of every run, each with the module that writes it."""
    files = dict(EXPORTS[name] for name in export)
    return files | ({"plates.csv": "plates_csv"} if job.choices.is_plated.any() else {})
