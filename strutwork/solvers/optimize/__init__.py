"""Search methods: one module each, which sees only the problem interface."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from strutwork.model.arrays import Floats
from strutwork.model.progress import ProgressCallback
from strutwork.model.results import Search
from strutwork.solvers.optimize import gradient
from strutwork.solvers.optimize.tracker import OutOfTime, Tracker
from strutwork.solvers.problems.interface import Problem

METHODS: dict[str, Callable[[Tracker, np.random.Generator], None]] = {"gradient": gradient.search}


def optimize(
    problem: Problem,
    method: str,
    seed: int,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> tuple[Floats, Search]:
    """The best design found, also when time runs out or the user interrupts."""
    name = "gradient" if method == "auto" else method
    tracker = Tracker(problem, time_limit, progress)
    stopped: Literal["time limit", "interrupt"] | None = None
    try:
        METHODS[name](tracker, np.random.default_rng(seed))
    except OutOfTime:
        stopped = "time limit"
    except KeyboardInterrupt:
        stopped = "interrupt"
    search = Search(name, seed, tracker.analyses, tuple(tracker.history), stopped=stopped)
    return tracker.best, search
