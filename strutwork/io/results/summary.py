"""The result in a few lines of plain text."""

import math
from collections import Counter
from decimal import ROUND_FLOOR, Context

from strutwork.io.results.schedule import utilization_text
from strutwork.model.results import NO_SEARCH, Outcome, Search
from strutwork.model.text import count, listing, number, one_line

_VIOLATIONS_SHOWN = 5


def summarize(outcome: Outcome) -> str:
    job, assessment, validation = outcome.job, outcome.assessment, outcome.validation
    rows = [
        ("Mass", f"{number(outcome.mass, 6)} {job.units.mass.name}"),
        ("Optimality", describe_optimality(outcome)),
        ("Model", describe_model(outcome)),
        ("Search", describe_search(outcome.search)),
    ]
    if repairs := job.structure.geometry.log.repairs:
        rows.insert(3, ("Drawing", listing(f"{name}: {times}" for name, times in repairs.items())))
    usage = [f"strength {utilization_text(assessment.members.utilization.max())}"]
    if assessment.displacements:
        worst = max(check.utilization for check in assessment.displacements)
        usage.append(f"displacement {utilization_text(worst)}")
    rows.append(
        ("Utilization", ", ".join(usage[0 if job.limits.on_strength else 1 :]) or "no limits")
    )
    if validation.errors is None:
        rows.append(("OpenSees", f"not confirmed. {validation.failure}"))
    else:
        agreement = f"agrees to {max(validation.errors.values()):.0e}"
        rows.append(
            ("OpenSees", f"{validation.engine} {agreement if validation.passed else 'disagrees'}")
        )

    violations = assessment.violations
    rows += [("Broken", str(violation)) for violation in violations[:_VIOLATIONS_SHOWN]]
    if rest := Counter(violation.check for violation in violations[_VIOLATIONS_SHOWN:]):
        rows.append(("Broken", "also " + listing(f"{n} × {check}" for check, n in rest.items())))
    if violations:
        rows.append(("Remedy", "allow larger areas, relax these limits, or stiffen the structure"))
    lines = [f"{job.title}: {outcome.status}. {outcome.verdict}"]
    lines += [f"  {label:<12}{text}" for label, text in rows if text]
    return "\n".join(map(one_line, lines))


def describe_model(outcome: Outcome) -> str:
    job, structure = outcome.job, outcome.job.structure
    return (
        f"{structure.kind} in {structure.space.description}, "
        f"{count(len(structure.held), 'joint')}, {count(len(structure.lengths), 'member')}, "
        f"{count(len(job.design.names), 'group')}, {count(len(job.loading.combinations), 'case')}"
    )


def describe_search(search: Search) -> str:
    if search.method == NO_SEARCH:
        return "none, the sizes were given"
    effort = f"{search.method}, {count(search.analyses, 'analysis', 'analyses')}"
    if search.stopped:
        effort += f", ended by the {search.stopped}"
    return effort + (f"; {count(search.removed, 'member')} removed" if search.removed else "")


def describe_optimality(outcome: Outcome) -> str:
    """Empty where there was no search, or no design that meets the limits."""
    search, bound = outcome.search, outcome.search.lower_bound
    if not search.history:
        return ""
    if search.optimality == "proven":
        return "proven: no lighter design exists among the given choices"
    if bound is None:
        return "local: the lightest found, with no proof that none is lighter"
    # Rounded away from the design, so that the printed claims are true too.
    gap = math.ceil(1e4 * (1 - bound / outcome.mass)) / 100
    floor = float(Context(prec=6, rounding=ROUND_FLOOR).create_decimal(bound))
    unit = outcome.job.units.mass.name
    return f"bounded: no design is lighter than {number(floor, 6)} {unit}, a gap of {gap:g}%"
