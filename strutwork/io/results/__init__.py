"""The outputs of a run: one module per file."""

import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from strutwork.io.files import write_all
from strutwork.io.results.result_json import as_dict
from strutwork.io.results.summary import summarize
from strutwork.model.errors import MechanismError
from strutwork.model.job import Job
from strutwork.model.results import Outcome
from strutwork.model.variants import skeleton

__all__ = ["OUTPUTS", "as_dict", "summarize", "write_mechanism", "write_outputs"]

# Modules by name, since they import heavy libraries. result.json is last: it times the others.
OUTPUTS = {
    "design.dxf": "dxf",
    "report.html": "report",
    "members.csv": "members_csv",
    "design.vtu": "vtu",
    "opensees_model.py": "script",
    "result.json": "result_json",
}
MECHANISM_PICTURE = "mechanism.png"


def write_outputs(outcome: Outcome, directory: Path) -> None:
    started = time.perf_counter()

    def write(path: Path) -> None:
        seconds = {**outcome.seconds, "export": time.perf_counter() - started}
        writer = import_module(f"{__name__}.{OUTPUTS[path.name]}")
        writer.write(replace(outcome, seconds=seconds), path)

    write_all(directory, OUTPUTS, write, outcome.job.inputs)


def write_mechanism(job: Job, error: MechanismError, directory: Path) -> Path:
    from strutwork.io.results.figures import mechanism_figure

    figure = mechanism_figure(skeleton(job), error.joints, error.motion)
    write_all(directory, [MECHANISM_PICTURE], lambda p: figure.savefig(p, dpi=130), job.inputs)
    return directory / MECHANISM_PICTURE
