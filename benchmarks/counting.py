"""Time the rainflow count beside pyLife's, and the scaling of the Wang-Brown count."""

from functools import partial

import numpy as np
from _harness import ROOT, best_times, figure, machine, make_parser, publish, table

import backstress as bs
from backstress._arrays import Floats

PAGE = ROOT / "docs/evidence/counting.md"


def four_point(signal: Floats) -> object:
    from pylife.stress import rainflow

    return rainflow.FourPointDetector(recorder=rainflow.FullRecorder()).process(signal)


def race(samples: int, rounds: int) -> str:
    signal = np.random.default_rng(0).normal(size=samples)
    runs = {"backstress": bs.rainflow, "pyLife, four-point": four_point}
    times = best_times({name: partial(run, signal) for name, run in runs.items()}, rounds=rounds)
    rows = [(name, figure(1e3 * t), figure(t / times["backstress"])) for name, t in times.items()]
    return table([f"{samples:,} random samples", "Time [ms]", "Relative time"], rows)


def paths(samples: int) -> dict[str, Floats]:
    noise = np.random.default_rng(0).normal(size=(samples, 5))
    angle = 2 * np.pi * np.arange(samples) / 100
    circles = np.column_stack([np.cos(angle), np.sin(angle)])
    return {
        "Noise, 2D": noise[:, :2].copy(),
        "Noise, 5D": noise,
        "Random walk, 3D": noise[:, :3].cumsum(axis=0),
        "Repeated circle": circles,
        "Circle with 1 % noise": circles + 0.01 * noise[:, :2],
        "Spiral, shrinking to half": circles * np.linspace(1, 0.5, samples)[:, None],
    }


def scaling(samples: int, rounds: int) -> str:
    rows = []
    for (name, short), long in zip(
        paths(samples // 10).items(), paths(samples).values(), strict=True
    ):
        runs = {len(path): partial(bs.rainflow, path) for path in (short, long)}
        few, many = best_times(runs, rounds=rounds).values()
        rows.append((name, figure(1e3 * few), figure(1e3 * many), figure(many / few)))
    sizes = (f"{size:,} samples [ms]" for size in (samples // 10, samples))
    return table(["Wang-Brown", *sizes, "Ratio"], rows)


def main() -> None:
    arguments = make_parser(__doc__).parse_args()
    samples, rounds = (20_000, 1) if arguments.quick else (1_000_000, 2)
    text = f"{race(samples, 2 * rounds)}\n\n{scaling(samples, rounds)}\n\nMachine: {machine()}."
    publish("counting", text, write=arguments.write, page=PAGE)


if __name__ == "__main__":
    main()
