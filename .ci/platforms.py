"""Sessions for wheels, other compilers and other systems. They run on Linux x86-64.

Their builds stay in build/, so a second run compiles only what has changed.
"""

import json
import os
import re
import shutil
import subprocess
import tempfile
import tomllib
from pathlib import Path

import nox

PROJECT = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))
BUILD_TOOLS = [*PROJECT["build-system"]["requires"], "cmake", "ninja"]
ALL_TESTS = ["--numprocesses=auto", "--dist=loadfile"]
# Those of files and the console. Dask's local cluster hangs under Wine.
WINE_TESTS = ["tests/cli", "tests/io", "tests/jobs", "tests/test_files.py", "tests/test_windows.py"]
WINE_TESTS += ["-k", "not cluster and not dask"]
# Zig's name for each target, and the program that runs its code here.
TARGETS = {
    "arm64": ("aarch64-linux-gnu.2.28", ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"]),
    "windows": ("x86_64-windows-gnu", ["wine"]),
}


@nox.session(default=False, python=["3.11", "3.12", "3.13"])
def manylinux(session):
    """Build a wheel for glibc 2.28 into dist/, with Zig, and test it. Arguments go to pytest."""
    session.install("--no-compile", "auditwheel", "build", "patchelf", *BUILD_TOOLS)
    settings = ["-Cbuild-dir=build/manylinux"]
    settings += [f"-Ccmake.args={option}" for option in zig(session, "x86_64-linux-gnu.2.28")]
    with tempfile.TemporaryDirectory() as scratch:
        session.run("python", "-m", "build", "--wheel", "--no-isolation", "-o", scratch, *settings)
        check_shared_functions(session, Path("build/manylinux"))
        (plain,) = Path(scratch).glob("*.whl")
        # This fails if anything in the wheel needs a newer system.
        policy = ("--plat", "manylinux_2_28_x86_64", "--only-plat")
        session.run("auditwheel", "repair", *policy, "-w", Path(scratch, "repaired"), plain)
        (repaired,) = Path(scratch, "repaired").glob("*.whl")
        Path("dist").mkdir(exist_ok=True)
        wheel = shutil.copy(repaired, "dist")
    session.install("--no-compile", "--force-reinstall", "--no-deps", wheel)
    session.install("--no-compile", f"{wheel}[test]")
    session.run("pytest", *(session.posargs or ALL_TESTS))


@nox.session(default=False)
def clang(session):
    """Build with the system's clang++, or the one that CXX names, and run all the tests."""
    session.env["CXX"] = os.environ.get("CXX", "clang++")
    if "clang" not in session.run(session.env["CXX"], "--version", silent=True, external=True):
        session.error(f"{session.env['CXX']} is not Clang.")
    session.install("--no-compile", *BUILD_TOOLS)
    settings = ["-Cbuild-dir=build/clang", "-Ccmake.define.BACKSTRESS_TESTS=ON"]
    session.run("pip", "install", "--no-compile", "--no-build-isolation", *settings, ".[test]")
    session.run("ctest", "--test-dir", "build/clang", "--output-on-failure")
    session.run("pytest", *(session.posargs or ALL_TESTS))


@nox.session(default=False)
@nox.parametrize("target", list(TARGETS), ids=list(TARGETS))
def cross(session, target):
    """Cross-compile the core and its C++ tests, and run them under qemu-user or Wine."""
    session.install("--no-compile", "cmake", "ninja")
    folder = cross_build(session, target, "-DBACKSTRESS_PYTHON=OFF")
    sets = instruction_sets() if target == "windows" else ["portable"]
    for name in sets:
        command = ("ctest", "--test-dir", folder, "--output-on-failure")
        session.run(*command, env={"BACKSTRESS_ISA": name})
    program = folder / ("test_core.exe" if target == "windows" else "test_core")
    options = {"external": True, "silent": True, "stderr": None, "env": {"BACKSTRESS_ISA": None}}
    chosen = session.run(*TARGETS[target][1], program, **options).strip()
    if chosen != sets[-1]:
        session.error(f"The core chose the {chosen} kernels, but {sets[-1]} is the best here.")
    session.log(f"The core chose the {chosen} kernels.")


@nox.session(default=False)
def wine(session):
    """Run some Python tests on conda-forge's Python for Windows, under Wine. Needs micromamba."""
    session.install("--no-compile", *BUILD_TOOLS)
    home = Path("build/windows-python").resolve()
    packages = home / "Lib/site-packages"
    if not (home / "python.exe").exists():
        source = ("--platform=win-64", "--channel=conda-forge", "python=3.12")
        session.run("micromamba", "create", "-qy", "-p", home, *source, external=True)
    # This optional module calls a function that Wine 8 lacks.
    (home / "DLLs/_wmi.pyd").unlink(missing_ok=True)
    if not (packages / "pytest").exists():
        extras = PROJECT["project"]["optional-dependencies"]
        wanted = [name for names in extras.values() for name in names if "[" not in name]
        # pip reads the markers for this system, so it leaves out what only Windows needs.
        wanted += [*PROJECT["project"]["dependencies"], "colorama", "tzdata"]
        system = ("--platform=win_amd64", "--python-version=3.12", "--only-binary=:all:")
        session.run("pip", "install", "--quiet", "--no-compile", "-t", packages, *system, *wanted)
    pybind11 = session.run("python", "-m", "pybind11", "--cmakedir", silent=True).strip()
    definitions = {
        "BACKSTRESS_PYTHON": "ON",
        "pybind11_DIR": pybind11,
        "PYBIND11_USE_CROSSCOMPILING": "ON",
        "Python_INCLUDE_DIR": home / "include",
        "Python_LIBRARY": home / "libs/python312.lib",
        "PYTHON_MODULE_EXTENSION": ".pyd",
        "PYTHON_MODULE_DEBUG_POSTFIX": "",
        "PYTHON_IS_DEBUG": "OFF",
    }
    folder = cross_build(session, "windows", *(f"-D{k}={v}" for k, v in definitions.items()))
    shutil.rmtree(packages / "backstress", ignore_errors=True)
    shutil.copytree("python/backstress", packages / "backstress")
    session.run("cmake", "--install", folder, "--prefix", packages, silent=True)
    # Wine's own C library lacks functions that NumPy calls, and Python brings Microsoft's.
    environment = {"WINEDLLOVERRIDES": "ucrtbase=n,b", "WINEDEBUG": "-all", "PYTHONPATH": None}
    pytest = ("wine", home / "python.exe", "-m", "pytest", *(session.posargs or WINE_TESTS))
    # Under Wine, Python cannot start with a file for its input or output, so it gets pipes.
    piped = ("bash", "-o", "pipefail", "-c", ': | "$@" 2>&1 | cat', "-")
    session.run(*piped, *pytest, env=environment, external=True)


@nox.session(default=False)
def workflows(session):
    """Check the release workflow with actionlint, and cibuildwheel's settings with itself."""
    session.install("--no-compile", "cibuildwheel")
    session.run("actionlint", external=True)
    for system in ("linux", "macos", "windows"):
        session.run("cibuildwheel", "--platform", system, "--print-build-identifiers")


@nox.session(default=False)
def wheels(session):
    """Build an sdist and a repaired wheel into dist/, and try each way of installing (Linux)."""
    session.install("auditwheel", "build", "patchelf")
    with tempfile.TemporaryDirectory() as scratch:
        session.run("python", "-m", "build", "--outdir", scratch)  # the wheel comes from the sdist
        (sdist,), (plain,) = Path(scratch).glob("*.tar.gz"), Path(scratch).glob("*.whl")
        session.run("auditwheel", "repair", "--wheel-dir", Path(scratch, "repaired"), plain)
        (wheel,) = Path(scratch, "repaired").glob("*.whl")
        Path("dist").mkdir(exist_ok=True)
        built = [Path(shutil.copy(path, "dist")).resolve() for path in (wheel, sdist)]
    for source in (*built, f"git+{Path.cwd().as_uri()}"):
        run_main_job(session, source)


@nox.session(default=False)
def oldest(session):
    """Test with the oldest NumPy and SciPy that are supported. A wheel may be given to reuse."""
    floors = [name.replace(">=", "==") for name in PROJECT["project"]["dependencies"]]
    pins = [name for name in floors if name.startswith(("numpy", "scipy"))]
    package, *options = session.posargs or ["."]
    session.install(f"{package}[test]", "cmake", *pins)
    session.run("pytest", "--numprocesses=auto", "--dist=loadfile", *options)


def run_main_job(session, source):
    """Install into a new environment outside the checkout, and solve a reference case there."""
    case = Path("tests/cases/tanaka-tube-circles").resolve()
    expected = float((case / "expected.csv").read_text().split()[-1].split(",")[0])
    with tempfile.TemporaryDirectory() as scratch, session.chdir(scratch):
        options = {"external": True, "env": {"PYTHONPATH": None}}
        session.run("python", "-m", "venv", "env")
        session.run("env/bin/pip", "install", "--quiet", "--no-cache-dir", source, **options)
        job = ("simulate", case / "material.toml", case / "history.csv", "--json")
        summary = session.run("env/bin/backstress", *job, silent=True, **options)
    if abs(json.loads(summary)["last"]["sig_xx"] / expected - 1) > 1e-3:
        session.error(f"{source} gave a wrong stress: {summary}")


def zig(session, target):
    """CMake's options to build for ``target``, with the zig that ZIG names or else with PyPI's."""
    program = os.environ.get("ZIG") or Path("build/zig/ziglang/zig").resolve()
    if not Path(program).exists():
        requirements = nox.project.dependency_groups(PROJECT, "zig")
        session.install("--no-compile", "--target", "build/zig", *requirements)
    toolchain = Path("cmake/zig.cmake").resolve()
    return [f"-DCMAKE_TOOLCHAIN_FILE={toolchain}", f"-DZIG={program}", f"-DZIG_TARGET={target}"]


def cross_build(session, target, *options):
    name, emulator = TARGETS[target]
    if not shutil.which(emulator[0]):
        session.error(f"Install {emulator[0]} to run the tests for {target}.")
    folder = Path("build/cross", name)
    settings = ["-DBACKSTRESS_TESTS=ON", f"-DCMAKE_CROSSCOMPILING_EMULATOR={';'.join(emulator)}"]
    session.run("cmake", "-B", folder, "-GNinja", *zig(session, name), *settings, *options)
    session.run("cmake", "--build", folder)
    return folder


def check_shared_functions(session, folder):
    """Fail if an inline function has AVX code, but no instruction set in its name.

    The linker keeps any one copy of such a function, and that may crash an older processor.
    """
    objects = list(folder.glob("CMakeFiles/*_avx*.dir/**/*.o"))
    if not objects:
        session.error(f"{folder} has no AVX kernels.")
    for path in objects:
        symbols = subprocess.check_output(["nm", path], text=True)
        for name in re.findall(r" W (?!.*(?:isa_avx|IsaE[48]))(\S+)", symbols):
            command = ["objdump", "--no-show-raw-insn", f"--disassemble={name}", path]
            if re.search(r":\t[vk]", subprocess.check_output(command, text=True)):
                session.error(f"{name} in {path} must be in the namespace BACKSTRESS_ISA.")


def instruction_sets():
    """Those that this processor runs, by the word of Linux. The best is last."""
    flags = set(Path("/proc/cpuinfo").read_text(encoding="utf-8").split())
    needs = {
        "portable": set(),
        "avx2": {"avx2", "fma"},
        "avx512": {"avx2", "fma", "avx512f", "avx512dq", "avx512vl"},
    }
    return [name for name, needed in needs.items() if needed <= flags]
