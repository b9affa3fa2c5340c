"""From a job to a validated result."""

import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager

import numpy as np
from threadpoolctl import threadpool_limits

from strutwork.model.errors import InputError
from strutwork.model.job import Job
from strutwork.model.progress import Progress, ProgressCallback
from strutwork.model.results import NO_SEARCH, Outcome, Search
from strutwork.model.text import listing
from strutwork.model.variants import Design
from strutwork.pipeline.crosscheck import crosscheck
from strutwork.pipeline.result import Result
from strutwork.pipeline.stability import require_stable
from strutwork.solvers.analysis.stiffness import TrussAnalysis
from strutwork.solvers.checks.assessment import assess
from strutwork.solvers.checks.exclusions import excluded_sections
from strutwork.solvers.strategy import METHODS, optimize

_ANALYSES = {"stiffness": TrussAnalysis}


def run(
    job: Job,
    *,
    method: str = "auto",
    analysis: str = "stiffness",
    seed: int = 0,
    time_limit: float | None = None,
    workers: int = 1,
    progress: ProgressCallback | None = None,
) -> Result:
    """Find the lightest design and validate it. Nothing is written until `Result.write`.

    Raises InputError for a job that cannot be run, and MechanismError for a mechanism.
    """
    _require_choice("method", method, METHODS)
    _require(seed >= 0, "the seed must be 0 or more.")
    _require(time_limit is None or time_limit > 0, "the time limit must be more than 0 seconds.")
    _require(workers >= 1, "the number of workers must be 1 or more.")
    with _computing(job, workers):
        started = time.perf_counter()
        _require_choice("analysis", analysis, _ANALYSES)
        cautions = require_stable(job)
        _require(
            job.limits.on_strength or bool(job.limits.displacements),
            f"{job.name}: limits: there are none to size the members for. "
            "Give tension, compression, code or a [[limits.displacement]].",
        )
        design, search = optimize(job, method, seed, time_limit, progress)
        # A mechanism is never delivered, whatever the search did to the structure.
        if design.job is not job:
            cautions = require_stable(design.job)
        warnings = [*job.warnings, *cautions, *excluded_sections(job, design.sections.area.max())]
        if search.stopped:
            warnings.append(
                f"The {search.stopped} ended the search early; a longer one may find better."
            )
        return _conclude(design, analysis, search, warnings, started, progress)


def analyze(
    job: Job, *, analysis: str = "stiffness", progress: ProgressCallback | None = None
) -> Result:
    """Check and validate the sizes that the job gives, without a search."""
    design = job.design
    with _computing(job, workers=1):
        started = time.perf_counter()
        _require_choice("analysis", analysis, _ANALYSES)
        warnings = [*job.warnings, *require_stable(job)]
        _require(
            not design.is_generated,
            f"{job.name}: geometry: a domain has no members to check. Use run.",
        )
        ranged = [design.names[i] for i in np.flatnonzero(design.is_ranged | design.is_open)]
        _require(
            not ranged,
            f"{job.name}: design.area: analyze needs one size for each group, but "
            f"{listing(map(repr, ranged), 4)} may vary. Give one area or section, or use run.",
        )
        search = Search(NO_SEARCH, seed=0, analyses=1)
        given = Design(job, design.sections(design.least_area))
        return _conclude(given, analysis, search, warnings, started, progress)


def _conclude(
    design: Design,
    analysis: str,
    search: Search,
    warnings: list[str],
    started: float,
    progress: ProgressCallback | None,
) -> Result:
    job, sections = design.job, design.sections
    response = _ANALYSES[analysis](job.structure, job.loading).response(sections.area)
    assessment = assess(job, sections, response)
    analyzed = time.perf_counter()
    if progress:
        progress(Progress("validate"))
    validation = crosscheck(job, sections, response, assessment)
    seconds = {
        "import": job.import_seconds,
        "optimize": analyzed - started,
        "validate": time.perf_counter() - analyzed,
    }
    all_warnings = (*warnings, *assessment.warnings)
    return Result(
        Outcome(job, sections, response, assessment, search, validation, seconds, all_warnings)
    )


@contextmanager
def _computing(job: Job, workers: int) -> Iterator[None]:
    """Caps BLAS threads, which only slow matrices this small, and turns overflow into a message."""
    try:
        with threadpool_limits(workers), np.errstate(over="raise", invalid="raise"):
            yield
    except ArithmeticError:
        raise InputError(
            f"{job.name}: the members' stiffnesses differ too much to be solved for. "
            "Check the areas and their units."
        ) from None


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise InputError(message)


def _require_choice(option: str, value: str, choices: Collection[str]) -> None:
    _require(
        value in choices,
        f"{option} {value!r} is not available in this version. Use {' or '.join(choices)}.",
    )
