"""report.html: one file that needs no network."""

import io
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib import rc_context
from matplotlib.figure import Figure

from strutwork.io.results import figures, schedule
from strutwork.io.results.summary import describe_model, describe_optimality, describe_search
from strutwork.model.arrays import Floats
from strutwork.model.limits import LIMIT_TOLERANCE
from strutwork.model.results import Outcome
from strutwork.model.space import WORLD_AXES
from strutwork.model.text import number, point

_MOST_DEFORMED_SHAPES = 6


def write(outcome: Outcome, path: Path) -> None:
    environment = Environment(
        loader=PackageLoader(__name__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    job = outcome.job
    environment.filters.update(
        number=number,
        point=point,
        ratio=schedule.utilization_text,
        area=lambda area: schedule.area_text(area, job.units),
        stress=lambda stress: number(stress * job.units.shown_stress.factor),
    )
    environment.tests["broken"] = lambda utilization: utilization > 1 + LIMIT_TOLERANCE
    page = environment.get_template("report.html").render(
        outcome=outcome,
        job=job,
        units=job.units,
        version=version("strutwork"),
        input_names=[each.name for each in job.inputs],
        model=describe_model(outcome),
        search=describe_search(outcome.search),
        optimality=describe_optimality(outcome),
        up=WORLD_AXES[job.structure.up],
        groups=schedule.group_rows(outcome),
        members=schedule.member_rows(outcome),
        loads=_loads(outcome),
        reactions=_reactions(outcome),
        structure_figure=_svg(figures.utilization_figure(outcome)),
        deformed_shapes=_deformed_shapes(outcome),
        convergence_figure=outcome.search.history and _svg(figures.convergence_figure(outcome)),
    )
    path.write_text(page, encoding="utf-8", errors="replace")


def _svg(figure: Figure) -> Markup:
    buffer = io.StringIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "strutwork"}):
        figure.savefig(buffer, format="svg")
    svg = buffer.getvalue()
    svg = re.sub(r"<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    return Markup(re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg))


def _deformed_shapes(outcome: Outcome) -> list[dict[str, Any]]:
    """For the combinations that move the most."""
    moves = np.linalg.norm(outcome.response.displacements, axis=2)
    shapes = []
    for index in np.sort(np.argsort(-moves.max(axis=1), kind="stable")[:_MOST_DEFORMED_SHAPES]):
        figure, scale = figures.deformed_figure(outcome, index)
        shapes.append(
            {
                "name": outcome.job.loading.combinations[index].name,
                "figure": _svg(figure),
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
