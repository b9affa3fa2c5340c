"""The bookkeeping of a search: its best design, its effort and when it must stop."""

import math
import time

import numpy as np

from strutwork.model.arrays import Floats
from strutwork.model.progress import Progress, ProgressCallback
from strutwork.solvers.problems.interface import Evaluation, Problem

_ROUNDING = 1e-12
_PROGRESS_INTERVAL = 0.1  # s


class OutOfTime(Exception):
    """Unwinds a search whose time is up; the tracker keeps what it found."""


class Tracker:
    """Every design is analyzed through here, so no good one is lost however a search ends."""

    def __init__(
        self, problem: Problem, time_limit: float | None, progress: ProgressCallback | None
    ) -> None:
        self.problem = problem
        self.allowed: Floats = np.ones(len(problem.owners))
        """What each ratio may reach: 1, until `settle` gives up on some limits."""
        self.analyses = 0
        self.best = problem.upper
        """The lightest design within `allowed`, or else the one that exceeds it least."""
        self.mass = math.inf
        """Of `best`; infinite while no design is within `allowed`."""
        self.history: list[tuple[int, float]] = []
        self._violation = math.inf
        self._is_settled = False
        self._deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
        self._progress = progress
        self._next_report = 0.0

    def evaluate(self, variables: Floats) -> Evaluation:
        if self.analyses and time.monotonic() > self._deadline:
            raise OutOfTime
        variables = np.clip(variables, self.problem.lower, self.problem.upper)
        self.analyses += 1
        evaluation = self.problem.evaluate(variables)
        excess = self.excess(evaluation)
        if not math.isfinite(excess):
            raise ArithmeticError("the analysis overflowed")
        if excess <= _ROUNDING and evaluation.mass < self.mass:
            self.best, self.mass = variables, evaluation.mass
            if not self._is_settled:
                self.history.append((self.analyses, evaluation.mass))
        elif self.mass == math.inf:
            violation = float(np.square(np.log(np.maximum(evaluation.ratios, 1.0))).sum())
            if violation < self._violation:
                self.best, self._violation = variables, violation
        self._report()
        return evaluation

    def excess(self, evaluation: Evaluation) -> float:
        """By what fraction the worst ratio is over what is allowed; negative if none is."""
        return float((evaluation.ratios / self.allowed).max(initial=0.0)) - 1

    def is_within(self, evaluation: Evaluation) -> bool:
        return self.excess(evaluation) <= _ROUNDING

    def settle(self) -> None:
        """Accept the limits that the closest design breaks, as far as it breaks them."""
        evaluation = self.problem.evaluate(self.best)
        self.allowed = 1 + (1 + 1e-7) * np.maximum(evaluation.ratios - 1, 0.0)
        self.mass, self._is_settled = evaluation.mass, True

    def _report(self) -> None:
        if self._progress and time.monotonic() >= self._next_report:
            self._next_report = time.monotonic() + _PROGRESS_INTERVAL
            mass = self.history[-1][1] if self.history else None
            self._progress(Progress("optimize", self.analyses, mass))
