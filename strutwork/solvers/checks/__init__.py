"""Design checks: one module per code."""

from typing import Protocol

import numpy as np

from strutwork.model.arrays import Floats
from strutwork.model.design import Sections
from strutwork.model.limits import Limits
from strutwork.model.structure import Material, Structure
from strutwork.solvers.checks import aisc_asd_1989, euler
from strutwork.solvers.checks.bars import COMPRESSION, TENSION, Allowable


class Code(Protocol):
    @property
    def ADVISED_SLENDERNESS(self) -> float | None: ...

    def allowables(self, slenderness: Floats, material: Material) -> list[Allowable]: ...


CODES: dict[str, Code] = {"euler": euler, "AISC-ASD-1989": aisc_asd_1989}


def allowables(structure: Structure, limits: Limits, sections: Sections) -> list[Allowable]:
    """Every strength check in force: the job's two stress limits, then those of its code."""
    stated = [
        Allowable("tension", "stress limit", TENSION, limits.tension),
        Allowable("compression", "stress limit", COMPRESSION, limits.compression),
    ]
    checks = [check for check in stated if np.isfinite(check.stress).any()]
    if limits.code:
        slenderness = structure.lengths / sections.gyration
        checks += CODES[limits.code].allowables(slenderness, structure.material)
    return checks
