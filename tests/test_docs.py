"""The manual's commands, programs and job files run, and its links lead somewhere."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import strutwork

from support import command

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(sh|python|toml)\n(.*?)^```", page.read_text("utf-8"))


def run_commands(text):
    """Those that install are what .ci/run does."""
    for line in text.replace("\\\n", " ").splitlines():
        for part in line.split(" && ") if "venv" not in line else ():
            match shlex.split(part, comments=True):
                case ["strutwork", *arguments]:
                    result = command(*arguments)
                    assert result.exit_code == 0, (part, result.output)
                case ["python", *arguments]:
                    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
                case ["cd", folder]:
                    os.chdir(folder)
                case words:
                    assert not words, f"no way to test {part!r}"


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_its_examples_run_in_order(tmp_path, monkeypatch, page):
    """A job that starts with its file's name in a comment is saved under that name."""
    monkeypatch.chdir(tmp_path)
    for language, text in blocks(page):
        if language == "sh":
            run_commands(text)
        elif language == "python":
            exec(text, {})
        elif name := re.match(r"# (\S+\.toml)\n", text):
            Path(name[1]).write_text(text, "utf-8")
        elif text.startswith("format = 1"):
            Path("whole.toml").write_text(text, "utf-8")
            strutwork.load_job("whole.toml")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8")):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            anchors = [re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings]
            assert anchor in anchors, link
