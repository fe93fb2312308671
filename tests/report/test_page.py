import hashlib
import importlib.util
import warnings
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

import backstress as bs
from backstress import report
from backstress.cli import main
from backstress.report._summary import verdict_of
from backstress.report._text import shown

from .support import EXAMPLE, MARKUP, STEEL, data_of, job_contents, written


def test_the_figures_show_the_cycles_of_the_schedule(tmp_path):
    contents = job_contents()
    spot, page = contents.hot_spots[0], written(tmp_path, contents)
    assert '<meta name="backstress-format" content="1">' in page
    assert f"{shown(12.5 * spot.life)} plate at node plate.40. That is 0.1 times the target" in page
    data = data_of(page)
    np.testing.assert_allclose(data["map"]["layers"][0]["values"], 12.5 * contents.mesh.life)
    assert data["map"]["spots"][0]["at"] == [0, 0, 0]

    plots = {name.removeprefix("spot-1-"): plot["data"] for name, plot in data["plots"].items()}
    counts = 10 ** np.array(plots["count"][0]["z"], dtype=float)
    assert np.nansum(counts) == pytest.approx(53)
    assert np.nansum(np.array(plots["damage"][0]["z"], dtype=float)) == pytest.approx(100)
    # The tips of the widest loop lie on Neuber's hyperbola.
    loop = plots["loops"][0]
    product = np.ptp(loop["x"]) / 100 * np.ptp(loop["y"])
    assert product == pytest.approx(700**2 / STEEL.elastic.E, rel=0.02)
    first, second = (line for line in plots["time"] if "yaxis" in line)
    assert (first["x"][-1], second["x"][-1]) == (2, 8)
    ends = [first["y"][-1], second["y"][-1]]
    np.testing.assert_allclose(ends, 100 * spot.event_shares.cumsum(), rtol=1e-3)


def test_names_make_no_markup(tmp_path):
    page = written(tmp_path, job_contents(MARKUP + "\udcff"))
    assert "<b id" not in page
    assert page.count("</script>") == 3
    assert "{{ 7*7 }}" in page


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({}, "pass"),
        ({"life": 100.0}, "pass"),
        ({"life": np.inf}, "pass"),
        ({"life": 99.999}, "fail"),
        ({"life": 0.0, "target": None}, "fail"),
        ({"life": np.nan}, "doubt"),
        ({"unsolved": 1}, "doubt"),
        ({"interval": (90.0, 400.0)}, "doubt"),
        ({"factors": [report.FactorMap(name="Safety", values=np.array([np.nan, 0.9]))]}, "doubt"),
        ({"target": None}, "plain"),
    ],
)
def test_only_a_sure_result_passes(changes, kind):
    contents = report.Contents(title="", life=200.0, target=100.0, events=[], hot_spots=[])
    assert verdict_of(replace(contents, **changes)).kind == kind


@pytest.mark.parametrize(
    ("value", "text"),
    [(8204.6, "8,205"), (999_999.0, "1 × 10⁶"), (1.2189e-4, "1.219 × 10⁻⁴"), (np.nan, "–")],
)
def test_numbers_have_four_figures(value, text):
    assert shown(value) == text


def test_a_job_without_a_mesh_has_its_cycles(tmp_path):
    contents = job_contents(mesh=None)
    spot = replace(contents.hot_spots[0], node="", point=None)
    page = written(tmp_path, replace(contents, hot_spots=[spot]))
    assert "<h2>Cycles and damage" in page
    assert data_of(page)["map"] is None
    assert len(data_of(page)["plots"]) == 4


def test_a_failure_leaves_the_old_report(tmp_path, monkeypatch):
    contents = job_contents()
    page = written(tmp_path, contents)
    with pytest.raises(TypeError):
        written(tmp_path, replace(contents, facts={"odd": object()}))
    with pytest.raises(bs.InputError, match=r"end in \.html"):
        report.write_report(tmp_path / "report.pdf", contents)
    monkeypatch.setattr(importlib.util, "find_spec", lambda _: None)
    with pytest.raises(bs.InputError, match="pip install plotly"):
        written(tmp_path, contents)
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [page]


def test_warnings_are_noted_whether_or_not_the_caller_shows_them():
    def warn():
        with report.noted_warnings() as noted:
            for text in ("one", "two", "one"):
                warnings.warn(text, bs.BackstressWarning, stacklevel=1)
        return noted

    with pytest.warns(bs.BackstressWarning) as caught:
        assert warn() == [str(warning.message) for warning in caught] == ["one", "two"]
    with warnings.catch_warnings(record=True, action="ignore") as caught:
        assert warn() == ["one", "two"]
    assert not caught
    with pytest.raises(bs.BackstressWarning), warnings.catch_warnings(action="error"):
        warn()


@pytest.mark.parametrize(
    ("model", "figures"), [("brown-miller", 4), ("best-estimate", 4), ("stress-life", 3)]
)
def test_the_map_command_reports_failed_nodes_warnings_and_checksums(tmp_path, model, figures):
    curve = "\n[stress_life]\nknee_amplitude = 200\nknee_cycles = 1e6\nslope = 5\n"
    rows = ["1,0,0,0,3,0,0", "2,1,0,0,1,0,0", "3,2,0,0,0,0,0"]
    texts = {
        "steel.toml": (EXAMPLE / "steel.toml").read_text() + curve + 'mean_stress = "morrow"',
        "pull.csv": "\n".join(["node,x,y,z,sxx,syy,sxy", *rows]),
        "weld.csv": "node,sxx,syy,sxy\n1,0,0,0\n3,0,0,0\n",
        "loads.csv": "force\n100\n-100\n50\n-50\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_bytes(text.encode())
    steel, pull, weld, loads, path = (str(tmp_path / name) for name in (*texts, "report.html"))
    words = ["map", steel, pull, weld, "--static", "weld", "--loads", loads, "--target", "1"]
    words += ["--model", model]
    result = CliRunner().invoke(main, [*words, "--report", path], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Failed at node 2." in result.stderr
    assert "Failed at node 2." in page
    assert "met, with reservations" in page
    for text in texts.values():
        assert hashlib.sha256(text.encode()).hexdigest() in page
    plots = data_of(page)["plots"]
    assert len(plots) == figures
    assert np.nansum(10 ** np.array(plots["spot-1-count"]["data"][0]["z"], dtype=float)) == 2


@pytest.mark.parametrize("model", ["swt", "brown-miller", "best-estimate"])
def test_a_maps_cycles_are_counted_anew_on_its_own_plane(model):
    shaft = bs.read_part(EXAMPLE / "shaft.frd")
    result = shaft.life_map(STEEL, EXAMPLE / "loads.csv", nodes=[1510], model=model)
    details = report.details_of(result, 0)
    assert details.cycles.damage.sum() == pytest.approx(result.damage[0], rel=1e-3)
    if model == "swt":  # A plane of shear has a conjugate of equal damage.
        assert abs(details.normal @ result.plane[0]) == pytest.approx(1, abs=1e-3)


def test_a_static_failure_is_reported_with_its_reason(tmp_path):
    part = bs.read_part(np.array([[1e6, 0, 0, 0, 0, 0], [300, 0, 0, 0, 0, 0]]), order="abaqus")
    with pytest.warns(bs.BackstressWarning):
        result = part.life_map(STEEL, [1, -1])
    spot = report.hot_spot_of(result, 0, details=report.details_of(result, 0))
    page = written(tmp_path, report.Contents(title="", life=0.0, events=[], hot_spots=[spot]))
    assert "<strong>Static failure</strong>" in page
    assert "Its strain would pass 50 %" in page
