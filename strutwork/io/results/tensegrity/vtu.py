"""design.vtu, for ParaView: world coordinates, in the job's units."""

from pathlib import Path

import numpy as np

from strutwork.io.results.line_mesh import write_lines
from strutwork.model.tensegrity.results import TensegrityOutcome


def write(outcome: TensegrityOutcome, path: Path) -> None:
    design, states = outcome.design, outcome.states
    write_lines(
        outcome.job,
        path,
        design.areas,
        np.array([check.utilization for check in outcome.findings.members]),
        {"displacement": states.displacements[1:], "reaction": states.reactions[1:]},
        {"axial": states.axial[1:]},
        {
            "strut": outcome.job.parts.is_strut.astype("int8"),
            "prestress": design.prestress,
            "rest_length": design.rest_lengths,
        },
    )
