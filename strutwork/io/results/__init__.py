"""The outputs of a run: one module per file."""

import time
from collections.abc import Collection
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from strutwork.io.files import write_all
from strutwork.io.results.result_json import as_dict
from strutwork.io.results.summary import summarize
from strutwork.model.errors import InputError, MechanismError
from strutwork.model.job import Job
from strutwork.model.results import Outcome
from strutwork.model.text import listing
from strutwork.model.variants import skeleton

__all__ = ["as_dict", "output_files", "summarize", "write_mechanism", "write_outputs"]

# Modules by name, since they import heavy libraries. result.json is last: it times the others.
OUTPUTS = {
    "design.dxf": "dxf",
    "report.html": "report",
    "members.csv": "members_csv",
    "design.vtu": "vtu",
    "opensees_model.py": "script",
    "result.json": "result_json",
}
EXPORTS = {
    "solids": ("solids.dxf", "dxf.solids"),
    "nastran": ("design.bdf", "decks"),
    "abaqus": ("design.inp", "decks"),
}
MECHANISM_PICTURE = "mechanism.png"


def output_files(job: Job, export: Collection[str]) -> dict[str, str]:
    """The module that writes each file."""
    if unknown := set(export) - set(EXPORTS):
        raise InputError(f"there is no export {min(unknown)!r}. Use {listing(EXPORTS)}.")
    if job.structure.space.is_oblique and set(export) - {"solids"}:
        raise InputError(
            "a deck cannot brace an oblique plane. Turn the drawing into xy, xz or yz."
        )
    return dict(EXPORTS[name] for name in export) | OUTPUTS


def write_outputs(outcome: Outcome, directory: Path, export: Collection[str]) -> None:
    started, files = time.perf_counter(), output_files(outcome.job, export)

    def write(path: Path) -> None:
        seconds = {**outcome.seconds, "export": time.perf_counter() - started}
        writer = import_module(f"{__name__}.{files[path.name]}")
        writer.write(replace(outcome, seconds=seconds), path)

    write_all(directory, files, write, outcome.job.inputs)


def write_mechanism(job: Job, error: MechanismError, directory: Path) -> Path:
    from strutwork.io.results.figures import mechanism_figure

    figure = mechanism_figure(skeleton(job), error.joints, error.motion)
    write_all(directory, [MECHANISM_PICTURE], lambda p: figure.savefig(p, dpi=130), job.inputs)
    return directory / MECHANISM_PICTURE
