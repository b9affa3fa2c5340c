"""Everything a run needs, with no reference back to the files it came from."""

from dataclasses import dataclass
from pathlib import Path

from strutwork.model.design import DesignSpace
from strutwork.model.limits import Limits
from strutwork.model.loads import Loading
from strutwork.model.structure import Structure
from strutwork.model.units import Unit, Units


@dataclass(frozen=True, eq=False, repr=False)
class Job:
    title: str
    units: Units
    drawing_unit: Unit
    """The length unit that the geometry was given in, and is drawn in again."""
    structure: Structure
    loading: Loading
    limits: Limits
    design: DesignSpace
    name: str
    """The job file as the user named it, for messages."""
    inputs: tuple[Path, ...]
    """Files that no output may overwrite."""
    warnings: tuple[str, ...]
    import_seconds: float = 0.0

    def __repr__(self) -> str:
        return f"<Job {self.title!r}>"
