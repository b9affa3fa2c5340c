"""Run a script in a process of its own, since OpenSees may crash or end the interpreter."""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from strutwork.model.job import Job
from strutwork.model.results import Response
from strutwork.model.text import one_line

TIME_LIMIT = 600.0  # s


class EngineFailure(Exception):
    """OpenSees gave no usable answer."""


@dataclass(frozen=True, eq=False)
class Answer:
    engine: str
    mass: float
    response: Response


def run_script(script: str, job: Job) -> Answer:
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            source, results = Path(folder, "opensees_model.py"), Path(folder, "results.json")
            source.write_text(script, encoding="utf-8")
            process = subprocess.run(
                [sys.executable, source, results],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=TIME_LIMIT,
                check=False,
            )
            if process.returncode != 0 or not results.exists():
                raise EngineFailure(_diagnose(process))
            return _parse(results.read_text(encoding="utf-8"), job)
    except subprocess.TimeoutExpired:
        raise EngineFailure(f"OpenSees did not finish within {TIME_LIMIT:g} s.") from None
    except OSError as error:
        raise EngineFailure(f"OpenSees could not be started: {error}.") from None


def _diagnose(process: subprocess.CompletedProcess[bytes]) -> str:
    output = process.stderr.decode(errors="replace")
    lines = [line for line in output.splitlines() if line.strip() and "Terminating" not in line]
    said = f" It said: {one_line(lines[-1])[:300]}" if lines else ""
    if "in load_opensees" in output:
        return f"OpenSeesPy could not be loaded; install it with `pip install openseespy`.{said}"
    return f"OpenSees stopped without results (exit code {process.returncode}).{said}"


def _parse(text: str, job: Job) -> Answer:
    names = [combination.name for combination in job.loading.combinations]
    by_joint = (len(names), *job.structure.held.shape)
    shapes = {
        "displacements": by_joint,
        "axial": (len(names), len(job.structure.lengths)),
        "reactions": by_joint,
    }
    try:
        data = json.loads(text)
        arrays = {key: np.array([data["cases"][n][key] for n in names], float) for key in shapes}
        answer = Answer(str(data["engine"]), float(data["mass"]), Response(**arrays))
    except (ValueError, KeyError, TypeError):
        raise EngineFailure("OpenSees gave results that cannot be read.") from None
    if any(arrays[key].shape != shape for key, shape in shapes.items()):
        raise EngineFailure("OpenSees gave results for other joints or members than the model's.")
    if not all(np.isfinite(values).all() for values in (np.array(answer.mass), *arrays.values())):
        raise EngineFailure("OpenSees gave results that are not finite.")
    return answer
