"""Give every group the lightest section for the forces that it has, and analyze again."""

import numpy as np

from strutwork.model.arrays import Floats
from strutwork.solvers.optimize.stepping.choosing import blend, choose
from strutwork.solvers.optimize.stepping.judging import PENALTY, Judge, excess
from strutwork.solvers.problems.stepped import ResizedProblem

_FREE_ROUNDS, _ROUNDS = 15, 45


def resize(problem: ResizedProblem, judge: Judge, start: Floats) -> None:
    """Sizes and forces may chase each other for ever; then sections may only grow."""
    design, may_shrink, seen = judge(start), True, {start.tobytes()}
    for round_ in range(_ROUNDS):
        may_shrink &= round_ < _FREE_ROUNDS
        if not may_shrink and not excess(design):
            return
        moves = problem.resizes(design, may_shrink)
        picks = blend(moves, choose(moves, 10 * PENALTY, np.ones(len(start), dtype=bool)))
        if picks.tobytes() not in seen:
            design = judge(picks)
        elif may_shrink:
            may_shrink, seen = False, {design.picks.tobytes()}
        else:
            return
        seen.add(design.picks.tobytes())
