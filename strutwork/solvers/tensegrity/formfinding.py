"""Form-finding: solve Cᵀ diag(q) C x = 0 for force densities q and coordinates x together."""

from collections.abc import Callable

import numpy as np

from strutwork.model.arrays import Floats, Ints
from strutwork.model.tensegrity.job import TensegrityJob
from strutwork.solvers.analysis.tensegrity.net import Net
from strutwork.solvers.problems.tensegrity.shapes import Shapes
from strutwork.solvers.problems.tensegrity.sloped import Sloped, joined, variables

_BALANCED = 1e-11
_PULLS = (0.3, 3e-2, 3e-3, 3e-4, 0.0)


def find_form(
    job: TensegrityJob,
    shapes: Shapes,
    sizes: Floats,
    floor: float,
    shortest: Floats | float,
    orbit_of: Ints,
    nearest: bool = False,
) -> tuple[TensegrityJob, Floats, bool]:
    """The job in its new shape, its prestress, and whether that balances.

    It starts from the job's shape and forces of the given `sizes`, whose mean is held at 1 and none
    of which falls below `floor`. For the `nearest` form, a pull back to the start fades out.
    """
    net, start, count = Net(job), job.structure.geometry.xyz, shapes.count
    orbits = np.eye(orbit_of.max() + 1)[orbit_of]
    to_density = job.parts.signs / job.structure.lengths
    mean = orbits.mean(axis=0, keepdims=True)

    def state(values: Floats) -> tuple[Sloped, Sloped, Sloped]:
        free = variables(values)
        xyz = shapes.moved(start, free[:count] * shapes.size)
        return free, xyz, (orbits @ free[count:]) * to_density

    def residual(values: Floats, pull: float) -> Sloped:
        free, xyz, densities = state(values)
        spans = net.incidence @ xyz
        imbalance = (net.incidence.T @ (spans * densities[:, None]))[net.is_free]
        room = joined([shapes.room(xyz), (spans.norms() - shortest) / shapes.size])
        rows = [imbalance, mean @ free[count:] - 1.0, room[room.value < 0] * 3.0]
        return joined([*rows, free[:count] * pull] if pull else rows)

    values = np.append(np.zeros(count), sizes @ orbits / orbits.sum(axis=0) / sizes.mean())
    lower = np.where(np.arange(len(values)) < count, -np.inf, floor)
    for pull in _PULLS if nearest else _PULLS[-1:]:
        values = _levenberg_marquardt(residual, pull, np.maximum(values, lower), lower, nearest)
    _, xyz, densities = state(values)
    found = job.shaped(xyz.value)
    is_balanced = np.abs(residual(values, 0.0).value).max() < 100 * _BALANCED
    return found, densities.value * found.structure.lengths, bool(is_balanced)


def _levenberg_marquardt(
    residual: Callable[[Floats, float], Sloped],
    pull: float,
    values: Floats,
    lower: Floats,
    is_patient: bool,
) -> Floats:
    now, damping, stalls = residual(values, pull), 1e-2, 0
    for _ in range(300 if is_patient else 60):
        cost, gradient = now.value @ now.value, now.value @ now.slope
        if cost < _BALANCED**2 or stalls > 6:
            break
        free = (values > lower) | (gradient < 0)
        slope = now.slope[:, free]
        # Damping that fades with the residual keeps convergence quadratic, though roots abound.
        normal = slope.T @ slope + (damping * np.sqrt(cost) + 1e-13) * np.eye(free.sum())
        tried = values.copy()
        tried[free] -= np.linalg.solve(normal, gradient[free])
        tried = np.maximum(tried, lower)
        then = residual(tried, pull)
        gain = 1 - then.value @ then.value / cost
        if gain > 0:
            values, now, damping = tried, then, max(damping / 3, 1e-4)
            stalls += int(gain < (1e-7 if is_patient else 1e-2))
        else:
            damping *= 8
            stalls += damping > 1e6
    return values
