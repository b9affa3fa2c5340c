"""The outputs of a study."""

from collections.abc import Callable
from pathlib import Path

from strutwork.io.files import write_all
from strutwork.io.results.study import tables
from strutwork.model.study import Study

OUTPUTS = ("study.csv", "runs.csv", "study.json", "convergence.png", "mass.png", "study.html")


def inputs_of(study: Study) -> set[Path]:
    return {path for trial in study.trials for path in trial.variant.job.inputs}


def write_study(study: Study, directory: Path) -> None:
    from strutwork.io.results.study import page, plots

    writers: dict[str, Callable[[Study, Path], None]] = {
        "study.csv": tables.write_rows,
        "runs.csv": tables.write_runs,
        "study.json": tables.write_json,
        "convergence.png": plots.write_convergence,
        "mass.png": plots.write_masses,
        "study.html": page.write,
    }
    write_all(directory, OUTPUTS, lambda path: writers[path.name](study, path), inputs_of(study))
