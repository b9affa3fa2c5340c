"""The report of a truss."""

from pathlib import Path
from typing import Any

import numpy as np

from strutwork.io.results import figures
from strutwork.io.results.report import svg, write_page
from strutwork.io.results.truss import schedule
from strutwork.model.arrays import Floats
from strutwork.model.results import Outcome
from strutwork.model.space import WORLD_AXES

_MOST_DEFORMED_SHAPES = 6


def write(outcome: Outcome, path: Path) -> None:
    write_page(
        outcome,
        path,
        view=None,
        checks=[],
        up=WORLD_AXES[outcome.job.structure.up],
        groups=schedule.group_rows(outcome),
        members=schedule.member_rows(outcome),
        loads=_loads(outcome),
        reactions=_reactions(outcome),
        structure_figure=svg(figures.utilization_figure(outcome)),
        deformed_shapes=_deformed_shapes(outcome),
    )


def _deformed_shapes(outcome: Outcome) -> list[dict[str, Any]]:
    """For the combinations that move the most."""
    moves = np.linalg.norm(outcome.response.displacements, axis=2)
    shapes = []
    for index in np.sort(np.argsort(-moves.max(axis=1), kind="stable")[:_MOST_DEFORMED_SHAPES]):
        figure, scale = figures.deformed_figure(outcome, index)
        shapes.append(
            {
                "name": outcome.job.loading.combinations[index].name,
                "figure": svg(figure),
                "scale": scale,
                "largest": moves[index].max(),
                "joint": outcome.job.structure.geometry.joint_ids[moves[index].argmax()],
            }
        )
    return shapes


def _loads(outcome: Outcome) -> list[dict[str, Any]]:
    job = outcome.job
    masses = job.structure.member_masses(outcome.sections.area)
    return [
        {
            "name": case.name,
            "joints": int(case.forces.any(axis=1).sum()),
            "total": _denoised(case.forces.sum(axis=0), case.forces),
            "weight": masses[case.self_weight].sum() * job.units.gravity,
        }
        for case in job.loading.cases
    ]


def _reactions(outcome: Outcome) -> list[dict[str, Any]]:
    structure, response = outcome.job.structure, outcome.response
    supported = np.flatnonzero(structure.held.any(axis=1))
    tables = []
    for index, combination in enumerate(outcome.job.loading.combinations):
        forces, scale = response.reactions[index], response.axial[index]
        rows = zip(
            structure.geometry.joint_ids[supported],
            structure.coordinates[supported],
            _denoised(forces[supported], scale),
            strict=True,
        )
        total = _denoised(forces.sum(axis=0), scale)
        tables.append({"name": combination.name, "rows": list(rows), "total": total})
    return tables


def _denoised(values: Floats, scale: Floats) -> Floats:
    return np.where(np.abs(values) > 1e-9 * np.abs(scale).max(), values, 0.0)
