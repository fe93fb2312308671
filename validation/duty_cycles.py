"""Schedules of events against the history in which every repeat is written out."""

import sys
import time
import warnings
from pathlib import Path

import numpy as np

import backstress as bs
from backstress.maps import Event, Region, planned_schedule

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "benchmarks"))
from _arm import STEEL, Floats
from _harness import ROOT, figure, machine, make_parser, publish, table

PAGE = ROOT / "docs/evidence/duty-cycles.md"
CHABOCHE = {
    "rule": "chaboche",
    "yield_radius": 220,
    "rate": [1500, 250, 15],
    "saturation": [100, 120, 270],
}
MATERIALS = {
    "Masing": STEEL,
    "Chaboche": bs.Material(elastic=STEEL.elastic, fatigue=STEEL.fatigue, kinematic=CHABOCHE),
}
PEAKS = np.array([350, 550, 900])  # of the elastic von Mises stress
NORMALS = np.tile([0.0, 0, 1], (len(PEAKS), 1))


def random_job(seed: int) -> tuple[Floats, list[Event]]:
    random = np.random.default_rng(seed)
    cases = int(random.integers(1, 4))
    events = [
        Event(
            random.normal(
                random.normal(0, 0.7, cases),
                random.uniform(0.3, 1),
                (random.choice([4, 12, 40]), cases),
            ),
            int(random.choice([1, 2, 3, 20, 300])),
        )
        for _ in range(random.integers(2, 5))
    ]
    stress = random.normal(size=(cases, len(PEAKS), 6)) * [1, 1, 0, 1, 0, 0]
    xx, yy, _, xy, _, _ = np.tensordot(np.vstack([event.channels for event in events]), stress, 1).T
    largest = np.sqrt(xx**2 + yy**2 - xx * yy + 3 * xy**2).max(axis=1)
    return stress * (PEAKS / largest)[:, None], events


def damage(material: bs.Material, stress: Floats, events: list[Event], model: str) -> Floats:
    regions = [Region(material, np.arange(len(PEAKS)))]
    return (
        planned_schedule(regions, stress, events, normals=NORMALS, model=model)
        .run(threads=1)
        .damage
    )


def accuracy(seeds: range) -> str:
    rows = []
    for name, material in MATERIALS.items():
        for model in ("fatemi-socie", "swt", "best-estimate"):
            ours, apart = [], []
            for stress, events in map(random_job, seeds):
                loads = np.vstack(
                    [np.tile(channels, (int(count), 1)) for channels, count in events]
                )
                joined = bs.life_map(material, stress, loads, normals=NORMALS, model=model).damage
                ours += list(joined / damage(material, stress, events, model))
                apart += list(
                    joined / sum(damage(material, stress, [event], model) for event in events)
                )
            rows.append(
                [name, f"`{model}`"]
                + [
                    text
                    for ratios in map(np.array, (ours, apart))
                    for text in (
                        f"{100 * np.mean(abs(ratios - 1) <= 0.05):.1f} %",
                        f"{figure(ratios.min())} to {figure(ratios.max())}",
                    )
                ]
            )
    header = [
        "Material",
        "Model",
        "Schedule: within 5 %",
        "Ratio of lives",
        "Separate runs: within 5 %",
        "Ratio of lives",
    ]
    return f"{table(header, rows)}\n\nEach row covers {len(seeds) * len(PEAKS)} nodes."


def cost(seeds: range) -> str:
    counts, rows = (10, 1e3, 1e6, 1e9), []
    for name, material in MATERIALS.items():
        rows.append([name])
        for count in counts:
            start = time.process_time()
            for stress, (first, *others) in map(random_job, seeds):
                events = [
                    first._replace(repeats=1),
                    *(event._replace(repeats=count) for event in others),
                ]
                damage(material, stress, events, "fatemi-socie")
            rows[-1].append(figure(1e3 * (time.process_time() - start) / len(seeds) / len(PEAKS)))
    header = ["Material", *(f"{count:,.0f} repeats" for count in counts)]
    return (
        f"{table(header, rows)}\n\nThe figures are CPU times per node in ms. Machine: {machine()}."
    )


def main() -> None:
    options = make_parser(__doc__).parse_args()
    warnings.simplefilter("ignore", bs.BackstressWarning)
    seeds = range(1000, 1005 if options.quick else 1100)
    publish("duty-accuracy", accuracy(seeds), write=options.write, page=PAGE)
    publish("duty-cost", cost(seeds), write=options.write, page=PAGE)


if __name__ == "__main__":
    main()
