import textwrap

import numpy as np
import pytest
from click.testing import CliRunner

from backstress.cli import main

# The curve and the steel of published worked examples.
S_N = """
name = "Curve"
[elastic]
E = 210000.0
nu = 0.3
[stress_life]
knee_amplitude = 200
knee_cycles = 1e6
slope = 5
slope_after_knee = 9
scatter = 4
[fatigue]
ultimate_strength = 600
family = "steel"
axial_limit = 200
torsion_limit = 120
"""
MAN_TEN = """
name = "Man-Ten"
[elastic]
E = 203000.0
nu = 0.3
[cyclic_curve]
K = 1200.6
n = 0.2
[fatigue]
sigma_f = 915
b = -0.095
eps_f = 0.26
c = -0.47
"""


def bar_deck():
    """Three bricks along x. The nodes at x = i have the numbers 10 i + 1 to 10 i + 4."""
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    lines = ["*NODE"]
    lines += [f"{10 * i + k},{i},{y},{z}" for i in range(4) for k, (y, z) in enumerate(corners, 1)]
    for i, name in enumerate(("ROOT", "ROOT", "TIP")):
        nodes = (10 * j + k for j in (i, i + 1) for k in range(1, 5))
        lines += [f"*ELEMENT,TYPE=C3D8,ELSET={name}", f"{i + 1},{','.join(map(str, nodes))}"]
    lines += ["*NSET,NSET=END", "31,32,33,34"]
    lines += [
        f"*SOLID SECTION,ELSET={s},MATERIAL={m}" for s, m in (("ROOT", "IRON"), ("TIP", "ALLOY"))
    ]
    return "\n".join(lines) + "\n"


def bar_stresses(sig_xx):
    """A row for each node of each brick."""
    rows = [
        f"{i + 1},{10 * j + k},{sig_xx(j, k)},0,0,0,0,0"
        for i in range(3)
        for j in (i, i + 1)
        for k in range(1, 5)
    ]
    return "\n".join(["element,node,sxx,syy,szz,sxy,sxz,syz", *rows]) + "\n"


@pytest.fixture
def job(tmp_path, monkeypatch):
    """Write a job into a folder that has materials, a bar and loads, and is not the current one."""
    folder = tmp_path / "work"
    folder.mkdir()
    monkeypatch.chdir(tmp_path)
    files = {
        "curve.toml": S_N,
        "man-ten.toml": MAN_TEN,
        "bar.inp": bar_deck(),
        "pull.csv": bar_stresses(lambda *_: 1),
        "bend.csv": bar_stresses(lambda _, k: 1 if k in (2, 3) else -1),
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    rows = [[0, 300e3, 50], [0.5, -300e3, -50]]
    np.savetxt(folder / "road.csv", rows, "%g", ",", header="time,FX [N],MY", comments="")

    def write(*parts, start="format = 1\n"):
        path = folder / "job.toml"
        path.write_text(start + "\n".join(map(textwrap.dedent, parts)), encoding="utf-8")
        return path

    return write


@pytest.fixture
def run():
    def invoke(*arguments, status=0):
        result = CliRunner().invoke(main, ["run", *map(str, arguments)], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return invoke
