"""How the time and the memory of `simulate` grow with ten times the steps or the points."""

import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import _jobs
from _harness import best_time, figure, machine, make_parser, publish, table

import backstress as bs


def resident_bytes(field: str) -> int:
    lines = Path("/proc/self/status").read_text(encoding="utf-8").splitlines()
    return next(1024 * int(line.split()[1]) for line in lines if line.startswith(field))


def measure(points: int, cycles: int, state_only: bool) -> tuple[float, int]:
    """Seconds, and the bytes by which the call raises the peak resident memory (Linux only)."""
    material = bs.Material(**_jobs.case_tables("chaboche-tube-circle"))
    run: Callable[..., bs.Response] = bs.simulate
    simulate = partial(run, material, threads=1, keep=() if state_only else None)
    simulate(**_jobs.batch(_jobs.circle(1), 16))  # pages the code in
    load = _jobs.batch(_jobs.circle(cycles), points)
    Path("/proc/self/clear_refs").write_bytes(b"5")  # forgets the peak that building the load left
    before = resident_bytes("VmRSS")
    simulate(**load)
    memory = resident_bytes("VmHWM") - before
    return best_time(partial(simulate, **load), repeats=3, at_least=0.3), memory


def measure_afresh(points: int, cycles: int, state_only: bool) -> tuple[float, int]:
    """In a process of its own, where no freed memory waits to be used again."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, points, cycles, state_only).result()


def main() -> None:
    arguments = make_parser(__doc__).parse_args()
    points, cycles = (16, 2) if arguments.quick else (64, 20)
    rows = []
    for state_only in (False, True):
        sizes = (points, cycles), (points, 10 * cycles), (10 * points, cycles)
        results = [measure_afresh(*size, state_only) for size in sizes]
        for (count, length), (seconds, memory) in zip(sizes, results, strict=True):
            rows.append(
                (
                    "final state" if state_only else "everything",
                    count,
                    f"{100 + 200 * length:,}",
                    figure(1e3 * seconds),
                    f"{seconds / results[0][0]:.1f}×",
                    f"{memory / 1e6:.1f}",
                )
            )
    header = ("Output", "Points", "Steps", "Time, ms", "Growth of time", "Added memory, MB")
    publish("scaling", f"{table(header, rows)}\n\nMachine: {machine()}.", write=arguments.write)


if __name__ == "__main__":
    main()
