"""The promised names, and what importing them costs."""

import inspect
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import backstress as bs

HEAVY = {
    "dask",
    "distributed",
    "h5py",
    "jinja2",
    "matplotlib",
    "meshio",
    "openpyxl",
    "pandas",
    "plotly",
    "scipy",
    "tqdm",
}
HELP = "from backstress.cli import main; main(['--help'], standalone_mode=False)"


def test_all_lists_every_public_name_and_no_other():
    public = {
        name
        for name, value in vars(bs).items()
        if not name.startswith("_") and not inspect.ismodule(value)
    }
    assert sorted(bs.__all__) == sorted({*public, "__version__"})


def test_the_version_is_the_projects():
    text = (Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8")
    assert bs.__version__ == tomllib.loads(text)["project"]["version"]


@pytest.mark.parametrize(
    ("code", "unwanted"), [("import backstress", HEAVY | {"click"}), (HELP, HEAVY)]
)
def test_heavy_libraries_wait_until_they_are_used(code, unwanted):
    script = f"import sys; {code}; print(*sys.modules, file=sys.stderr)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    imported = set(run.stderr.split())
    assert "numpy" in imported
    assert not imported & unwanted
