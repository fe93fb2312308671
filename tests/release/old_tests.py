"""Runs the tests of release 0.1.0, taken from git, against the installed package.

Arguments go to pytest. This file is also the ``conftest.py`` of that run. A test may fail only if
``old_tests.toml`` lists it with its upgrade note.
"""

import importlib
import io
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from pathlib import Path

import pytest

RELEASE = "9979928"
HERE = Path(__file__).parent
LISTED = tomllib.loads((HERE / "old_tests.toml").read_text(encoding="utf-8"))


def main(arguments):
    command = ["git", "-C", HERE.parents[1], "archive", RELEASE, ".", ":!python"]
    archive = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        shutil.copy(__file__, Path(folder, "conftest.py"))
        shutil.copy(HERE / "old_tests.toml", folder)
        # A new warning breaks no program, and as an error it would keep the numbers from a check.
        options = ["-W", "ignore::backstress.BackstressWarning", "-rfE"]
        command = [sys.executable, "-m", "pytest", *options, *arguments]
        return subprocess.run(command, cwd=folder, check=False).returncode


def pytest_configure():
    """Let the files that import a private name load, for the sake of their public tests."""
    from backstress import _core, io
    from backstress.io import fe, tables

    io.read_table, io.read_history = tables.read_table, tables.read_history
    io.write_csv = tables.write_csv
    sys.modules["backstress.io._vtu"] = fe._vtu

    def removed(*_):
        pytest.skip("uses a private function that is gone")

    _core.fatigue.critical_planes = removed
    importlib.import_module("backstress.fatigue._constants").damage_model = removed


def names(entry, test):
    """Whether an entry of the list is this test, its function or its file."""
    return test == f"tests/{entry}" or test.startswith((f"tests/{entry}[", f"tests/{entry}::"))


def pytest_collection_modifyitems(items):
    for item in items:
        if any(names(entry, item.nodeid) for entry in LISTED["private"]):
            item.add_marker(pytest.mark.skip(reason="tests what is not public"))
        for correction in LISTED["correction"]:
            if any(names(entry, item.nodeid) for entry in correction["tests"]):
                reason, run = correction["note"], correction.get("run", True)
                item.add_marker(pytest.mark.xfail(reason=reason, run=run, strict=False))


def pytest_sessionfinish(session):
    """An entry whose tests all pass would hide a later failure."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if reporter is None or hasattr(session.config, "workerinput"):
        return
    for entry in (entry for each in LISTED["correction"] for entry in each["tests"]):
        has_passed, has_failed = (
            any(names(entry, report.nodeid) for report in reporter.stats.get(outcome, ()))
            for outcome in ("xpassed", "xfailed")
        )
        if has_passed and not has_failed:
            reporter.write_line(f"\n{entry} passes. Take it out of old_tests.toml.", red=True)
            session.exitstatus = pytest.ExitCode.TESTS_FAILED


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
