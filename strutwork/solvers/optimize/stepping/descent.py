"""Measure what each single change does, then make the best set of them together.

In logarithms the effects of sizes nearly add up. What they miss is learned from the design that
was tried, and the step is chosen again; if that fails too, the changes are made smaller.
"""

import numpy as np

from strutwork.model.arrays import Floats, Ints
from strutwork.solvers.optimize.stepping.choosing import choose
from strutwork.solvers.optimize.stepping.judging import PENALTY, Judge, excess, merit
from strutwork.solvers.problems.stepped import Judged, Moves

_FINEST, _CORRECTIONS = 0.02, 3
_OFFSET = 0.25
"""Keeps the logarithm of a ratio that passes through zero from counting for much."""


def _level(ratios: Floats | float) -> Floats:
    return np.log(np.minimum(ratios, 1e3) + _OFFSET)


def descend(judge: Judge, design: Judged, reach: float, analyses: float) -> Judged:
    """From steps of `reach` of each list, until none helps or `analyses` are spent."""
    last = judge.record.analyses + analyses
    while True:
        variable, option = judge.problem.nearby(design, reach)
        if not len(variable) or judge.record.analyses + len(variable) > last:
            return design
        is_fine = reach <= _FINEST
        better = _step(judge, design, *_measure(judge, design, variable, option), is_fine)
        if not better and is_fine:
            return design
        if not better or merit(design) - merit(better) < reach / 4:
            reach = max(reach / 2, _FINEST)
        design = better or design


def _measure(judge: Judge, design: Judged, variable: Ints, option: Ints) -> tuple[Moves, Ints]:
    """Also returns the limits that the moves could break."""
    problem, count = judge.problem, len(design.picks)
    picks = np.tile(design.picks, (len(variable), 1))
    picks[np.arange(len(variable)), variable] = option
    judge.record.count(len(picks))
    ratios = problem.forecast(design, picks)
    rows = np.flatnonzero(np.maximum(ratios.max(axis=0), design.ratios) > 0.5)
    effect = (_level(ratios[:, rows]) - _level(design.ratios[rows])).T
    variable, option = np.append(np.arange(count), variable), np.append(design.picks, option)
    order = np.argsort(variable, kind="stable")
    cost = np.append(np.zeros(count), np.log(problem.mass(picks) / design.mass))
    effect = np.hstack([np.zeros((len(rows), count)), effect])
    room = _level(1.0) - _level(design.ratios[rows])
    return Moves(variable[order], option[order], cost[order], effect[:, order], room), rows


def _step(judge: Judge, design: Judged, moves: Moves, rows: Ints, is_fine: bool) -> Judged | None:
    room, best = moves.room, design
    for _ in range(_CORRECTIONS + 1):
        chosen = choose(moves._replace(room=room), PENALTY * (1 + 9 * is_fine), is_fine)
        if judge.has_seen(picks := moves.option[chosen]):
            break
        tried = judge(picks)
        if _is_better(tried, best, is_fine):
            best = tried
        if not excess(tried) or (best is tried and not is_fine):
            break
        expected = moves.effect[:, chosen].sum(axis=1) - moves.room
        missed = _level(tried.ratios[rows]) - _level(1.0) - expected
        room = np.minimum(room, moves.room - missed - 1e-6)
    return None if best is design else best


def _is_better(tried: Judged, best: Judged, is_fine: bool) -> bool:
    """The last steps must arrive at a design that meets the limits, whatever that costs."""
    if is_fine:
        return (excess(tried), tried.mass) < (excess(best), best.mass)
    return merit(tried) < merit(best)
