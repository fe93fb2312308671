import json
from pathlib import Path

import numpy as np
import pytest

import backstress as bs

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"


def write(text, name="history.csv"):
    Path(name).write_text(text)
    return name


def read(path):
    return np.genfromtxt(path, delimiter=",", names=True)


@pytest.mark.parametrize("case", ["delobelle-plane-strain", "tanaka-tube-circles"])
def test_the_output_is_the_reference_solution(run, case):
    folder = CASES / case
    run("simulate", folder / "material.toml", folder / "history.csv", "-o", "o.csv", "--tol", 1e-8)
    actual, expected = read("o.csv"), read(folder / "expected.csv")
    names = expected.dtype.names
    assert actual.dtype.names == names
    for group in (names[:6], names[6:12], ["p"], ["f_np"]):
        peak = max(np.abs(expected[name]).max() for name in group)
        for name in group:
            np.testing.assert_allclose(actual[name], expected[name], rtol=0, atol=1e-5 * peak)


def test_the_output_loses_no_digit(run):
    run("simulate", "316L", write("eps_xx\n0.004\n-0.003\n"), "-o", "out.csv")
    response = bs.simulate(bs.Material.load("316L"), eps_xx=[0.004, -0.003])
    assert read("out.csv")["sig_xx"].tolist() == response["sig_xx"].tolist()


def test_the_summary_of_an_elastic_load_is_hookes_law(run):
    history = write("eps_xx [%]\n0.1\n-0.05\n")
    rows = [line.split() for line in run("simulate", "316L", history).stdout.splitlines()]
    assert ["sig_xx", "[MPa]", "-96.5", "193", "-96.5"] in rows
    assert ["MOI", "factor", "0.000"] in rows
    summary = json.loads(run("simulate", "316L", history, "--json").stdout)
    assert summary["max"]["sig_xx"] == pytest.approx(193)
    assert summary["min"]["eps_yy"] == pytest.approx(-0.3 * 0.001)
    assert (summary["format"], summary["samples"], summary["p"]) == (1, 2, 0)


def test_the_readme_example(run):
    history = ROOT / "examples" / "316L-circles.csv"
    load = np.loadtxt(history, delimiter=",", skiprows=11)
    radius = np.hypot(load[:, 0], load[:, 1] / np.sqrt(3)).reshape(5, -1)
    assert np.abs(radius.T - [0.2, 0.4, 0.6, 0.8, 1.0]).max() < 1e-5

    result = run("simulate", "316L", history, "--plot", "circles.png", "--json")
    assert not result.stderr
    assert 0.9 < json.loads(result.stdout)["moi_factor"] < 1
    assert Path("circles.png").read_bytes().startswith(b"\x89PNG")


def test_bare_peaks_are_plotted_with_the_steps_between_them(run, monkeypatch):
    plotted = []
    monkeypatch.setattr(
        "backstress.cli.simulate.plot_response",
        lambda response, _, **options: plotted.append((response, options["subdivisions"])),
    )
    run("simulate", "316L", write("eps_xx\n0.004\n-0.004\n"), "--plot", "a.png", "-o", "out.csv")
    ((response, n),) = plotted
    assert response["sig_xx"][0] == pytest.approx(193e3 * 0.004 / n)
    assert response["sig_xx"][n - 1 :: n] == pytest.approx(read("out.csv")["sig_xx"], rel=1e-3)


def test_a_record_follows_its_strain_or_on_request_its_stress(run):
    record = write("e_true,Sigma_true\n0.001,150\n")
    result = run("simulate", "316L", record, "--json")
    assert json.loads(result.stdout)["last"]["sig_xx"] == pytest.approx(193)
    (warning,) = result.stderr.splitlines()
    assert warning.startswith("Warning: history.csv")
    result = run("simulate", "316L", record, "--json", "--control", "stress")
    assert json.loads(result.stdout)["last"]["sig_xx"] == pytest.approx(150)
    assert not result.stderr


def test_columns_are_mapped_and_ignored(run):
    record = write("Gauge,Stress\n0.1,150\n")
    options = ["--column", "gauge=eps_xx [%]", "--ignore", "stress", "--json"]
    summary = json.loads(run("simulate", "316L", record, *options).stdout)
    assert summary["last"]["sig_xx"] == pytest.approx(193)


@pytest.mark.parametrize(
    ("text", "fragments"),
    [
        ("# A note\neps_xx\n0.001\n0.8\n", ["history.csv, line 4: eps_xx is 0.8", '"eps_xx [%]"']),
        ("eps_xx [%]\n80\n", ["line 2", "80 % strain. Check its unit."]),
        ("sig_xx\n100\n2000\n", ["history.csv, line 3", "848"]),
        ("eps_xx,gamma_xy\n0,0\n0.001,\n", ["history.csv, line 3", "gamma_xy"]),
        ("eps_xx,sig_xx\n0,0\n", ["--control"]),
    ],
)
def test_a_bad_load_names_its_line_and_keeps_the_old_output(refusal, text, fragments):
    write("old", "out.csv")
    message = refusal("simulate", "316L", write(text), "-o", "out.csv")
    assert all(fragment in message for fragment in fragments), message
    assert Path("out.csv").read_text() == "old"


@pytest.mark.parametrize(
    ("arguments", "status", "fragment"),
    [
        ("316L missing.csv", 1, "missing.csv: "),
        ("317L history.csv", 1, "317L"),
        ("316L history.csv -o ./history.csv", 1, "overwrite an input"),
        ("316L history.csv -o link.csv", 1, "overwrite an input"),
        ("steel.toml history.csv -o steel.toml", 1, "overwrite an input"),
        ("316L history.csv -o a.png --plot a.png", 1, "overwrite another output"),
        ("316L history.csv -o out.csv --plot no/a.png", 1, "does not exist"),
        ("316L history.csv -o out.csv --plot a.doc", 1, ".png"),
        ("316L history.csv --tol -1", 1, "tol"),
        ("316L history.csv --column eps_xx", 2, "--column"),
        ("316L", 2, "HISTORY"),
    ],
)
def test_bad_arguments_change_no_file(refusal, tmp_path, arguments, status, fragment):
    Path("link.csv").hardlink_to(write("eps_xx\n0.001\n"))
    bs.Material.load("316L").save("steel.toml")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert fragment in refusal("simulate", *arguments.split(), status=status)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_large_strain_is_a_plain_warning(run):
    (warning,) = run("simulate", "316L", write("eps_xx\n0.2\n")).stderr.splitlines()
    assert warning.startswith("Warning: history.csv, line 2: eps_xx is 0.2")
    assert 'name the column "eps_xx [%]"' in warning


def test_false_hardening_is_warned_of_in_terms_of_files(run):
    history = write("eps_xx [%],eps_yy [%]\n" + "0.5,0\n0,0.5\n-0.5,0\n0,-0.5\n" * 3)
    (warning,) = run("simulate", "316L", history).stderr.splitlines()
    assert "without [nonproportional]" in warning


def test_an_interrupt_ends_cleanly(run, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(bs, "simulate", interrupted)
    result = run("simulate", "316L", write("eps_xx\n0.001\n"), "-o", "out.csv", status=130)
    assert result.stderr == "Interrupted.\n"
    assert not Path("out.csv").exists()
