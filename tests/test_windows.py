"""What Windows does differently, simulated so that it is tested on every system."""

import ast
import errno
import gc
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import backstress as bs
from backstress import _files
from backstress.io.tables import _large_text

from .io.fe.ansys_files import STRESS, Set, write_rst
from .io.fe.solver_parts import CUBE
from .io.fuzzing import outcomes


def refuse_to_replace(monkeypatch, times):
    refusals, replace = iter(range(times)), Path.replace

    def reluctantly(self, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied", str(self))
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", reluctantly)
    monkeypatch.setattr(_files, "_PAUSES", (0, 0, 0))


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_replaced(tmp_path, monkeypatch):
    refuse_to_replace(monkeypatch, 2)
    with _files.atomic_write(tmp_path / "life.csv") as draft:
        draft.write_bytes(b"new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"life.csv": b"new"}


def test_a_result_is_kept_beside_a_file_that_stays_open(tmp_path, monkeypatch):
    target = tmp_path / "life.csv"
    target.write_bytes(b"old")
    refuse_to_replace(monkeypatch, 99)
    with pytest.raises(PermissionError) as caught, _files.atomic_write(target) as draft:
        draft.write_bytes(b"new")
    (spare,) = set(tmp_path.iterdir()) - {target}
    assert (target.read_bytes(), spare.read_bytes(), spare.suffix) == (b"old", b"new", ".csv")
    assert caught.value.filename == str(target)
    assert spare.name in caught.value.strerror


def test_a_file_that_a_spreadsheet_has_locked_is_refused_before_the_run(tmp_path, monkeypatch):
    target, plain_open = tmp_path / "life.csv", os.open
    target.write_bytes(b"old")

    def locked(path, *arguments):
        if Path(path) == target:
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return plain_open(path, *arguments)

    monkeypatch.setattr(os, "open", locked)
    with pytest.raises(PermissionError, match="open in another program"):
        _files.check_writable(target)
    assert list(tmp_path.iterdir()) == [target]


def is_held(path):
    """Windows would not let another program replace such a file."""
    if sys.platform == "linux":
        return str(path) in Path("/proc/self/maps").read_text(encoding="utf-8", errors="replace")
    try:
        path.write_bytes(path.read_bytes())
    except OSError:
        return True
    return False


@pytest.fixture
def no_garbage_collection():
    gc.disable()
    yield
    gc.enable()


@pytest.mark.usefixtures("no_garbage_collection")
def test_a_mapped_table_is_let_go(tmp_path, monkeypatch):
    monkeypatch.setattr(_large_text, "LEAST_BYTES", 1)
    path = tmp_path / "loads.csv"
    path.write_bytes(b"a,b\n1,2\n3,4\n")
    channels = bs.read_channels(path)
    assert not is_held(path)
    assert list(channels["b"]) == [2, 4]


@pytest.mark.usefixtures("no_garbage_collection")
def test_a_result_file_is_let_go_even_while_its_error_is_kept(tmp_path):
    nodes = dict(enumerate(CUBE, start=1))
    sets = [Set({1: {STRESS: np.ones((8, 6))}})]
    path = write_rst(tmp_path / "file.rst", nodes, {1: (185, 1, list(nodes))}, sets)
    part = bs.read_part(path)
    assert not is_held(path)
    assert len(part.points) == 8

    def read(damaged):
        try:
            bs.read_part(damaged)
        finally:
            assert not is_held(damaged)

    assert "refused" in outcomes(path, path.read_bytes(), read)


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [("cp1252", "Delta-µ×"), ("cp437", "Delta-µx"), ("utf-8", "Δ−µ×")],
)
def test_symbols_that_the_output_lacks_are_spelled_out(tmp_path, encoding, shown):
    command = [sys.executable, "-m", "backstress", "card", "316L", "--for", "props", "-o", "Δ−µ×"]
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
    assert shown in done.stdout.decode(encoding)
    assert b"\r" not in (tmp_path / "Δ−µ×").read_bytes()


@pytest.mark.parametrize("name", [r"C:\Users\arm.frd", r"runs\final\bracket.frd"])
def test_backslashes_in_a_job_are_explained(tmp_path, name):
    job = tmp_path / "job.toml"
    lines = [f'results = ["{name}"]', "[[region]]", 'material = "316L"']
    lines += ["[[event]]", "channels.force = { field = 1, values = [0, 20] }"]
    job.write_text("\n".join(lines), encoding="utf-8")
    with pytest.raises(bs.InputError, match="/ in place of"):
        bs.run_job(job)


def source_nodes(kind):
    for path in Path(bs.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, kind):
                yield f"{path.name}:{node.lineno}", node


def test_text_files_do_not_depend_on_the_system():
    checked = 0
    for place, call in source_nodes(ast.Call):
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        mode = "".join(str(word.value) for word in call.args if isinstance(word, ast.Constant))
        is_text = name == "open" and "b" not in mode and ast.unparse(call.func) != "os.open"
        if is_text or name in {"read_text", "write_text"}:
            writes = name == "write_text" or (is_text and "w" in mode)
            needed = {"encoding", "newline"} if writes else {"encoding"}
            assert needed <= {keyword.arg for keyword in call.keywords}, place
            checked += 1
    assert checked


def test_no_module_of_unix_alone_is_imported():
    unix = {"fcntl", "grp", "pty", "pwd", "resource", "termios"}
    for place, node in source_nodes(ast.Import | ast.ImportFrom):
        names = {getattr(node, "module", None), *(alias.name for alias in node.names)}
        assert not names & unix, place
