"""The example job, and the jobs that the manual shows."""

import re
from pathlib import Path

import backstress as bs

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def test_the_tutorial_shows_the_example_as_it_is():
    example = (ROOT / "examples/arm/job.toml").read_text(encoding="utf-8")
    assert blocks("tutorials/durability.md", "toml") == [example]


def test_the_references_job_without_a_mesh_runs(job):
    (text,) = (block for block in blocks("reference/jobs.md", "toml") if "kt = " in block)
    assert 0 < bs.run_job(job(text, start="")).life[0] < float("inf")
