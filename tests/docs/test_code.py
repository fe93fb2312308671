"""The manual's code runs, and prints what the manual shows."""

import re
import shlex
import shutil

import pytest
from click.testing import CliRunner

from backstress.cli import main

from .support import FENCE, PAGES, ROOT, blocks, read

NUMBER = re.compile(r"-?\d+(?:\.(\d+))?")
# These blocks work on measurements that the reader supplies.
SKETCHES = ("bs.fit_ratcheting(start",)


@pytest.fixture(autouse=True)
def scratch_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def assert_prints(printed, shown):
    """The same words, and numbers that differ by no more than 1 in the last digit or 0.2 %."""
    assert NUMBER.sub("#", printed) == NUMBER.sub("#", shown)
    for ours, theirs in zip(NUMBER.finditer(printed), NUMBER.finditer(shown), strict=True):
        digit = 10.0 ** -len(theirs[1] or "")
        assert float(ours[0]) == pytest.approx(float(theirs[0]), rel=2e-3, abs=1.01 * digit)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_python_blocks(page, capsys):
    text, names = read(page), {}
    for block in blocks(page, "python"):
        if any(sketch in block[2] for sketch in SKETCHES):
            continue
        lines_above = "\n" * text.count("\n", 0, block.start(2))
        exec(compile(lines_above + block[2], ROOT / page, "exec"), names)
        printed = capsys.readouterr().out
        following = FENCE.match(text, block.end() + 2)
        if following and following[1] == "text":
            assert_prints(printed, following[2])


@pytest.mark.parametrize("page", ["README.md", "docs/tutorials/tube-test.md"])
def test_commands(page, tmp_path):
    script = "".join(block[2] for block in blocks(page, "sh")).replace("\\\n", "")
    commands = [shlex.split(line) for line in re.findall(r"\bbackstress (.*)", script)]
    assert commands
    for arguments in commands:
        result = CliRunner().invoke(main, arguments)
        assert (result.exit_code, result.stderr) == (0, "")
        assert (tmp_path / arguments[arguments.index("--plot") + 1]).stat().st_size


def test_the_durability_tutorial_shows_what_its_job_prints():
    page = "docs/tutorials/durability.md"
    *looks, run = (line for block in blocks(page, "sh") for line in block[2].splitlines())
    for line in (*looks, run):
        result = CliRunner().invoke(main, shlex.split(line)[1:])
        assert (result.exit_code, result.stderr) == (0, "")
    (shown,) = blocks(page, "text")
    texts = (re.sub(r"(?<=\d),(?=\d)", "", text) for text in (result.stdout, shown[2]))
    assert_prints(*texts)
