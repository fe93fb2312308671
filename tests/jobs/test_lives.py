"""A job's numbers, against closed forms and worked examples."""

import warnings

import numpy as np
import pytest

import backstress as bs

BAR = 'results = ["pull.csv", "bend.csv"]\nmesh = "bar.inp"\n'
CURVE = '[[region]]\nmaterial = "curve.toml"\n'
ROAD = '[[event]]\nloads = "road.csv"\n'
PULL = ROAD + "channels.FX = { field = 1, scale = 0.001 }\n"
LIFE_AT_300 = 1e6 * 1.5**-5


def life_at(amplitude):
    return 1e6 * (amplitude / 200) ** np.where(np.asarray(amplitude) > 200, -5.0, -9.0)


def reversed_event(amplitude, repeats=1):
    return f"[[event]]\nvalues = [{amplitude}, {-amplitude}]\nrepeats = {repeats}\n"


def test_the_first_keys(job):
    path = job(
        BAR,
        """
        model = "stress-life"
        [[region]]
        material = "curve.toml"
        [[event]]
        loads = "road.csv"
        repeats = 200
        [event.channels]
        "FX" = { field = 1, scale = 0.001 }
        """,
    )
    result = bs.run_job(path)
    assert isinstance(result, bs.PartMap)
    assert result.life == pytest.approx(LIFE_AT_300 / 200, rel=1e-3)


def test_a_spectrum_with_its_shares_and_its_unit(job):
    levels = {300: 1e3, 250: 1e4, 150: 1e6}
    events = (reversed_event(*level) for level in levels.items())
    result = bs.run_job(job("kt = 1", '[life]\nunit = "km"\nlength = 12.5', CURVE, *events))
    assert result.damage == pytest.approx([0.113196], rel=1e-3)
    assert result.service_life == pytest.approx([12.5 / 0.113196], rel=1e-3)
    shares = [repeats / life_at(level) / 0.113196 for level, repeats in levels.items()]
    assert np.ravel(list(result.event_shares.values())) == pytest.approx(shares, abs=1e-3)


def test_a_cycle_between_events_counts(job):
    events = ("[[event]]\nvalues = [300, 299]", "[[event]]\nvalues = [-300, -299]")
    assert bs.run_job(job("kt = 1", CURVE, *events)).life == pytest.approx(LIFE_AT_300, rel=1e-3)


@pytest.mark.parametrize(("model", "cycles"), [("swt", 13_050), ("morrow", 23_615)])
def test_a_notch_by_neuber(job, model, cycles):
    region = '[[region]]\nmaterial = "man-ten.toml"'
    result = bs.run_job(job(f'kt = 3\nmodel = "{model}"', region, "[[event]]\nvalues = [300, 0]"))
    assert result.life == pytest.approx([cycles], rel=0.05)


@pytest.mark.parametrize(
    ("top", "material", "expected"),
    [
        ("", "curve", ("stress-life", "neuber")),
        ("", "man-ten", ("best-estimate", "neuber")),
        ('model = "swt"', "man-ten", ("swt", "neuber")),
    ],
)
def test_the_default_model_and_rule(job, top, material, expected):
    region = f'[[region]]\nmaterial = "{material}.toml"'
    plan = bs.jobs.checked(job("kt = 1", top, region, reversed_event(300)))
    assert (plan.model, plan.rule) == expected


@pytest.mark.parametrize(
    "event",
    [
        ROAD + 'channels."fx [N]" = { field = "pull", scale = 0.001 }',
        ROAD + "channels = { FX = { field = 1, scale = 5e-4 }, MY = { field = 1, scale = 3 } }",
        ROAD + "channels.MY = [{ field = 1, scale = 2 }, { field = 1, scale = 4 }]",
        ROAD + "scale = 3\nchannels.MY = { field = 2, scale = 2 }",
        ROAD + 'columns = { 3 = "pull" }\nchannels.pull = { scale = 6 }',
        ROAD + "[channels]\nMY = { field = 1, scale = 6 }",
        "[[event]]\nchannels.force = { field = 1, values = [300, -300] }",
    ],
)
def test_ways_to_write_one_load(job, event):
    assert bs.run_job(job(BAR, CURVE, event)).life == pytest.approx(LIFE_AT_300, rel=1e-3)


@pytest.mark.parametrize(
    ("top", "channels"),
    [
        ("", "MY = { field = 1, scale = 4, offset = 150 }"),
        ("", "MY = { field = 1, scale = 4 }\npreload = { field = 1, values = 150 }"),
        ('static = "bolt"', "MY = { field = 1, scale = 4 }"),
    ],
)
def test_ways_to_write_a_mean_stress(job, top, channels):
    files = 'results = ["pull.csv", "bolt.csv"]\nmesh = "bar.inp"'
    path = job(files, top, CURVE, ROAD, "[event.channels]", channels)
    pull, curve = path.with_name("pull.csv"), path.with_name("curve.toml")
    path.with_name("bolt.csv").write_text(
        pull.read_text().replace(",1,0,0,0,0,0", ",150,0,0,0,0,0")
    )
    curve.write_text(curve.read_text().replace("scatter = 4", 'mean_stress = "goodman"'))
    assert bs.run_job(path).life == pytest.approx(life_at(200 / (1 - 150 / 600)), rel=1e-3)


def test_a_sequence_of_steps(job):
    result = bs.run_job(job(BAR, CURVE, '[[event]]\nsequence = "all"\nscale = 300'))
    goes_both_ways = np.isin(result.node_ids % 10, (1, 4))
    assert result.life[goes_both_ways] == pytest.approx(LIFE_AT_300, rel=1e-3)
    assert np.isinf(result.life[~goes_both_ways]).all()


def test_a_kt_for_each_stress(job):
    load = "[[event]]\nchannels = { sig_xx.values = [90, -90], tau_xy.values = [100, -100] }"
    top = 'kt = { sig_xx = 2, tau_xy = 1.2 }\nmethod = "max-principal"'
    assert bs.run_job(job(top, CURVE, load)).life == pytest.approx(life_at(90 + 150), rel=1e-3)


@pytest.mark.parametrize(
    ("selector", "first_node"),
    [
        ('set = "end"', 31),
        ("nodes = [31, 32, 33, 34]", 31),
        ('property = "TIP"', 21),
        ('fe_material = ["ALLOY"]', 21),
        ('set = ["TIP", "END"]\nnodes = [1, 31, 32, 33, 34]', 31),
    ],
)
def test_a_later_region_takes_over(job, selector, first_node):
    region = f'[[region]]\nname = "weld"\n{selector}\nstrength_factor = 0.8'
    result = bs.run_job(job(BAR, CURVE, region, PULL))
    is_weak = result.node_ids >= first_node
    assert result.life == pytest.approx(life_at(np.where(is_weak, 300 / 0.8, 300)), rel=1e-3)
    assert result.regions["weld"].tolist() == np.flatnonzero(is_weak).tolist()


def test_a_property_takes_only_its_own_side_of_a_border(job):
    plan = bs.jobs.checked(job(BAR, CURVE, '[[region]]\nproperty = "TIP"', PULL))
    assert np.bincount(plan.site_regions).tolist() == [12, 8]


def test_excluding_a_property_keeps_the_nodes_that_it_shares(job):
    result = bs.run_job(job(BAR, CURVE, '[[region]]\nproperty = "TIP"\nexclude = true', PULL))
    assert np.isnan(result.life[result.node_ids > 30]).all()
    assert result.life[result.node_ids < 30] == pytest.approx(LIFE_AT_300, rel=1e-3)
    assert not result.failed.any()


@pytest.mark.parametrize(
    ("keys", "cycles"),
    [
        ("roughness = 25", life_at(300 / 0.8533)),
        ("gradient = 0.5", life_at(300 / 1.1340)),
        ("survival = 0.977", 44_754),
        ("[life]\nsurvival = 0.977", 44_754),
    ],
)
def test_design_factors(job, keys, cycles):
    result = bs.run_job(job("kt = 1", CURVE, keys, reversed_event(300)))
    assert result.life == pytest.approx([cycles], rel=2e-3)


@pytest.mark.parametrize(("unit", "support"), [("mm", 1.2254), ("cm", 1 + 0.2**0.5 * 0.18957)])
def test_support_from_the_mesh(job, unit, support):
    """Bending over a depth of 1 has a relative gradient of 2."""
    bend = ROAD + "channels.FX = { field = 2, scale = 0.001 }"
    result = bs.run_job(job(BAR, f'length_unit = "{unit}"', CURVE, "support = true", bend))
    assert result.life.min() == pytest.approx(life_at(300 / support), rel=5e-3)


def test_the_safety_factor_and_the_load_factor(job):
    tables = '[life]\nunit = "km"\nlength = 2\ntarget = 62500\n[safety]\nload_factor = true'
    fractions = []
    path = job(BAR, tables, 'criterion = "crossland"', CURVE, PULL)
    result = bs.run_job(path, progress=fractions.append)
    assert result.safety_factor == pytest.approx(200 / 300, rel=1e-3)
    assert result.load_factor == pytest.approx(400 / 300, rel=5e-3)
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_hours_come_from_the_load_files(job):
    result = bs.run_job(job(BAR, '[life]\nunit = "hours"', CURVE, PULL, "repeats = 10"))
    assert result.service_life == pytest.approx(LIFE_AT_300 / 3600, rel=1e-3)


def test_a_run_resumes_from_its_checkpoint(job, tmp_path):
    path, fractions = job(BAR, CURVE, PULL), []
    first = bs.run_job(path, checkpoint=tmp_path / "kept", chunk_size=4)
    again = bs.run_job(path, checkpoint=tmp_path / "kept", progress=fractions.append)
    assert fractions[0] == 1
    assert again.life.tolist() == first.life.tolist()


def test_excluded_nodes_draw_no_warning_from_the_factors(job):
    tables = 'life.target = 31250\nsafety = { load_factor = true, criterion = "sines" }'
    result = bs.run_job(job(BAR, tables, CURVE, '[[region]]\nset = "END"\nexclude = true', PULL))
    assert np.isnan(result.load_factor).tolist() == (result.node_ids > 30).tolist()


def test_a_cluster_gives_the_same_lives(job):
    distributed = pytest.importorskip("distributed")
    path = job(BAR, CURVE, '[[region]]\nset = "END"\nroughness = 25', PULL, PULL, "scale = 0.9")
    local = {"processes": False, "dashboard_address": None, "host": "127.0.0.1"}
    local |= {"protocol": "tcp", "worker_dashboard_address": None}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(n_workers=1, set_as_default=False, **local) as client:
        shared = bs.run_job(path, client=client, chunk_size=5)
    assert shared.life.tolist() == bs.run_job(path).life.tolist()


@pytest.mark.parametrize("screen", ["", "screen = 1"])
@pytest.mark.parametrize("peak", [590, 620])
def test_support_hides_no_static_failure(job, peak, screen):
    top = f'length_unit = "mm"\nlife.target = 1\n{screen}\n[safety]\nload_factor = true'
    bend = f"[[event]]\nchannels.M = {{ field = 2, values = [{peak}, {peak - 1}] }}"
    path = job(BAR, top, 'criterion = "crossland"', CURVE, "support = true", bend)
    with warnings.catch_warnings(action="ignore"):
        result = bs.run_job(path)
    assert result.static_failure.tolist() == [peak > 600] * 16
    assert result.safety_factor == pytest.approx(600 / peak)
    assert result.load_factor == pytest.approx(600 / peak, rel=1e-3)


def test_support_hides_no_static_failure_in_strain_life(job):
    """By Neuber's rule, an elastic stress of 1,990 takes this steel to its strength of 600."""
    region = '[[region]]\nmaterial = "man-ten.toml"\ngradient = 2\nfamily = "steel"'
    path = job('kt = 3\nmodel = "swt"', region, reversed_event(700))
    steel = path.with_name("man-ten.toml")
    steel.write_text(steel.read_text() + "ultimate_strength = 600")
    with pytest.warns(bs.BackstressWarning, match="Static failure"):
        assert bs.run_job(path).life == [0]


def test_support_hides_no_yielding(job):
    path = job("kt = 1", CURVE, "gradient = 2", reversed_event(420))
    curve = path.with_name("curve.toml")
    curve.write_text(curve.read_text() + "yield_strength = 400")
    with pytest.warns(bs.BackstressWarning, match="reaches 420, above the yield strength"):
        assert bs.run_job(path).life == pytest.approx(life_at(420 / 1.2254), rel=1e-3)


def test_the_load_factor_has_the_warnings_of_its_own_load(job):
    path = job("kt = 1\nlife.target = 1e4\nsafety.load_factor = true", CURVE, reversed_event(300))
    curve = path.with_name("curve.toml")
    curve.write_text(curve.read_text() + "yield_strength = 400")
    with pytest.warns(bs.BackstressWarning, match="At the load factor: The stress reaches 502"):
        assert bs.run_job(path).load_factor == pytest.approx(200 * 100**0.2 / 300, rel=1e-3)


@pytest.mark.parametrize("model", ["stress-life", "swt"])
def test_the_knee_serves_as_the_fatigue_limit(job, run, model):
    top = f'kt = {{ tau_xy = 1 }}\nmodel = "{model}"\nsafety.criterion = "findley"'
    region = '[[region]]\nmaterial = "man-ten.toml"\nstrength_factor = 0.8'
    path = job(top, region, reversed_event(50))
    steel = path.with_name("man-ten.toml")
    curve = "[stress_life]\nknee_amplitude = 200\nknee_cycles = 1e6\nslope = 5"
    steel.write_text(steel.read_text() + curve)
    with warnings.catch_warnings(action="ignore"):  # of counting torsion by a normal stress
        assert bs.run_job(path).safety_factor == pytest.approx(0.8 * 200 / 3**0.5 / 50, rel=1e-3)
    assert "is taken as 0.577 of the axial one" in run(path, "--check").output


def test_a_job_has_the_notch_rule_of_a_single_point(job):
    path = job("kt = 3", '[[region]]\nmaterial = "man-ten.toml"', reversed_event(200))
    steel = bs.Material.load(path.with_name("man-ten.toml"))
    point = bs.life(steel, model="best-estimate", notch="neuber", sig_xx=[600, -600])
    assert bs.run_job(path).life == pytest.approx([point.repeats], rel=1e-3)


def in_pascal(path):
    curve = "[stress_life]\nknee_amplitude = 200e6\nknee_cycles = 1e6\nslope = 5"
    path.with_name("si.toml").write_text("[elastic]\nE = 210e9\nnu = 0.3\n" + curve)
    return path


def test_materials_in_two_units_are_refused(job):
    path = job(BAR, CURVE, '[[region]]\nset = "END"\nmaterial = "si.toml"', PULL)
    with pytest.raises(bs.InputError, match=r"region\[2\].material: .* in Pa, but .* in MPa"):
        bs.run_job(in_pascal(path))


def test_the_report_has_the_materials_unit(job, tmp_path):
    path = job("kt = 1", '[[region]]\nmaterial = "si.toml"', reversed_event(300e6))
    result = bs.run_job(in_pascal(path))
    assert result.life == pytest.approx([LIFE_AT_300], rel=1e-3)
    result.save(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert ("Range [Pa]" in page, "[MPa]" in page) == (True, False)
