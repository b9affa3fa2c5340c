"""Have OpenSees analyze the design, compare, and check the limits again on its numbers."""

from strutwork.model.job import Job
from strutwork.model.results import Assessment, Response, Validation
from strutwork.model.sections import Sections
from strutwork.solvers.checks.assessment import assess
from strutwork.validation.comparison import TOLERANCES, relative_errors
from strutwork.validation.runner import EngineFailure, run_script
from strutwork.validation.script import opensees_script


def crosscheck(job: Job, sections: Sections, response: Response, ours: Assessment) -> Validation:
    script, tolerance = opensees_script(job, sections), TOLERANCES[job.structure.kind]
    try:
        answer = run_script(script, job)
    except EngineFailure as error:
        return Validation(script, tolerance, failure=str(error))

    mass = job.structure.mass(sections.area)
    errors = relative_errors(response, mass, answer)
    theirs = assess(job, sections, answer.response)
    failure = None
    if apart := [f"{name} by {e:.2g}" for name, e in errors.items() if not e <= tolerance]:
        failure = f"OpenSees differs in {', '.join(apart)}, where {tolerance:g} is allowed."
    elif ours.passed and not theirs.passed:
        failure = f"On OpenSees's numbers a limit is broken: {theirs.violations[0]}."
    return Validation(script, tolerance, answer.engine, errors, theirs.utilization, failure)
