"""The sizes and quantities of a slab or membrane, as every output lists them."""

from typing import NamedTuple

import numpy as np

from strutwork.io.results.slab.fields import governing
from strutwork.model.slab.job import SlabJob
from strutwork.model.slab.results import SlabOutcome
from strutwork.model.text import number
from strutwork.model.units import Shown

_SIZE_UNITS = {1.0: Shown("mm", 1000), 0.3048: Shown("in", 12)}


class Row(NamedTuple):
    """A group, or the ribs."""

    group: str
    thickness: float | None
    width: float | None
    depth: float | None
    area: float | None
    length: float | None
    volume: float
    mass: float
    utilization: float
    governing: str
    case: str


def rows(outcome: SlabOutcome) -> list[Row]:
    job, layout, sizes = outcome.job, outcome.design.layout, outcome.design.sizes
    extents, volumes = layout.extents.tolist(), (sizes.volume_factors * layout.extents).tolist()
    cells, density, found = governing(job, outcome.assessment.cells), job.material.density, []
    for group, name in enumerate(job.groups):
        worst = max(cells[row] for row in np.flatnonzero(layout.group_of == group))
        thickness, area, volume = sizes.values[group], extents[group], volumes[group]
        found.append(Row(name, thickness, None, None, area, None, volume, density * volume, *worst))
    if sizes.rib:
        worst, volume = max(governing(job, outcome.assessment.ribs)), sum(volumes[1:])
        _, width, depth = sizes.values
        found.append(
            Row("ribs", None, width, depth, None, extents[1], volume, density * volume, *worst)
        )
    return found


def size_unit(job: SlabJob) -> Shown:
    return _SIZE_UNITS.get(job.units.length.si, Shown(job.units.length.name, 1))


def size_text(job: SlabJob, *sizes: float) -> str:
    unit = size_unit(job)
    return " × ".join(number(size * unit.factor, 6) for size in sizes) + f" {unit.name}"


def describe(job: SlabJob, row: Row) -> str:
    return size_text(job, *(size for size in (row.thickness, row.width, row.depth) if size))


def against_solid(outcome: SlabOutcome) -> str:
    job, solid, volume = outcome.job, outcome.solid, outcome.design.volume
    own = f"{number(volume)} {job.units.length.name}³"
    if solid is None or outcome.violations:
        return own
    change = 100 * (volume / solid.volume - 1)
    return (
        f"{own}, {abs(change):.1f}% {'more' if change > 0 else 'less'} than the "
        f"{number(solid.volume)} of the {'solid' if job.choices.rib else 'uniform'} "
        f"{size_text(job, solid.sizes.values[0])} {job.kind} that meets the same limits"
    )
