"""Time `simulate` beside simcoon and NEML, with each one's error."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version

import _jobs
import numpy as np
import peers
from _harness import best_times, figure, machine, make_parser, publish, table
from _jobs import Array, Load, Tables

import backstress as bs
from backstress import _core

POINTS = 256
CHECKED_POINTS = (0, POINTS - 1)
COLUMNS = ("µs per point and step", "Error, % of peak stress")


@dataclass(frozen=True)
class Entry:
    """A run that returns stresses, and the problem that it solves."""

    run: Callable[[], Array]
    tables: Tables
    load: Load

    def error(self) -> float:
        stress = self.run()
        errors = []
        for point in CHECKED_POINTS if stress.ndim == 3 else (...,):
            load = {name: values[point] for name, values in self.load.items()}
            expected = _jobs.reference_stress(self.tables, load)
            errors.append(np.abs(stress[point] - expected).max() / np.abs(expected).max())
        return float(np.max(errors))


@dataclass(frozen=True)
class Result:
    microseconds: float  # per point and step
    error: float

    def cells(self) -> tuple[str, str]:
        return figure(self.microseconds), f"{100 * self.error:.2g}"


def measure(entries: dict[str, Entry], rounds: int) -> dict[str, Result]:
    errors = {name: entry.error() for name, entry in entries.items()}
    times = best_times({name: entry.run for name, entry in entries.items()}, rounds=rounds)
    return {
        name: Result(1e6 * times[name] / entry.load["eps_xx"].size, errors[name])
        for name, entry in entries.items()
    }


def ours(tables: Tables, load: Load, **options: object) -> Entry:
    simulate: Callable[..., bs.Response] = bs.simulate
    run = partial(simulate, bs.Material(**tables), **load, **({"threads": 1} | options))
    return Entry(lambda: run().stress, tables, load)


def strains(load: Load) -> Array:
    return np.stack(list(load.values()), axis=-1)


def fastest(runs: dict[str, peers.Run], rounds: int) -> str:
    times = best_times(runs, rounds=rounds)
    return min(times, key=times.__getitem__)


def against_peers(steel: Tables, load: Load, rounds: int) -> str:
    batch = _jobs.batch(load, POINTS)
    ways = peers.simcoon_runs(steel, strains(load))
    way = fastest(ways, rounds)
    # simcoon's batch takes long, so it runs the ramp and the first cycle only.
    start = {name: values[:, :300] for name, values in batch.items()}
    simcoon = f"simcoon {version('simcoon')}"
    baseline = f"{simcoon} ({way}), one point"
    one_thread = f"backstress, {POINTS} points"
    two_threads = f"{one_thread}, two threads"
    entries = {
        f"NEML {version('neml')}, one point": Entry(
            peers.neml_run(steel, strains(load)), steel, load
        ),
        baseline: Entry(ways[way], steel, load),
        f"{simcoon} (MODUL, `umat` loop), {POINTS} points": Entry(
            peers.simcoon_umat(steel, strains(start), "MODUL"), steel, start
        ),
        "backstress, one point": ours(steel, load),
        one_thread: ours(steel, batch),
        two_threads: ours(steel, batch, threads=2),
        f"{one_thread}, keeping only stress": ours(steel, batch, keep=("stress",)),
    }
    results = measure(entries, rounds)
    rows = [
        (name, *result.cells(), figure(results[baseline].microseconds / result.microseconds) + "×")
        for name, result in results.items()
    ]
    gain = results[one_thread].microseconds / results[two_threads].microseconds
    return (
        table(("Run", *COLUMNS, "Speed against simcoon's one point"), rows)
        + f"\n\nTwo threads are {gain:.2f}× as fast as one."
        + f"\nMachine: {machine()}; instruction set {_core.instruction_sets()[0]}."
    )


def alone_and_in_a_batch(tables: Tables, load: Load, rounds: int) -> list[str]:
    entries = {"alone": ours(tables, load), "batch": ours(tables, _jobs.batch(load, POINTS))}
    return [cell for result in measure(entries, rounds).values() for cell in result.cells()]


def pair_table(title: str, rows: list[list[str]]) -> str:
    times = "One point, µs per step", f"{POINTS} points, µs per point and step"
    return table((title, times[0], "Error, %", times[1], "Error, %"), rows)


def other_jobs(steel: Tables, cycles: int, rounds: int) -> str:
    wu = _jobs.case_tables("tanaka-tube-circles")
    jobs = {
        "316L Jiang-Tanaka, circle": (wu, _jobs.circle(cycles)),
        "Chaboche, five dimensions": (steel, _jobs.five_dimensions(cycles)),
        "Chaboche, peaks only": (steel, _jobs.peaks(cycles)),
    }
    rows = [[name, *alone_and_in_a_batch(*job, rounds)] for name, job in jobs.items()]
    return pair_table("Job", rows)


def instruction_sets(steel: Tables, load: Load, rounds: int) -> str:
    rows = []
    for name in _core.instruction_sets():
        os.environ["BACKSTRESS_ISA"] = name
        rows.append([name, *alone_and_in_a_batch(steel, load, rounds)])
    del os.environ["BACKSTRESS_ISA"]
    return pair_table("Instruction set", rows)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--only", choices=("peers", "jobs", "instruction-sets"), help="one table")
    arguments = parser.parse_args()
    cycles, rounds = (1, 1) if arguments.quick else (20, 5)
    steel, load = _jobs.case_tables("chaboche-tube-circle"), _jobs.circle(cycles)
    sections = {
        "peers": partial(against_peers, steel, load, rounds),
        "jobs": partial(other_jobs, steel, cycles, rounds),
        "instruction-sets": partial(instruction_sets, steel, load, rounds),
    }
    os.environ.pop("BACKSTRESS_ISA", None)
    for name, section in sections.items():
        if arguments.only in (None, name):
            publish(name, section(), write=arguments.write)


if __name__ == "__main__":
    main()
