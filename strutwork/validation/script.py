"""Write the stand-alone OpenSeesPy script of a design."""

from collections.abc import Iterable
from importlib.resources import files

import numpy as np
from jinja2 import StrictUndefined, Template

from strutwork.model.job import Job
from strutwork.model.sections import Sections


def opensees_script(job: Job, sections: Sections) -> str:
    """Every value goes in as an ASCII literal, so a user's text can never become code."""
    structure, loading, units = job.structure, job.loading, job.units
    joint_ids, member_ids = structure.geometry.joint_ids, structure.geometry.member_ids
    ends = joint_ids[structure.geometry.ends].tolist()
    members = [(*pair, area) for pair, area in zip(ends, sections.area.tolist(), strict=True)]
    groups: dict[str, list[int]] = {name: [] for name in job.design.names}
    for id_, group in zip(member_ids.tolist(), job.design.group_of, strict=True):
        groups[job.design.names[group]].append(id_)

    source = files(__package__).joinpath("opensees_model.py.jinja").read_text("utf-8")
    template = Template(
        source, trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined
    )
    return template.render(
        title=ascii(job.title),
        units=ascii(
            {"length": units.length.name, "force": units.force.name, "mass": units.mass.name}
        ),
        axes=structure.space.axes.tolist(),
        elastic_modulus=structure.material.elastic_modulus,
        density=structure.material.density,
        gravity=loading.gravity.tolist(),
        joints=_entries(joint_ids.tolist(), structure.coordinates.tolist()),
        supports=_nonzero_rows(joint_ids, structure.held.astype(int)),
        members=_entries(member_ids.tolist(), members),
        groups=_entries(groups, groups.values()),
        forces=[(ascii(c.name), _nonzero_rows(joint_ids, c.forces)) for c in loading.cases],
        self_weight=_entries(
            [case.name for case in loading.cases],
            [member_ids[case.self_weight].tolist() for case in loading.cases],
        ),
        combinations=_entries(
            [each.name for each in loading.combinations],
            [each.factors for each in loading.combinations],
        ),
    )


def _entries(keys: Iterable[object], values: Iterable[object]) -> list[str]:
    return [f"{key!a}: {value!a}" for key, value in zip(keys, values, strict=True)]


def _nonzero_rows(ids: np.ndarray, rows: np.ndarray) -> list[str]:
    kept = rows.any(axis=1)
    return _entries(ids[kept].tolist(), rows[kept].tolist())
