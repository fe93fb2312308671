"""What a job writes and prints."""

import csv
import hashlib
import json

import pytest

import backstress as bs
from backstress.cli import main

LIFE_AT_300 = 1e6 * 1.5**-5
JOB = """
results = ["pull.csv", "bend.csv"]
mesh = "bar.inp"
life = { unit = "km", length = 10, target = 1000 }
[[region]]
material = "curve.toml"
[[region]]
name = "weld"
nodes = [32]
strength_factor = 0.8
[[event]]
loads = "road.csv"
repeats = 300
channels.FX = { field = 1, scale = 0.001 }
[[event]]
name = "=kerb, <b>left</b>"
repeats = 100
channels.moment = { field = 2, values = [300, -300] }
"""
KILOMETRES = 10 * LIFE_AT_300 * 0.8**5 / 400


def test_the_summary(job, run):
    lines = [" ".join(line.split()) for line in run(job(JOB)).stdout.splitlines()]
    assert "Life 1,079 km, or 107.9 repeats of the schedule" in lines
    assert "Target 1,000 km: met" in lines
    assert "road 300 2 75.0" in lines
    assert "32 weld 1,079 road, 75 % 3, 1, 0 surface" in lines


def test_the_json_is_the_same_printed_and_saved(job, run):
    path = job('outputs = "summary.json"', JOB.replace("1000", "2000"))
    found = json.loads(run(path, "--json").stdout)
    assert found == json.loads(path.with_name("summary.json").read_text())
    assert found["service_life"] == pytest.approx(KILOMETRES, rel=1e-3)
    assert [event["share"] for event in found["events"]] == pytest.approx([0.75, 0.25], abs=5e-3)
    assert (found["format"], found["meets_target"], found["hot_spots"][0]["node"]) == (1, False, 32)
    assert len(found["inputs"]) == 6
    for file in found["inputs"]:
        content = path.with_name(file["file"]).read_bytes()
        assert file["sha256"] == hashlib.sha256(content).hexdigest()


def test_options_write_from_the_current_folder(job, run, tmp_path):
    run(job(JOB), "-o", "life.csv", "-o", "life.vtu", "--plot", "life.png", "--report", "a.html")
    with (tmp_path / "life.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if float(row["node"]) == 32)
    found = [float(row[name]) for name in ("life [km]", "region", "share_=kerb, <b>left</b>")]
    assert found == pytest.approx([KILOMETRES, 2, 0.25], rel=2e-2)
    assert b"share_road" in (tmp_path / "life.vtu").read_bytes()
    assert (tmp_path / "life.png").read_bytes().startswith(b"\x89PNG")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert hashlib.sha256((tmp_path / "work/road.csv").read_bytes()).hexdigest() in page
    assert "<b>left</b>" not in page


def test_check_only_checks(job, run):
    path = job('outputs = "life.csv"', JOB)
    assert "ready to run" in run(path, "--check").stdout
    assert not path.with_name("life.csv").exists()


def test_a_report_without_a_mesh_has_the_estimate_and_the_warnings(job, run, tmp_path):
    path = job('kt = 3\n[[region]]\nmaterial = "guess.toml"\n[[event]]\nvalues = [1100, 0]')
    estimate = ["materials", "--family", "steel", "--ultimate", "600", "-o"]
    main([*estimate, str(path.with_name("guess.toml"))], standalone_mode=False)
    result = run(path, "--report", "a.html")
    assert "(estimated)" in result.stdout
    assert "static failure" in result.stdout
    assert "Static failure" in result.stderr
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "estimated, not measured" in page
    assert "Static failure" in page


def test_saving_never_replaces_an_input(job):
    path = job(JOB)
    with pytest.raises(bs.InputError, match="overwrite an input"):
        bs.run_job(path).save(path.with_name("road.csv"))


def test_a_node_without_a_life_leaves_the_target_in_doubt(job, run):
    path = job(JOB)
    lines = path.with_name("bend.csv").read_text().splitlines(keepends=True)
    path.with_name("bend.csv").write_text("".join(x for x in lines if not x.startswith("3,")))
    result = run(path)
    assert "No life at node" in result.stderr
    assert "in doubt" in result.stdout


def test_the_history_is_that_of_the_worst_node(job, run, tmp_path):
    run(job(JOB), "--history", "worst.csv")
    assert bs.read_channels(tmp_path / "worst.csv")["sig_xx"] == pytest.approx([300, -300] * 2)


def test_an_option_takes_only_its_own_kind_of_file(job, run):
    assert "--report: " in run(job(JOB), "--report", "a.csv", status=1).stderr


def test_the_report_of_a_map_has_an_included_file_too(job, monkeypatch):
    monkeypatch.chdir(folder := job().parent)
    (folder / "main.inp").write_text("*INCLUDE, INPUT=bar.inp\n")
    words = "map curve.toml pull.csv --mesh main.inp --loads road.csv --ignore FX --report a.html"
    main(words.split(), standalone_mode=False)
    page = (folder / "a.html").read_text(encoding="utf-8")
    assert hashlib.sha256((folder / "bar.inp").read_bytes()).hexdigest() in page


def test_a_file_that_another_includes_is_an_input_too(job, run):
    path = job(JOB.replace("bar.inp", "main.inp"))
    path.with_name("main.inp").write_text("*INCLUDE, INPUT=bar.inp\n")
    inputs = json.loads(run(path, "--check", "--json").stdout)["inputs"]
    assert {"main.inp", "bar.inp"} < {file["file"] for file in inputs}
