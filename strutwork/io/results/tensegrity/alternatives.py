"""The files of the designs that rank after the best."""

from importlib import import_module
from pathlib import Path

from strutwork.io import results
from strutwork.io.results.tensegrity import files_of
from strutwork.model.tensegrity.results import TensegrityOutcome


def write(outcome: TensegrityOutcome, path: Path) -> None:
    for rank, alternative in enumerate(outcome.alternatives, 2):
        if module := files_of(rank).get(path.name):
            import_module(f"{results.__name__}.{module}").write(alternative, path)
