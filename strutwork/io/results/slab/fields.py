"""Results as they are shown: at points, as envelopes, and as moments for reinforcement."""

import numpy as np

from strutwork.model.arrays import Floats
from strutwork.model.slab.cells import CORNER_STATIONS
from strutwork.model.slab.job import STRESS_CHECKS, SlabJob
from strutwork.model.slab.results import FACES, SlabOutcome, Usage, stress_measures


def design_moment_names(job: SlabJob) -> list[str]:
    return [f"{face}_m{axis}" for face in FACES for axis in job.plane.axes[:2]]


def wood_armer(moments: Floats) -> Floats:
    """From Mx, My and Mxy to what bars along x and y must resist at the bottom, then at the top."""
    twist, found = np.abs(moments[..., 2]), []
    for sign in (1, -1):
        x, y = sign * moments[..., 0], sign * moments[..., 1]
        for own, other in ((x, y), (y, x)):
            # Where the other bars are not needed, they need not share the twist.
            is_alone = other < -twist
            added = np.where(is_alone, twist**2 / np.where(is_alone, -other, 1), twist)
            found.append(np.maximum(own + added, 0))
    return np.stack(found, axis=-1)


def for_strength(job: SlabJob, values: Floats) -> Floats:
    """In the combinations that check strength, or in all if none does."""
    chosen = [index for index, each in enumerate(job.combinations) if each.checks_strength]
    return values[chosen] if chosen else values


def design_moments(outcome: SlabOutcome) -> Floats:
    """The envelope, (cells, 4 corners, 4)."""
    return wood_armer(for_strength(outcome.job, outcome.response.moments)).max(axis=0)


def highest_stresses(outcome: SlabOutcome) -> Floats:
    """The envelope over both faces, (cells, 4 corners, STRESS_CHECKS)."""
    stresses = for_strength(outcome.job, outcome.response.face_stresses(outcome.design))
    return stress_measures(stresses).max(axis=(0, 3))


def point_displacements(outcome: SlabOutcome) -> Floats:
    """(combinations, points, 3), on the structure's own axes."""
    cells, moves = outcome.design.layout.cells, outcome.response.displacements
    at_points = np.zeros((len(moves), len(cells.xy), 3))
    at_points[:, cells.corners] = moves[:, :, CORNER_STATIONS]
    return at_points


def as_given(job: SlabJob, vectors: Floats) -> Floats:
    """A slab's vectors are the world's; a membrane's have the two components in its plane."""
    return job.plane.to_world(vectors) + 0.0 if job.bends else vectors[..., :2] + 0.0


def governing(job: SlabJob, usage: Usage) -> list[tuple[float, str, str]]:
    """The utilization, check and combination of each cell or rib."""
    rows = zip(usage.utilization.tolist(), usage.check, usage.combination, strict=True)
    return [
        (ratio, STRESS_CHECKS[check], job.combinations[case].name) if ratio else (0.0, "none", "")
        for ratio, check, case in rows
    ]
