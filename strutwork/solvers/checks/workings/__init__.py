"""The governing check of each group of bars, written out from the values that the check used."""

from collections.abc import Callable

import numpy as np

from strutwork.model.job import Job
from strutwork.model.results import MemberChecks
from strutwork.model.sections import Sections
from strutwork.solvers.checks.bars import Bars
from strutwork.solvers.checks.workings.aisc import Aisc360, Asd1989
from strutwork.solvers.checks.workings.case import Case
from strutwork.solvers.checks.workings.eurocode import Eurocode
from strutwork.solvers.checks.workings.paper import Paper

Writer = Callable[[Paper, Case], None]


def workings(job: Job, sections: Sections, checks: MemberChecks) -> dict[int, tuple[str, ...]]:
    """The lines for the first of the most used members of each group, by its row."""
    bars = Bars(sections, job.structure.lengths, job.structure.material, job.limits)
    writers: dict[str, Writer] = {"stress limit": _stress_limit, "K L / r limit": _slenderness}
    of_code = _CODES[job.limits.code](bars) if job.limits.code else _stress_limit
    order = np.argsort(-checks.utilization, kind="stable")
    _, first = np.unique(job.design.group_of[order], return_index=True)
    forces, found = np.abs(checks.stress) * sections.area, {}
    for row in order[first].tolist():
        if (name := checks.governing[row]) != "none":
            paper = Paper(job.units)
            case = Case(bars, row, name, forces[row], checks.allowed[row], checks.utilization[row])
            writers.get(checks.clause[row], of_code)(paper, case)
            found[row] = tuple(paper.lines)
        elif job.limits.on_strength:
            found[row] = ("No member carries a force that a limit applies to.",)
    return found


def _stress_limit(paper: Paper, case: Case) -> None:
    case.stress(paper, "σ")
    paper.know("σlim", case.allowed, "stress")
    paper.conclude("{σ} / {σlim}", case.utilization, f"the job's limit in {case.check}")


def _slenderness(paper: Paper, case: Case) -> None:
    case.slenderness(paper)
    paper.know("λlim", case.bars.limits.slenderness[case.row])
    paper.conclude("{λ} / {λlim}", case.utilization, "the job's limit")


def _euler(paper: Paper, case: Case) -> None:
    case.slenderness(paper)
    paper.know("E", case.bars.material.elastic_modulus, "stress")
    paper.step("σcr", "π² × {E} / {λ}²", case.allowed, "stress", "no safety factor")
    case.stress(paper, "σ")
    paper.conclude("{σ} / {σcr}", case.utilization)


_CODES: dict[str, Callable[[Bars], Writer]] = {
    "euler": lambda _: _euler,
    "AISC-ASD-1989": Asd1989,
    "AISC-360": Aisc360,
    "EN1993-1-1": Eurocode,
}
