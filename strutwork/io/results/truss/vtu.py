"""design.vtu, for ParaView: world coordinates, in the job's units."""

from pathlib import Path

import meshio

from strutwork.io.results.formats import array_name
from strutwork.model.results import Outcome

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
        cell_data["set:" + array_name(name.replace("%", "%25"))] = flags.astype("int8")
    for index, combination in enumerate(job.loading.combinations):
        name = array_name(combination.name)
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
