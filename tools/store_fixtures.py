"""Store a job, its result.json and its design.dxf for each kind, as this release writes them.

python tools/store_fixtures.py tests/format_1

A folder that exists is left alone: what a release wrote must never change.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import strutwork
from strutwork.pipeline.examples import write_example

EXAMPLES = {
    "truss": "10bar-42",
    "frame": "portal-frame",
    "tensegrity": "tensegrity-prism",
    "membrane": "bracket-plate",
    "slab": "waffle-slab",
}

for kind, example in EXAMPLES.items():
    folder = Path(sys.argv[1], kind)
    if folder.exists():
        continue
    job = write_example(example, folder)
    # So that the cables are stored too.
    job.write_text(
        job.read_text("utf-8").replace('arrangement = "none"', 'arrangement = "both"'), "utf-8"
    )
    with tempfile.TemporaryDirectory() as scratch:
        strutwork.run(strutwork.load_job(job)).write(scratch)
        for name in ("result.json", "design.dxf"):
            shutil.copy(Path(scratch, name), folder)
