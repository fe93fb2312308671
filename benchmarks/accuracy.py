"""Error against time for both integrators and simcoon, over step sizes and tolerances."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path

import _jobs
import numpy as np
import peers
from _circles import PAGE, chart_path, difference, warm_up
from _harness import best_time, figure, machine, make_parser, publish, table
from _jobs import Array, Load, Tables

import backstress as bs
from backstress.plot._canvas import canvas

CORNERS = 10  # of the path, in each cycle


@dataclass(frozen=True)
class Result:
    steps: int  # in a cycle
    tol: float | None
    milliseconds: float
    error: float


def polygon(cycles: int) -> Load:
    """Every 20th sample of the circle job, so that finer steps can follow the very same path."""
    return {name: values[99 :: 200 // CORNERS] for name, values in _jobs.circle(cycles).items()}


def refined(load: Load, factor: int) -> Load:
    corners = np.arange(len(load["eps_xx"]) + 1)
    steps = np.arange(1, corners[-1] * factor + 1) / factor
    return {name: np.interp(steps, corners, np.r_[0, values]) for name, values in load.items()}


class Comparison:
    def __init__(self, tables: Tables, load: Load, repeats: int) -> None:
        self.tables, self.load, self.repeats = tables, load, repeats
        self.exact = _jobs.reference_stress(tables, load)

    def ours(self, method: str, factor: int, tol: float) -> Result:
        simulate: Callable[..., bs.Response] = bs.simulate
        load = refined(self.load, factor)
        run = partial(simulate, bs.Material(**self.tables), **load, method=method, tol=tol)
        return self._measure(lambda: run(threads=1).stress, factor, tol)

    def simcoon_runs(self, factor: int) -> dict[str, peers.Run]:
        strain = np.stack(list(refined(self.load, factor).values()), axis=-1)
        return peers.simcoon_runs(self.tables, strain)

    def simcoon(self, way: str, factor: int) -> Result:
        return self._measure(self.simcoon_runs(factor)[way], factor, None)

    def _measure(self, run: Callable[[], Array], factor: int, tol: float | None) -> Result:
        error = difference(run()[factor - 1 :: factor], self.exact)
        seconds = best_time(run, repeats=self.repeats, at_least=0.05)
        return Result(CORNERS * factor, tol, 1e3 * seconds, error)


def draw(path: Path, series: dict[str, list[Result]]) -> None:
    styles = ("C0o-", "C0s--", "C1o-", "C1s--", "C2s--", "C4s--")
    with canvas(path, size=(8.5, 4.4), title="Error against time") as chart:
        axes = chart.subplots()
        for style, (name, results) in zip(styles, series.items(), strict=True):
            times, errors = zip(*((r.milliseconds, r.error) for r in results), strict=True)
            axes.loglog(times, errors, style, label=name, markersize=4)
        axes.set(xlabel="Time, ms", ylabel="Largest error, over the peak stress")
        chart.legend(loc="outside right center")


def main() -> None:
    options = make_parser(__doc__).parse_args()
    quick = options.quick
    job = Comparison(
        _jobs.case_tables("chaboche-tube-circle"), polygon(1 if quick else 2), 1 if quick else 2
    )
    factors = (1, 10) if quick else (1, 10, 100, 1000)
    tolerances = (1e-2, 1e-4) if quick else (1e-2, 1e-3, 1e-4, 1e-6, 1e-8)
    warm_up()
    times = {way: best_time(run, repeats=2) for way, run in job.simcoon_runs(10).items()}
    fastest = {
        law: min((way for way in times if way.startswith(law)), key=times.__getitem__)
        for law in peers.simcoon_laws(job.tables)
    }

    series = {
        "Default, by tolerance": [job.ours("auto", 1, tol) for tol in tolerances],
        "Default, by step": [job.ours("auto", factor, 3e-4) for factor in factors],
        "Gear, by tolerance": [job.ours("gear", 1, tol) for tol in tolerances],
        "Gear, by step": [job.ours("gear", factor, 1e-6) for factor in factors],
    } | {
        f"simcoon {law}, by step": [job.simcoon(way, factor) for factor in factors]
        for law, way in fastest.items()
    }
    rows = [
        (
            name if result is results[0] else "",
            f"{result.steps:,}",
            f"{result.tol:.0e}" if result.tol else "",
            figure(result.milliseconds),
            f"{result.error:.1e}",
        )
        for name, results in series.items()
        for result in results
    ]
    text = (
        f"{table(['Series', 'Steps per cycle', '`tol`', 'Time, ms', 'Error'], rows)}\n\n"
        f"simcoon {version('simcoon')} was fastest as: {'; '.join(fastest.values())}. "
        f"Machine: {machine()}.\n\n![Error against time](images/accuracy.png)"
    )
    publish("accuracy", text, write=options.write, page=PAGE)
    draw(chart_path("accuracy.png", write=options.write), series)


if __name__ == "__main__":
    main()
