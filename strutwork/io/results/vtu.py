"""design.vtu, for ParaView: world coordinates, in the job's units."""

from pathlib import Path
from xml.sax.saxutils import escape

import meshio

from strutwork.model.results import Outcome
from strutwork.model.text import one_line

_MOST_NAMED = 200


def write(outcome: Outcome, path: Path) -> None:
    job, response = outcome.job, outcome.response
    geometry, space = job.structure.geometry, job.structure.space
    point_data = {"id": geometry.joint_ids, "supported": job.structure.held.any(axis=1).astype(int)}
    cell_data = {
        "id": geometry.member_ids,
        "group": job.design.group_of + 1,
        "area": outcome.sections.area,
        "utilization": outcome.assessment.members.utilization,
    }
    # VTK has no text arrays that meshio writes, so a group's name is that of an array of flags.
    for group, name in enumerate(job.design.names if len(job.design.names) <= _MOST_NAMED else ()):
        flags = job.design.group_of == group
        cell_data["set:" + _attribute(name.replace("%", "%25"))] = flags.astype("int8")
    for index, combination in enumerate(job.loading.combinations):
        name = _attribute(combination.name)
        point_data[f"displacement {name}"] = space.to_world(response.displacements[index])
        point_data[f"reaction {name}"] = space.to_world(response.reactions[index])
        cell_data[f"axial {name}"] = response.axial[index]
    mesh = meshio.Mesh(
        geometry.xyz,
        [("line", geometry.ends)],
        point_data=point_data,
        cell_data={name: [values] for name, values in cell_data.items()},
    )
    meshio.vtu.write(str(path), mesh)


def _attribute(name: str) -> str:
    """meshio puts names into the XML unescaped, and in the locale's encoding."""
    return escape(one_line(name), {'"': "&quot;"}).encode("ascii", "xmlcharrefreplace").decode()
