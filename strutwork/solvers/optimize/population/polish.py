"""A local search around the best design, which no published method includes."""

import numpy as np

from strutwork.model.arrays import Floats
from strutwork.solvers.optimize.population.arena import Arena

_FIRST_STEP, _LAST_STEP = 0.02, 1e-6
_TRIALS, _MOST_ROUNDS = 100, 500
_FAILURES_PER_STEP = 3


def polish(arena: Arena, random: np.random.Generator) -> None:
    """Move a few variables at once, since on a limit one can shrink only if another grows.

    The step halves when it stops paying. A listed variable moves by whole places.
    """
    step, failures = _FIRST_STEP, 0
    for _ in range(_MOST_ROUNDS):
        earlier = arena.best
        arena.score(np.clip(earlier.point + _moves(arena, step, random), 0, 1))
        failures = failures + 1 if arena.best is earlier else 0
        if failures and failures % _FAILURES_PER_STEP == 0:
            step /= 2
        if step < _LAST_STEP:
            return


def _moves(arena: Arena, step: float, random: np.random.Generator) -> Floats:
    cube = arena.cube
    draws = random.random((_TRIALS, cube.size))
    is_moved = (draws < 2 / cube.size) | (draws == draws.min(axis=1, keepdims=True))
    sizes = random.standard_normal(draws.shape)
    places = np.sign(sizes) * np.ceil(np.abs(sizes)) / cube.widths
    return is_moved * np.where(cube.is_listed, places, step * sizes)
