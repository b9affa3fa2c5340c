"""Time the same study on one worker and on two, from the command's start to its end.

python benchmarks/studies.py
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import strutwork

JOB = Path(strutwork.__file__).parent / "examples" / "72bar.toml"
OPTIONS = ("--methods", "ga,islands,jaya,pso", "--seeds", "10", "--quiet")


def timed_study(workers):
    """Its seconds, and the mass of every run."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "strutwork", "study", JOB, *OPTIONS, "-o", folder]
        started = time.perf_counter()
        subprocess.run([*command, "--workers", str(workers)], check=True, capture_output=True)
        seconds = time.perf_counter() - started
        with Path(folder, "runs.csv").open() as file:
            return seconds, [run["mass"] for run in csv.DictReader(file)]


if __name__ == "__main__":
    (one, masses), (two, same_masses) = timed_study(1), timed_study(2)
    assert masses == same_masses
    print(
        f"A study of {len(masses)} runs: {one:.1f} s on one worker and {two:.1f} s on two, "
        f"{one / two:.2f} × as fast, with the same designs"
    )
