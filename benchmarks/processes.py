"""Run a process to its end, and take its time and peak memory. For Linux and macOS.

Nothing heavy is imported here, since a child starts out with its parent's peak memory.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

HERE = Path(__file__).parent
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def python(*arguments):
    """`megabytes` is the peak of the process or of any that it waited for, whichever is more."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        command, started = [sys.executable, *map(str, arguments)], time.perf_counter()
        child = subprocess.Popen(
            command, stdout=output, stderr=errors, env=os.environ | _ONE_THREAD
        )
        _, status, usage = os.wait4(child.pid, 0)
        wall, child.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode:
            raise ChildProcessError(f"{command} failed:\n{output.read()}{errors.read()}")
        return SimpleNamespace(
            wall=wall,
            processor=usage.ru_utime + usage.ru_stime,
            megabytes=usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024),
            output=output.read(),
        )


def side(name, *arguments):
    """A function of sides.py. What it returns is added to the measurements."""
    done = python(HERE / "sides.py", name, json.dumps(arguments, default=str))
    return SimpleNamespace(**vars(done), **json.loads(done.output.splitlines()[-1]))
