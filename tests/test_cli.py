import json
import subprocess
import sys

import pytest
from matplotlib.image import imread

import strutwork

from support import bracket, command, girder, save_job


def test_the_tower_example_from_a_new_process(tmp_path):
    def call(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "strutwork", *arguments],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=True,
        )

    call("example", "tower", "-o", "t")
    run = call("run", "t/job.toml")
    assert "verified" in run.stdout.splitlines()[0]
    assert "Optimizing" in run.stderr
    assert "Optimizing" not in run.stdout
    assert json.loads((tmp_path / "job-results" / "result.json").read_text())["mass"] > 0


def test_help_loads_no_heavy_library():
    code = "import sys, strutwork.cli; sys.exit(bool({'numpy', 'pydantic'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_every_listed_example_loads(tmp_path):
    names = [line.split()[0] for line in command("example").stdout.splitlines()]
    assert "tower" in names
    for name in names:
        assert command("example", name, "-o", tmp_path / name).exit_code == 0
        assert strutwork.load_job(tmp_path / name / "job.toml").title


def test_an_example_never_replaces_an_edited_job(tmp_path):
    (tmp_path / "job.toml").write_text("mine")
    assert command("example", "tower", "-o", tmp_path).exit_code == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_impossible_limits_exit_1_and_say_which(tmp_path):
    data = bracket(limits={"displacement": [{"limit": 1e-4}]}, design={"area": [1e-5, 1e-3]})
    run = command("run", save_job(tmp_path, data), "-o", tmp_path, "--quiet")
    assert run.exit_code == 1
    assert "displacement at joint 3 along y in 'hoist': 31.5 × its limit" in run.stdout
    assert "Optimizing" not in run.stderr
    assert "Broken limits" in (tmp_path / "report.html").read_text("utf-8")


def test_a_mechanism_is_named_and_drawn_and_earlier_results_stay(tmp_path):
    data = girder(2)
    command("analyze", save_job(tmp_path, data), "-o", tmp_path)
    earlier = (tmp_path / "result.json").read_bytes()
    data["geometry"]["members"].remove([4, 5])
    run = command("run", save_job(tmp_path, data), "-o", tmp_path)
    assert run.exit_code == 2
    assert "joints 5 at (2, 0), 6 at (2, 1) can move" in run.stderr
    picture = imread(tmp_path / "mechanism.png")
    assert ((picture[..., 0] > 0.8) & (picture[..., 1] < 0.2)).any()
    assert (tmp_path / "result.json").read_bytes() == earlier


@pytest.mark.parametrize(
    ("arguments", "changes", "message"),
    [
        ("run gone.toml", {}, "does not exist"),
        ("run .", {}, "cannot be read"),
        ("run job.toml", {"titel": "a"}, "Did you mean 'title'?"),
        ("run job.toml", {"limits": None}, "none to size the members for"),
        ("run job.toml --method magic", {}, "Use auto"),
        ("run job.toml --analysis magic", {}, "Use stiffness"),
        ("run job.toml --time-limit nan", {}, "more than 0 seconds"),
        ("run job.toml --seed -1", {}, "0 or more"),
        ("run job.toml -o job.toml/out", {}, "is a file"),
        ("analyze job.toml", {"design": {"area": [1, 2]}}, "one size for each group"),
        ("example bridge", {}, "no example 'bridge'"),
    ],
)
def test_bad_input_exits_2_with_one_message(tmp_path, monkeypatch, arguments, changes, message):
    monkeypatch.chdir(tmp_path)
    save_job(tmp_path, bracket(**changes))
    run = command(*arguments.split())
    assert (run.exit_code, run.stdout, len(run.stderr.splitlines())) == (2, "", 1)
    assert message in run.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["job.toml"]
