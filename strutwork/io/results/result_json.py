"""result.json, format 1."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from strutwork.io.results.schedule import member_rows
from strutwork.model.results import Outcome, Validation

FORMAT = 1


def write(outcome: Outcome, path: Path) -> None:
    """A line per top-level key, and one per entry of the long lists."""
    encode = json.JSONEncoder(allow_nan=False).encode
    entries = []
    for key, value in as_dict(outcome).items():
        if isinstance(value, list) and value:
            text = "[\n    " + ",\n    ".join(map(encode, value)) + "\n  ]"
        else:
            text = encode(value)
        entries.append(f"  {encode(key)}: {text}")
    path.write_text("{\n" + ",\n".join(entries) + "\n}\n", encoding="ascii")


def as_dict(outcome: Outcome) -> dict[str, Any]:
    job, search, response = outcome.job, outcome.search, outcome.response
    structure, units, space = job.structure, job.units, job.structure.space
    log = structure.geometry.log
    return {
        "format": FORMAT,
        "status": outcome.status,
        "title": job.title,
        "kind": structure.kind,
        "units": {"length": units.length.name, "force": units.force.name, "mass": units.mass.name},
        "mass": outcome.mass,
        "utilization": outcome.assessment.utilization,
        "optimality": search.optimality,
        "lower_bound": search.lower_bound,
        "method": search.method,
        "seed": search.seed,
        "analyses": search.analyses,
        "stopped": search.stopped,
        "removed": search.removed,
        "seconds": {stage: round(time, 4) for stage, time in outcome.seconds.items()},
        "validation": _validation(outcome.validation),
        "violations": [asdict(violation) for violation in outcome.assessment.violations],
        "warnings": list(outcome.warnings),
        "import": {"repairs": dict(log.repairs), "skipped": dict(log.skipped)},
        "space": {
            "names": list(space.names),
            "axes": space.axes.tolist(),
            "origin": (space.origin + 0.0).tolist(),
        },
        "nodes": [
            {"id": id_, "xyz": xyz}
            for id_, xyz in zip(
                structure.geometry.joint_ids.tolist(), structure.coordinates.tolist(), strict=True
            )
        ],
        "members": [
            {
                "id": row.id,
                "nodes": list(row.joints),
                "group": row.group,
                "area": row.area,
                "section": row.section or None,
                "length": row.length,
                "utilization": row.utilization,
                "governing": row.governing,
                "case": row.case,
            }
            for row in member_rows(outcome)
        ],
        "cases": {
            combination.name: {
                "displacements": response.displacements[index].tolist(),
                "axial": response.axial[index].tolist(),
                "reactions": response.reactions[index].tolist(),
            }
            for index, combination in enumerate(job.loading.combinations)
        },
    }


def _validation(validation: Validation) -> dict[str, Any]:
    errors = validation.errors or {}
    return {
        "engine": validation.engine,
        "passed": validation.passed,
        **{f"{q}_error": errors.get(q) for q in ("displacement", "force", "reaction", "mass")},
        "tolerance": validation.tolerance,
        "utilization": validation.utilization,
        "failure": validation.failure,
    }
