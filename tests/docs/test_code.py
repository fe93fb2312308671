"""The manual's code runs, and prints what the manual shows."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import backstress as bs
from backstress.cli import main

from ..embedding.support import needs_library
from .support import FENCE, PAGES, ROOT, blocks, read

NUMBER = re.compile(r"-?\d+(?:\.(\d+))?")
# These blocks work on measurements that the reader supplies.
SKETCHES = ("bs.fit_ratcheting(start",)
# The commands of other pages name files that the reader supplies.
WITH_COMMANDS = ["README.md", *(page for page in PAGES if page.startswith("docs/tutorials/"))]
COMPILES = "\ncc "
OUTPUT_OPTIONS = ("-o", "--plot", "--report")


@pytest.fixture(autouse=True)
def scratch_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def paragraphs(text):
    """By their words, without the numbers, the separators of thousands and the alignment."""
    plain = re.sub(r"(?<=\d),(?=\d)", "", text).strip().split("\n\n")
    return {" ".join(NUMBER.sub("#", each).split()): each for each in plain}


def assert_prints(printed, shown):
    """Each paragraph shown is printed, with its numbers within 1 in the last digit or 0.2 %."""
    found = paragraphs(printed)
    for words, paragraph in paragraphs(shown).items():
        assert words in found, printed
        pairs = zip(NUMBER.finditer(found[words]), NUMBER.finditer(paragraph), strict=True)
        for ours, theirs in pairs:
            digit = 10.0 ** -len(theirs[1] or "")
            expected = pytest.approx(float(theirs[0]), rel=2e-3, abs=1.01 * digit)
            assert float(ours[0]) == expected, printed


def output_shown(block):
    following = FENCE.match(block.string, block.end() + 2)
    return following[2] if following and following[1] == "text" else None


def run_commands(script):
    """Run each call of backstress, check the files that it writes, and return the last output."""
    printed = ""
    for line in re.findall(r"\bbackstress (.*)", script.replace("\\\n", "")):
        arguments = shlex.split(line)
        result = CliRunner().invoke(main, arguments)
        assert (result.exit_code, result.stderr) == (0, ""), line
        for option in set(OUTPUT_OPTIONS) & set(arguments):
            assert Path(arguments[arguments.index(option) + 1]).stat().st_size
        printed = result.stdout
    return printed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page in WITH_COMMANDS or blocks(page, "python")]
)
def test_page(page, capsys):
    text, names = read(page), {}
    for block in FENCE.finditer(text):
        language, code = block.groups()
        if language == "python" and not any(sketch in code for sketch in SKETCHES):
            lines_above = "\n" * text.count("\n", 0, block.start(2))
            exec(compile(lines_above + code, ROOT / page, "exec"), names)
            printed = capsys.readouterr().out
        elif language == "sh" and page in WITH_COMMANDS and COMPILES not in code:
            printed = run_commands(code)
        else:
            continue
        if shown := output_shown(block):
            assert_prints(printed, shown)


@needs_library
@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="needs cc on Linux")
def test_the_solver_tutorials_c_program():
    page = "docs/tutorials/solver.md"
    (program,) = blocks(page, "c")
    (script,) = (block for block in blocks(page, "sh") if COMPILES in block[2])
    Path("point.c").write_text(program[2], encoding="utf-8")
    command = f'backstress() {{ {shlex.quote(sys.executable)} -m backstress "$@"; }}\n'
    environment = os.environ | {"PYTHONPATH": str(Path(bs.__file__).parents[1])}
    printed = subprocess.check_output(
        ["sh", "-ec", command + script[2]], env=environment, text=True
    )
    assert_prints(printed.splitlines()[-1], output_shown(script))
