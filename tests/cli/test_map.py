import json
from pathlib import Path

import matplotlib.image
import meshio
import numpy as np
import pandas as pd
import pytest

import backstress as bs

EXAMPLE = Path(__file__).parents[2] / "examples" / "shaft"
STEEL = EXAMPLE / "steel.toml"
HEADER = "node,x,y,z,SX,SY,SZ,SXY,SYZ,SXZ"
ROWS = ["10,0,0,0,1,0,0,0,0,0", "20,1,0,0,4,0,0,0,1,0", "30,2,1,0,0,0,0,0,0,0"]


@pytest.fixture
def job(tmp_path):
    (tmp_path / "pull.csv").write_text("\n".join([HEADER, *ROWS]))
    (tmp_path / "loads.csv").write_text("time [s],force [kN]\n0,100\n1,-50\n")
    return ["map", STEEL, "pull.csv", "--loads", "loads.csv"]


def test_the_example_goes_to_a_life_map_in_one_command(run):
    outputs = ["-o", "life.vtu", "-o", "life.csv", "--plot", "life.png", "--history", "worst.csv"]
    inputs = [STEEL, EXAMPLE / "shaft.frd", "--loads", EXAMPLE / "loads.csv"]
    result = run("map", *inputs, *outputs, "--json")
    assert not result.stderr
    summary = json.loads(result.stdout)
    assert summary["cases"] == {"bending [N m]": "step1", "torsion [N m]": "step2"}
    worst = summary["worst"][0]
    # The root of the groove, near the fibre that bends most.
    assert np.hypot(*worst["point"][:2]) == pytest.approx(10)
    assert abs(worst["point"][0]) > 9
    assert worst["point"][2] == 0
    assert worst["surface"]
    # Bending loads the two sides of the groove almost alike.
    first, second, third = summary["hot_spots"][:3]
    assert first == worst
    assert second["point"] == pytest.approx(np.negative(worst["point"]))
    assert third["life"] > 1000 * worst["life"]

    mesh, table = meshio.read("life.vtu"), pd.read_csv("life.csv")
    assert len(mesh.cells_dict["hexahedron20"]) == 768
    for name in ("node", "life", "damage", "moi", "peak_plastic_strain", "surface", "failed"):
        np.testing.assert_allclose(mesh.point_data[name], table[name])
    np.testing.assert_allclose(mesh.point_data["plane"], table.filter(like="plane_"))
    np.testing.assert_allclose(mesh.points, table[["x", "y", "z"]])
    assert table["life"].min() == pytest.approx(worst["life"])
    assert 10 ** mesh.point_data["log10_life"].min() == pytest.approx(worst["life"])
    assert len(pd.read_csv("worst.csv")) == 48
    red, _, blue, _ = matplotlib.image.imread("life.png").T
    assert np.mean(red > blue + 0.2) > 0.02


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ([], {}),
        (["--model", "swt", "--rule", "glinka"], {"model": "swt", "rule": "glinka"}),
        (["--rule", "best-estimate"], {"rule": "best-estimate"}),
        (["--once", "--tol", 1e-5, "--threads", 1], {"periodic": False, "tol": 1e-5}),
    ],
)
def test_the_table_has_the_lives_of_the_library(run, job, words, options):
    run(*job, *words, "-o", "life.csv")
    stress = [[1, 0, 0, 0, 0, 0], [4, 0, 0, 0, 0, 1], [0] * 6]
    lives = bs.life_map(bs.Material.load(STEEL), stress, [100, -50], **options).life
    table = pd.read_csv("life.csv")
    assert table["node"].tolist() == [10, 20, 30]
    np.testing.assert_allclose(table["life"], lives, rtol=1e-12)


def test_the_summary_lists_the_worst_nodes_by_their_numbers(run, job):
    lines = run(*job, "--worst", 3, "--plot", "life.svg", "-o", "life.vtu").stdout.splitlines()
    assert "force [kN] on stress" in lines[1]
    assert [line.split()[0] for line in lines[-3:]] == ["20", "10", "30"]
    assert "infinite" in lines[-1]
    assert json.loads(run(*job, "--json").stdout)["worst"][-1]["life"] is None


def test_the_summary_lists_hot_spots_and_counts_the_nodes_that_miss_the_target(run, job):
    lines = run(*job, "--target", 1e6).stdout.splitlines()
    assert "missed at 1 of the nodes" in lines[3]
    assert [line.split()[0] for line in lines[-3:]] == ["Hot", "20", "10"]


def test_one_nodes_history_needs_no_whole_map(run, job):
    summary = json.loads(run(*job, "--node", 10, "--history", "node.csv", "--json").stdout)
    assert (summary["nodes"], summary["node"]["node"]) == (1, 10)
    history = pd.read_csv("node.csv")
    np.testing.assert_allclose(history["sig_xx"], [100, -50])
    np.testing.assert_allclose(history["eps_xx"], history["sig_xx"] / 210000)


def test_failed_nodes_are_flagged_and_the_rest_go_on(run, refusal, job):
    Path("pull.csv").write_text("\n".join([HEADER, *ROWS, "40,3,0,0,1e6,0,0,0,0,0"]))
    Path("weld.csv").write_text("\n".join([HEADER, *ROWS[1:], "40,3,0,0,0,0,0,0,0,0"]))
    both = [*job, "weld.csv", "--static", "weld"]
    result = run(*both, "-o", "life.csv", "--plot", "life.png")
    assert "Failed at node 10. Its stress" in result.stderr
    assert "Failed at node 40. Its strain would pass" in result.stderr
    table = pd.read_csv("life.csv")
    assert table["failed"].tolist() == [1, 0, 0, 2]
    assert table["life"].isna().tolist() == [True, False, False, False]
    assert table["life"][3] == 0
    assert "node 40" in refusal(*both, "--node", 40, "--history", "node.csv")


def test_a_checkpoint_resumes_and_refuses_other_inputs(run, refusal, job):
    job += ["--checkpoint", "kept", "--chunk-size", 1]
    first = run(*job, "--json").stdout
    max(Path("kept").glob("*.npz")).unlink()
    assert run(*job, "--json").stdout == first
    assert "other inputs" in refusal(*job, "--stress-scale", 2)


def test_a_cluster_gives_the_same_map(run, job):
    from distributed import LocalCluster

    settings = {
        "host": "127.0.0.1",
        "protocol": "tcp",
        "dashboard_address": None,
        "worker_dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=1, processes=False, **settings) as cluster:
        remote = run(*job, "--json", "--scheduler", cluster.scheduler_address)
    assert remote.stdout == run(*job, "--json").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "life.xlsx"], ".vtu or .csv"),
        (["-o", "pull.csv"], "overwrite an input"),
        (["-o", "a.csv", "--history", "a.csv"], "overwrite another output"),
        (["--node", 11], "no node 11"),
        (["--target", "nan"], "target life"),
        (["--static", 1], "besides the static one"),
        (["--pressure", 5], "there is none"),
        (["--stress-scale", "nan"], "above zero"),
        (["missing.frd"], "missing.frd"),
    ],
)
def test_slips_are_refused_in_a_line(refusal, job, words, message):
    assert message in refusal(*job, *words)


def test_a_picture_needs_coordinates(refusal, job):
    Path("pull.csv").write_text("sxx,syy,sxy\n1,0,0\n")
    assert "--mesh" in refusal(*job, "--plot", "life.png")
    assert "--mesh" in refusal(*job, "-o", "life.vtu")


def test_stresses_in_pascals_are_noticed(refusal, job):
    Path("pull.csv").write_text("sxx,syy,sxy\n1e6,0,0\n")
    assert "--stress-scale" in refusal(*job, "-o", "life.csv")
    assert not Path("life.csv").exists()


def test_the_loads_take_the_options_of_other_tables(run, refusal, job):
    run(*job, "-o", "clean.csv")
    Path("loads.csv").write_text("note;n\n1;2\n\nCh 1;Ch 2\n100,000;7\n-50,000;7\n")
    options = ["--table", 2, "--decimal", "comma", "--column", "Ch 1=force", "--ignore", "Ch 2"]
    result = run(*job, *options, "--case", "force=1", "-o", "life.csv")
    assert not result.stderr
    assert Path("life.csv").read_text() == Path("clean.csv").read_text()
    assert "--loads" in refusal(*job[:3], "--sequence", "elastic", "--table", 2, status=2)


def test_screened_nodes_are_marked_in_the_files_and_the_summary(run, job):
    every = json.loads(run(*job, "--exhaustive", "--json").stdout)
    outputs = ["--screen", "100", "-o", "life.csv", "-o", "life.vtu"]
    summary = json.loads(run(*job, *outputs, "--json").stdout)
    assert (every["screened"], summary["screened"]) == (0, 2)
    assert summary["worst"][0]["life"] == pytest.approx(every["worst"][0]["life"], rel=0.01)
    assert summary["worst"][1]["life"] < every["worst"][1]["life"]
    assert pd.read_csv("life.csv")["screened"].tolist() == [1, 0, 1]
    assert meshio.read("life.vtu").point_data["screened"].tolist() == [1, 0, 1]
    assert "2 screened" in run(*job, "--screen", "100").stdout
