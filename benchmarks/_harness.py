"""What the benchmark scripts share: options, timing, the machine, and publishing a table."""

import argparse
import os
import platform
import re
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/evidence/simulate.md"

Key = TypeVar("Key")


def make_parser(description: str | None) -> argparse.ArgumentParser:
    """A parser with `--quick` and `--write`, which exclude each other."""
    parser = argparse.ArgumentParser(description=description)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="a small run, to check that it works")
    mode.add_argument("--write", action="store_true", help="put the results into the manual")
    return parser


def best_time(run: Callable[[], object], *, repeats: int = 5, at_least: float = 0.0) -> float:
    """The shortest wall time in seconds, of `repeats` runs or as many as fill `at_least` s."""
    times: list[float] = []
    deadline = time.perf_counter() + at_least
    while len(times) < repeats or time.perf_counter() < deadline:
        start = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - start)
        del result  # after the clock has stopped, and before the next run needs the memory
    return min(times)


def best_times(runs: Mapping[Key, Callable[[], object]], *, rounds: int) -> dict[Key, float]:
    """The best time of each run. They take turns, so a slow spell of the machine hits them all.

    Each goes at least twice in a row: a virtual machine takes back memory that has lain idle, and
    the first run after a pause pays for getting it again.
    """
    times = [
        {key: best_time(run, repeats=2, at_least=0.1) for key, run in runs.items()}
        for _ in range(rounds)
    ]
    return {key: min(row[key] for row in times) for key in runs}


def peak_megabytes() -> float:
    """Of this process, on Linux. `getrusage` would include the peak of the one that started it."""
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    return int(status.read_text(encoding="utf-8").partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = model[1] if model else platform.processor() or platform.machine()
    return (
        f"{processor}, {os.cpu_count()} logical cores, {platform.system()}, "
        f"Python {platform.python_version()}"
    )


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(name: str, text: str, *, write: bool, page: Path = PAGE) -> None:
    """Print `text`; with `write`, also put it between `<!-- name -->` and `<!-- /name -->`."""
    print(text, end="\n\n", flush=True)
    if not write:
        return
    opening, closing = f"<!-- {name} -->", f"<!-- /{name} -->"
    before, _, rest = page.read_text(encoding="utf-8").partition(opening)
    _, found, after = rest.partition(closing)
    if not found:
        raise SystemExit(f"{page} has no section {opening} ... {closing}. Add the two marks.")
    draft = page.with_suffix(".tmp")
    draft.write_text(f"{before}{opening}\n{text}\n{closing}{after}", encoding="utf-8")
    draft.replace(page)
