"""Imports run one way, from the material up to the command line, and through ``__init__``."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import backstress as bs

ROOT = Path(bs.__file__).parent

# Each may use only those before it, and the shared private modules beside them.
ORDER = (
    "material",
    "plasticity",
    "embedding",
    "paths",
    "cycling",
    "notches",
    "counting",
    "fatigue.assumptions",
    "fatigue",
    "ratcheting",
    "io",
    "io.tables",
    "calibration",
    "maps",
    "design",
    "io.fe",
    "plot",
    "parts",
    "report",
    "jobs",
    "cli",
)


def module_name(file):
    return ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


FILES = {module_name(file): file for file in ROOT.rglob("*.py")}


def running(node):
    """All nodes but those that only a type checker reads."""
    if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from running(child)


def imports(module, walk=running):
    """(module, name) for all that a module takes from backstress, also inside functions."""
    package = ".".join(FILES[module].relative_to(ROOT.parent).parts[:-1])
    for node in walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        paths = []
        if isinstance(node, ast.Import):
            paths = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            paths = [f"{source}.{alias.name}" for alias in node.names]
        for top, _, below in (path.partition(".") for path in paths):
            if top == "backstress" and (below in FILES or below.startswith("_core")):
                yield below, ""
            elif top == "backstress":
                source, _, name = below.rpartition(".")
                yield source or "__init__", name


def package_of(module):
    """None for a shared module. The whole interface, ``backstress`` itself, is only for the top."""
    if module in {"__init__", "__main__"}:
        return "cli"
    holders = [name for name in ORDER if f"{module}.".startswith(f"{name}.")]
    return max(holders, key=len, default=None)


def test_every_package_has_its_place():
    assert {module_name(file) for file in ROOT.glob("*/**/__init__.py")} == set(ORDER)


@pytest.mark.parametrize("package", [None, *ORDER])
def test_no_package_imports_a_later_one(package):
    later = ORDER[ORDER.index(package) + 1 :] if package else ORDER
    modules = [module for module in FILES if package_of(module) == package]
    assert modules
    assert not [
        f"{module} imports {source}"
        for module in modules
        for source, _ in imports(module)
        if package_of(source) in later
    ]


def test_a_package_takes_from_another_only_what_its_init_offers():
    assert not [
        f"{module} imports {source}"
        for module in FILES
        for source, _ in imports(module, ast.walk)
        if package_of(source) not in {None, package_of(module), source} and source != "__init__"
    ]


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: {source for source, _ in imports(module)} for module in FILES}
    assert "plasticity._state" in graph["plasticity._response"]
    TopologicalSorter(graph).prepare()


def test_a_name_with_an_underscore_stays_in_its_module():
    assert not [
        f"{module} imports {source}.{name}"
        for module in FILES
        for source, name in imports(module, ast.walk)
        if name.startswith("_") and not name.startswith("__")
    ]
