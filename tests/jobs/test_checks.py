"""A job is checked whole, and each fault names its key."""

import pickle

import pytest

import backstress as bs

BAR = 'results = ["pull.csv", "bend.csv"]\nmesh = "bar.inp"\n'
CURVE = '[[region]]\nmaterial = "curve.toml"\n'
ROAD = '[[event]]\nloads = "road.csv"\n'
PULL = ROAD + "channels.FX = { field = 1, scale = 0.001 }\n"
SOUND = BAR + CURVE + PULL
POINT = "kt = 2\n" + CURVE
CYCLE = "[[event]]\nvalues = [100, -100]\n"


def faults(path):
    with pytest.raises(bs.InputError) as caught:
        bs.run_job(path)
    return [line.removeprefix(f"{path}: ") for line in str(caught.value).splitlines()]


@pytest.mark.parametrize(
    ("text", "key", "words"),
    [
        ('modle = "swt"\n' + SOUND, "modle", 'Did you mean "model"?'),
        (SOUND.replace("results", "result"), "result", 'Did you mean "results"?'),
        (SOUND.replace("loads", "load"), "event[1].load", 'Did you mean "loads"?'),
        (SOUND.replace("[[event]]", "[[events]]"), "events", 'Did you mean "event"?'),
        (SOUND.replace("field", "feild"), "event[1].channels.FX.feild", 'mean "field"?'),
        (SOUND + 'model = "swt"', "event[1].model", "belongs at the top"),
        ('model = "stress life"\n' + SOUND, "model", 'Did you mean "stress-life"?'),
        ('model = "swt"\n' + SOUND, "region[1].material", "sigma_f"),
        ('method = "moi"\n' + SOUND, "method", "critical-plane"),
        (SOUND + 'repeats = "200"', "event[1].repeats", "without quotes"),
        (SOUND + "repeats = 0", "event[1].repeats", "1 or more"),
        (SOUND + "repeats = inf", "event[1].repeats", "1 or more"),
        (SOUND + "repeats = true", "event[1].repeats", "It is true"),
        (SOUND.replace("0.001", "nan"), "event[1].channels.FX.scale", "a number"),
        (SOUND.replace("0.001", "1e299") + "scale = 1e299", "event[1]", "too large"),
        (BAR + CURVE + ROAD + "channels.FX = 1", "event[1].channels.FX", "field = 1"),
        (SOUND.replace("road", "raod"), "event[1].loads", 'Did you mean "road.csv"?'),
        (SOUND.replace("bend", "twist"), "results", "no file"),
        (SOUND.replace("bar.inp", "."), "mesh", "folder"),
        (SOUND.replace("curve.toml", "steel"), "region[1].material", "316L"),
        (SOUND.replace("FX", "FY"), "event[1].channels.FY", "FX [N], MY"),
        (SOUND.replace("field = 1", "field = 0"), "event[1].channels.FX.field", "from 1"),
        (SOUND.replace("field = 1,", ""), "event[1].channels.FX", "Say which"),
        ("static = 7\n" + SOUND, "static", "no stress field"),
        ("pressure = { oil = 3 }\n" + SOUND, "pressure", "no stress field"),
        (BAR + CURVE, "event", "Add an [[event]]"),
        (BAR + PULL, "region", "Add a [[region]]"),
        (CURVE + PULL, "results", "or kt"),
        (BAR + "[[region]]\n" + PULL, "region[1].material", "missing"),
        (BAR + CURVE + 'set = "END"\n' + PULL, "region[1].set", "later one"),
        (SOUND + '[[region]]\nset = "ENDS"', "region[2].set", 'Did you mean "END"?'),
        (SOUND + "[[region]]\nnodes = [1, 5]", "region[2].nodes", "no node 5"),
        (SOUND + "[[region]]\nnodes = []", "region[2].nodes", "empty"),
        (SOUND + "[[region]]\nnodes = [1, 2.5]", "region[2].nodes", "Entry 2 is 2.5"),
        (SOUND + '[[region]]\nnodes = 1\nset = "END"', "region[2]", "no nodes"),
        (SOUND + '[[region]]\nnodes = 31\n[[region]]\nset = "END"', "region[2]", "take over"),
        (SOUND + "[[region]]\nroughness = 3", "region[2]", "names no nodes"),
        (BAR + CURVE + "support = true\n" + PULL, "length_unit", "missing"),
        (BAR + CURVE + "survival = 97.7\n" + PULL, "region[1].survival", "0.977"),
        (BAR + CURVE + "gradient = 1\n" + PULL, "region[1].gradient", "support = true"),
        (SOUND + '[life]\nunit = "km"', "life.length", "missing"),
        (SOUND + "[life]\nlength = 3", "life.unit", "missing"),
        (SOUND + "[safety]\nload_factor = true", "life.target", "missing"),
        (SOUND + "[channels]\nMY.field = 1", "channels", "No event uses"),
        (SOUND + 'name = "a"\n' + PULL + 'name = "a"', "event[2].name", "earlier"),
        (SOUND + "channels.x = { field = 1, values = [1, 2, 3] }", "event[1]", "x has 3"),
        (SOUND + "values = [1, 2]", "event[1].values", "Keep one"),
        ("kt = 2\n" + SOUND, "kt", "without results"),
        (POINT + "[[event]]\nvalues = 100", "event[1]", "two samples"),
        (POINT + "[[event]]", "event[1].loads", "missing"),
        (POINT + ROAD + "channels.FX = {}", "event[1].channels.FX.scale", '"N"'),
        (POINT + "support = true\n" + CYCLE, "region[1].support", "gradient"),
        (POINT + ROAD + 'channels.MY.field = "tau_xy"', "event[1].channels.MY.field", "no Kt"),
        ("kt.tau_yx = 2\n" + CURVE + CYCLE, "kt.tau_yx", '"tau_xy"'),
        ("stress_scale = 2\n" + POINT + CYCLE, "stress_scale", "Leave it out"),
        ('outputs = "life.vtu"\n' + POINT + CYCLE, "outputs", "no mesh"),
        ('outputs = "road.csv"\n' + SOUND, "outputs", "overwrite an input"),
        ('outputs = ["a.csv", "./a.csv"]\n' + SOUND, "outputs", "another output"),
        ('outputs = "new/a.csv"\n' + SOUND, "outputs", "folder does not exist"),
        ('outputs = "a.docx"\n' + SOUND, "outputs", "must end in"),
    ],
)
def test_one_fault_gives_one_line(job, text, key, words):
    (line,) = faults(job(text))
    assert line.startswith(f"{key}: ")
    assert words in line


def test_all_faults_come_together_and_nothing_is_written(job, run):
    text = SOUND.replace("FX", "FZ") + 'repeat = 2\n[[region]]\nset = "NONE"\nmaterial = "x.toml"'
    path = job('outputs = "a.csv"\ntol = -1', text, start="")
    before = set(path.parent.iterdir())
    lines = run(path, status=1).stderr.splitlines()
    assert {line.split(": ")[2] for line in lines} == {
        *("format", "tol", "event[1].repeat", "event[1].channels.FZ"),
        *("region[2].material", "region[2].set"),
    }
    assert set(path.parent.iterdir()) == before


def test_a_newer_format_is_all_that_is_said(job):
    (line,) = faults(job("novelty = 1", start="format = 2\n"))
    assert line.startswith("format: It is 2, newer")


def test_a_missing_extra_is_found_before_the_work(job, monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda *_: None)
    lines = faults(job('outputs = ["a.png", "a.html"]', SOUND))
    assert [line.startswith("outputs: ") and "pip install" in line for line in lines] == [True] * 2


def test_advice_names_keys_and_no_options(job):
    path = job(SOUND)
    path.with_name("road.csv").write_text("1,2\n3,4\n")
    (line,) = faults(path)
    assert "columns = {" in line
    assert "--" not in line


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_job_saved_on_windows(job, encoding):
    path = job('title = "Träger"', SOUND.replace('"road.csv"', "'..\\work\\road.csv'"))
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert bs.jobs.checked(path).title == "Träger"


def test_files_in_different_units_draw_a_warning(job):
    path = job(SOUND, PULL.replace("road", "track"))
    path.with_name("track.csv").write_text("FX [kN]\n300\n-300\n")
    with pytest.warns(bs.BackstressWarning, match=r'"FX \[kN\]" where an earlier one has "FX \[N'):
        bs.jobs.checked(path)


def test_the_error_reaches_another_process(job):
    with pytest.raises(bs.InputError) as caught:
        bs.run_job(job(BAR))
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
