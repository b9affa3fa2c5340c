"""opensees_model.py: the very text that validation ran."""

from pathlib import Path

from strutwork.model.results import BaseOutcome


def write(outcome: BaseOutcome, path: Path) -> None:
    path.write_text(outcome.validation.script, encoding="utf-8")
