"""auto against islands on tapered portal frames: mass, and processor time in the same run.

python benchmarks/frames.py
"""

import tempfile
import time
from pathlib import Path

import strutwork
from strutwork.pipeline.examples import write_example

CHANGES = {
    "The example": {},
    "30 m span, fixed bases": {"span = 20": "span = 30", '"pinned"': '"fixed"'},
    "14 m span, both cables": {"span = 20": "span = 14", '= "none"': '= "both"'},
    "Not symmetric, 8 m eaves": {"eaves = 6": "eaves = 8", "symmetric = true": "symmetric = false"},
}


def timed(job, method):
    times = {}

    def progress(state):
        times.setdefault(state.stage, time.process_time())

    started = time.process_time()
    result = strutwork.run(job, method=method, progress=progress)
    return result, times["validate"] - started


def main():
    print("| Frame | auto, kg | islands, kg | auto, s | islands, s | Time ratio |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = write_example("portal-frame", Path(folder))
        original = path.read_text("utf-8")
        strutwork.run(strutwork.load_job(path), time_limit=0.1)  # Imports count for neither.
        for name, changes in CHANGES.items():
            text = original
            for old, new in changes.items():
                text = text.replace(old, new)
            path.write_text(text, "utf-8")
            job = strutwork.load_job(path)
            (auto, quick), (islands, slow) = timed(job, "auto"), timed(job, "islands")
            masses = [
                f"{r.mass:,.1f}" if r.status == "verified" else r.status for r in (auto, islands)
            ]
            print(
                f"| {name} | {' | '.join(masses)} | {quick:.1f} | {slow:.1f} | {quick / slow:.2f} |"
            )


if __name__ == "__main__":
    main()
