"""Time strutwork against peers in the same run, and print the ratios.

python benchmarks/run.py
"""

import json
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import ezdxf
import numpy as np

import strutwork
from strutwork.solvers.analysis.stiffness import TrussAnalysis
from strutwork.validation.truss import opensees_script

GRID_JOB = """
units = {{length = "m", force = "kN", mass = "kg"}}
geometry = {{file = "{file}"}}
material = {{grade = "S355"}}
supports = [{{where = {{x = 0}}, fix = "xyz"}}, {{where = {{x = {span}}}, fix = "xyz"}}]
loads = [{{force = [0, 0, -1]}}]
design = {{area = 0.01}}
"""
TIME_OPENSEES = """
import runpy, sys, time
model = runpy.run_path(sys.argv[1])
ops = model["load_opensees"]()
started = time.perf_counter()
model["analyze"](ops, {"default": 1.0})
print(time.perf_counter() - started)
"""


def draw_grid(path, bays):
    """A double-layer grid of 8 × bays² lines."""
    document = ezdxf.new(units=ezdxf.units.M)
    space = document.modelspace()
    for i, j in np.ndindex(bays + 1, bays + 1):
        top, bottom = np.array([2 * i, 2 * j, 1.5]), np.array([2 * i + 1, 2 * j + 1, 0])
        for index, step in ((i, [2, 0, 0]), (j, [0, 2, 0])):
            if index < bays:
                space.add_line(top, top + step)
            if index < bays - 1 and max(i, j) < bays:
                space.add_line(bottom, bottom + step)
        for corner in np.ndindex(2, 2) if max(i, j) < bays else ():
            space.add_line(bottom, top + 2 * np.array([*corner, 0]))
    document.saveas(path)


def best_times(*calls):
    """Interleaved, so that a busy spell of the machine hits all alike."""
    times = np.zeros((3, len(calls)))
    for repeat, index in np.ndindex(times.shape):
        started = time.perf_counter()
        calls[index]()
        times[repeat, index] = time.perf_counter() - started
    return times.min(axis=0)


def peak_memory(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure_import(folder, bays):
    drawing = folder / "grid.dxf"
    draw_grid(drawing, bays)
    readers = (lambda: strutwork.read(drawing), lambda: ezdxf.readfile(drawing))
    ours, theirs = best_times(*readers)
    memory = [peak_memory(reader) for reader in readers]
    print(
        f"Import of {8 * bays**2:,} lines: {ours / theirs:.2f} × the time ({theirs:.1f} s) and "
        f"{memory[0] / memory[1]:.2f} × the memory ({memory[1] / 1e6:.0f} MB) of ezdxf's load"
    )


def measure_analysis(folder, bays):
    drawing = folder / "grid.dxf"
    draw_grid(drawing, bays)
    (folder / "job.toml").write_text(GRID_JOB.format(file=drawing.name, span=2 * bays))
    job = strutwork.load_job(folder / "job.toml")
    sections = job.design.sections(job.design.least_area)
    (analysis,) = best_times(
        lambda: TrussAnalysis(job.structure, job.loading).response(sections.area)
    )
    (folder / "model.py").write_text(opensees_script(job, sections))
    command = [sys.executable, "-c", TIME_OPENSEES, folder / "model.py"]
    opensees = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    print(
        f"Analysis of {len(sections):,} bars: {analysis / opensees:.2f} × the validation "
        f"script's ({opensees:.2f} s)"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure_analysis(Path(scratch), 36)
        for size in (36, 112):
            measure_import(Path(scratch), size)
