"""The project's checks. Plain ``nox`` runs lint, docs, tests and sanitizers."""

import os
import runpy
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nox

nox.needs_version = ">=2025.2.9"
nox.options.reuse_venv = "yes"

PROJECT = nox.project.load_toml("pyproject.toml")
CPP_SUFFIXES = (".cpp", ".hpp", ".c", ".h")


@nox.session
def lint(session):
    """Check the format, style and types of the Python and the C++."""
    session.install(
        "--no-compile",
        *nox.project.dependency_groups(PROJECT, "lint"),
        "cmake",
        # mypy and clang-tidy read what the source imports and includes.
        *PROJECT["build-system"]["requires"],
        *PROJECT["project"]["dependencies"],
        *PROJECT["project"]["optional-dependencies"]["plot"],
    )
    session.run("ruff", "check")
    session.run("ruff", "format", "--check")
    session.run("mypy")
    files = sorted(path for path in Path("cpp").rglob("*") if path.suffix in CPP_SUFFIXES)
    examples = [path for path in Path("examples").rglob("*") if path.suffix in CPP_SUFFIXES]
    session.run("clang-format", "--dry-run", "--Werror", *files, *examples)
    clang_tidy(session, [path for path in files if path.suffix == ".cpp"])


@nox.session
def docs(session):
    """Build the manual into build/site. With ``-- serve``, show it in a browser instead."""
    session.install("--no-compile", *nox.project.dependency_groups(PROJECT, "docs"))
    session.run("mkdocs", *(session.posargs or ["build"]), env={"NO_MKDOCS_2_WARNING": "1"})


@nox.session
def tests(session):
    """Build and install the package, and test it. Arguments go to pytest."""
    # CMake builds the examples against the installed package.
    session.install("--no-compile", ".[test]", "cmake")
    session.run("pytest", *(session.posargs or ["--numprocesses=auto", "--dist=loadfile"]))


@nox.session
def sanitizers(session):
    """Run the C++ tests and a sample of the Python ones under ASan and UBSan (GCC on Linux)."""
    flags = sanitizer_flags("address,undefined")
    # Checks that are calls compile faster than those written out at every access.
    flags += " --param=asan-instrumentation-with-call-threshold=0"
    # These checks would triple the kernels' compile time, and there a bad pointer crashes anyway.
    kernel_flags = "-fno-sanitize=null,alignment,pointer-overflow"
    session.install(
        "--no-compile",
        "--config-settings=cmake.build-type=None",
        "--config-settings=install.strip=false",
        f"--config-settings=cmake.define.CMAKE_CXX_FLAGS={flags}",
        f"--config-settings=cmake.define.BACKSTRESS_KERNEL_FLAGS={kernel_flags}",
        *(".[test]", "cmake", "ninja"),
    )
    script = "import sysconfig; print(sysconfig.get_path('platlib'))"
    packages = session.run("python", "-c", script, silent=True, log=False).strip()
    cpp_tests(session, flags, Path(packages, "backstress", "embedding", "prefix"))

    # Python itself is not instrumented, so the runtimes must be loaded first. It leaks by design.
    runtimes = " ".join(map(compiler_library, ("libasan.so", "libstdc++.so")))
    environment = {
        "LD_PRELOAD": runtimes,
        # A damaged file may ask for more memory than there is, which the readers must survive.
        "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1",
        "UBSAN_OPTIONS": "print_stacktrace=1",
    }
    # A sanitizer's report ends the process, so it must not be held back by pytest.
    options = ["--numprocesses=auto", "--capture=sys", "--durations=5"]
    session.run("pytest", *options, *(session.posargs or sanitized_tests(session)), env=environment)


@nox.session(default=False)
def thread_sanitizer(session):
    """Run the C++ tests under ThreadSanitizer, on a library that CMake alone has installed."""
    session.install("cmake", "ninja")
    folder = Path(session.create_tmp()).resolve()
    library, prefix, flags = folder / "library", folder / "prefix", sanitizer_flags("thread")
    configure(session, ".", library, flags, "-DBACKSTRESS_PORTABLE=ON")
    session.run("cmake", "--build", library)
    session.run("cmake", "--install", library, "--prefix", prefix, silent=True)
    cpp_tests(session, flags, prefix)


@nox.session(default=False)
def calculix(session):
    """Run the UMAT in CalculiX, which is built in build/calculix or in the folder given."""
    folder, *options = session.posargs or ["build/calculix"]
    session.run("bash", "validation/build_calculix.sh", folder, external=True)
    session.install(".")
    session.run("python", "validation/calculix_tube.py", Path(folder, "ccx"), *options)


@nox.session(default=False)
def benchmarks(session):
    """Run a script of benchmarks/ for each name: nox -s benchmarks -- NAME ... [--option ...]."""
    scripts = {path.stem: path for path in sorted(Path("benchmarks").glob("[!_]*.py"))}
    arguments = session.posargs
    count = next((i for i, word in enumerate(arguments) if word.startswith("-")), len(arguments))
    names = [Path(word).stem for word in arguments[:count]]
    if not names or not set(names) <= set(scripts):
        session.error(f"Name the benchmarks to run, from: {', '.join(scripts)}")
    session.install(".[plot]", *nox.project.dependency_groups(PROJECT, "benchmarks"))
    for name in names:
        session.run("python", scripts[name], *arguments[count:])


@nox.session(default=False)
def release_tests(session):
    """Run the last release's own tests, taken from git, on this code. Arguments go to pytest."""
    session.install("--no-compile", ".[test]", "cmake")
    session.run("python", "tests/release/old_tests.py", *session.posargs)


# The sessions for wheels, other compilers and other systems.
runpy.run_path(".ci/platforms.py")


def sanitizer_flags(sanitizer):
    # Forced inlining would have every instrumented operation compiled thousands of times.
    return f"-g1 -fsanitize={sanitizer} -fno-sanitize-recover=all -Dalways_inline=unused"


def configure(session, source, folder, flags, *options):
    settings = ["-GNinja", "-DCMAKE_BUILD_TYPE=None", f"-DCMAKE_CXX_FLAGS={flags}", *options]
    session.run("cmake", "-S", source, "-B", folder, *settings)


def cpp_tests(session, flags, prefix):
    """Build and run the C++ tests against the library that is installed in ``prefix``."""
    folder = Path(session.create_tmp()).resolve() / "tests"
    configure(session, "cpp/tests", folder, flags, f"-DCMAKE_PREFIX_PATH={prefix}")
    session.run("cmake", "--build", folder)
    session.run("ctest", "--test-dir", folder, "--output-on-failure", "-j", str(os.cpu_count()))


def compiler_library(name):
    command = [os.environ.get("CXX", "c++"), f"-print-file-name={name}"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def sanitized_tests(session):
    """The fuzz tests, and those that tests/sanitized.txt names, in whichever file they are."""
    sources = {path: path.read_text(encoding="utf-8") for path in Path("tests").rglob("test_*.py")}
    chosen = sorted(str(path) for path in sources if path.name.startswith("test_fuzz"))
    for line in Path("tests/sanitized.txt").read_text(encoding="utf-8").splitlines():
        if not line or line.startswith("#"):
            continue
        definition = f"def {line.partition('[')[0]}("
        found = [f"{path}::{line}" for path, text in sources.items() if definition in text]
        if not found:
            session.error(f"tests/sanitized.txt names {line}, but there is no such test.")
        chosen += found
    return chosen


def clang_tidy(session, sources):
    """Check each source once, with the headers that it includes, on all cores."""
    generated = Path(session.create_tmp()).resolve()
    session.run("cmake", f"-Dbackstress_generated={generated}", "-P", "cmake/lists.cmake")
    flags = ["-std=c++17", "-Icpp/include", "-Icpp/src", f"-I{generated}"]
    for expression in ("pybind11.get_include()", "sysconfig.get_path('include')"):
        script = f"import pybind11, sysconfig; print({expression})"
        folder = session.run("python", "-c", script, silent=True, log=False)
        flags += ["-isystem", folder.strip()]

    def check(source):
        command = [Path(session.bin, "clang-tidy"), "--quiet", source, "--", *flags]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    session.log(f"clang-tidy on {len(sources)} sources")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = [result for result in pool.map(check, sources) if result.returncode]
    if failures:
        session.error("".join(f"\n{result.stdout}{result.stderr}" for result in failures))
