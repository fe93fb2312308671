"""A suspension arm under a road load of 12 channels: speed, accuracy, threads and memory.

The first run meshes and solves the arm, which takes about ten minutes. `speed` and `point`
compare with commit 9979928, so they need `--release`: a Python that has it installed.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from _arm import STEEL, YIELD_RADIUS, Arm, Floats, arm, peak_stresses, road, scaled_to_yield
from _harness import ROOT, best_time, figure, machine, make_parser, publish, table
from numpy.typing import NDArray

import backstress as bs

PAGE = ROOT / "docs/evidence/maps.md"
SCREEN = 100
RUNS = 3  # of a short timing, of which the best counts


def environment(python: str) -> dict[str, str]:
    """Another Python must not find this one's package."""
    return {k: v for k, v in os.environ.items() if k != "PYTHONPATH" or python == sys.executable}


def timed(python: str, function: str, arrays: dict[str, Floats], **options: Any) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "job.npz"
        np.savez(path, **arrays)
        script = Path(__file__).with_name("_road_run.py")
        command = [python, str(script), str(path), function, json.dumps(options)]
        subprocess.run(command, check=True, env=environment(python))
        with np.load(path) as stored:
            return {name: values[()] for name, values in stored.items()}


def mapped(
    part: Arm, loads: Floats, python: str = sys.executable, **options: Any
) -> dict[str, Any]:
    """With "ns", the nanoseconds for each node and sample."""
    run = timed(python, "life_map", {**vars(part), "channels": loads}, **{"threads": 1, **options})
    return {**run, "ns": 1e9 * run["seconds"] / len(part.normals) / len(loads)}


def job(samples: int) -> tuple[Arm, Floats]:
    part = arm()
    return part, scaled_to_yield(part, road(samples))


def spread(part: Arm, loads: Floats, count: int) -> NDArray[np.intp]:
    """Nodes that have the part's share of the surface and its spread of stresses.

    The most stressed node is among them, since screening goes by the shortest life.
    """
    peaks = peak_stresses(part, loads, 200)
    order = np.lexsort([peaks, part.normals.any(axis=1)])
    chosen = order[((np.arange(count) + 0.5) * len(order) / count).astype(int)]
    chosen[-1] = peaks.argmax()
    return np.sort(chosen)


def speed(options: argparse.Namespace) -> str:
    part, loads = job(options.samples)
    few, some, many = (12, 60, 600) if options.quick else (120, 1200, 6000)
    runs = {
        "Commit 9979928": (few, {"python": options.release}),
        "Every node": (some, {}),
        f"`screen={SCREEN}`": (many, {"screen": SCREEN}),
    }
    rows, times = [], []
    for name, (count, how) in runs.items():
        run = mapped(part.of(spread(part, loads, count)), loads, **how)
        times.append(run["ns"])
        share = f"{100 * np.mean(run['screened']):.1f} %"
        rows.append([name, f"{count:,}", share, figure(run["ns"]), figure(times[0] / run["ns"])])
    header = ["Map", "Nodes timed", "Screened", "Time per node and sample (ns)", "Speed-up"]
    return f"{table(header, rows)}\n\n{len(loads):,} samples on one thread. Machine: {machine()}."


def accuracy(options: argparse.Namespace) -> str:
    part, loads = job(options.samples // 5)
    part = part.of(spread(part, loads, 20 if options.quick else 400))
    exhaustive = mapped(part, loads, exhaustive=True, threads=None)["damage"]
    excess = 100 * (exhaustive / mapped(part, loads, threads=None)["damage"] - 1)
    yields, on_surface = peak_stresses(part, loads) > YIELD_RADIUS, part.normals.any(axis=1)
    kinds = {
        "Elastic, on the surface": ~yields & on_surface,
        "Elastic, inside": ~yields & ~on_surface,
        "Yielding": yields,
    }
    rows = [
        [name, kind.sum(), f"{100 * np.mean(abs(excess[kind]) <= 3):.1f} %"]
        + [f"{value:+.2f} %" for value in np.quantile(excess[kind], [0, 0.5, 1])]
        for name, kind in kinds.items()
    ]
    header = ["Nodes", "Count", "Within 3 %", "Shortest", "Median", "Longest"]
    return (
        f"{table(header, rows)}\n\nLives against `exhaustive=True`, under {len(loads):,} samples."
    )


def peer_counters() -> dict[str, Callable[[Any], object]]:
    """Each counts a signal, and sums the damage of its cycles on an S-N line."""
    import typhoon
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    def with_typhoon(signal: Any) -> object:
        # Without bins, it keeps every cycle in a hash table and takes longer.
        context = typhoon.RainflowContext(bin_size=float(np.ptp(signal)) / 64)
        context.process(signal)
        return context.fkm_miner_damage(m=0.3, n_d=1e6, sigma_d=200.0, k=5.0)

    def with_pylife(signal: Any) -> object:
        cycles = FourPointDetector(recorder=LoopValueRecorder()).process(signal).recorder
        return np.sum(abs(np.asarray(cycles.values_to) - cycles.values_from) ** 5)

    return {"typhoon-rainflow": with_typhoon, "pyLife": with_pylife}


def peers(options: argparse.Namespace) -> str:
    os.environ["RAYON_NUM_THREADS"] = "1"
    part, loads = job(options.samples)
    part = part.of(spread(part, loads, 40 if options.quick else 600))
    part = part.of(part.normals.any(axis=1) & (peak_stresses(part, loads) < YIELD_RADIUS))
    channels = np.ascontiguousarray(loads.T, dtype=np.float32)
    angles = np.radians(np.arange(0, 180, 10))[:, None]

    def by_hand(count: Callable[[Any], object]) -> None:
        for units, normal in zip(part.stress.swapaxes(0, 1), part.normals, strict=True):
            first, second = np.linalg.svd(normal[None])[2][1:]
            x, y, z = (np.cos(angles) * first + np.sin(angles) * second).T
            weights = np.column_stack([x * x, y * y, z * z, 2 * x * y, 2 * x * z, 2 * y * z])
            for signal in (weights @ units.T).astype(np.float32) @ channels:
                count(signal)

    rows = [["backstress, Fatemi-Socie on all planes", figure(mapped(part, loads)["ns"])]]
    for name, count in peer_counters().items():
        seconds = best_time(lambda count=count: by_hand(count), repeats=2)
        ns = 1e9 * seconds / len(part.normals) / len(loads)
        rows.append([f"NumPy and {name}, normal stress on 18 planes", figure(ns)])
    return (
        f"{table(['Program', 'Time per node and sample (ns)'], rows)}\n\n{len(part.normals)} "
        f"elastic surface nodes and {len(loads):,} samples. Machine: {machine()}."
    )


def point(options: argparse.Namespace) -> str:
    """A tube under tension and torsion, whose largest strains are about 0.5 %."""
    strains = road(10 * options.samples, 2)
    strains *= [0.005, 0.007] / abs(strains).max(axis=0)
    response = bs.simulate(STEEL, eps_xx=strains[:, 0], gamma_xy=strains[:, 1])
    tensors = {"stress": response.stress, "strain": response.strain}
    pythons = options.release, sys.executable
    function = [
        min(timed(python, "life", tensors)["seconds"] for _ in range(RUNS)) for python in pythons
    ]
    command = []
    with tempfile.TemporaryDirectory() as folder:
        load, material = Path(folder) / "road.csv", Path(folder) / "steel.toml"
        np.savetxt(load, strains, "%.7g", ",", header="eps_xx,gamma_xy", comments="")
        STEEL.save(material)
        for python in pythons:
            words = [python, "-m", "backstress", "life", str(material), str(load)]
            run = partial(
                subprocess.run, words, check=True, capture_output=True, env=environment(python)
            )
            command.append(best_time(run, repeats=RUNS))
    rows = [
        [name, figure(before), figure(now), figure(before / now)]
        for name, (before, now) in {"`bs.life`": function, "`backstress life`": command}.items()
    ]
    header = ["Call", "Commit 9979928 (s)", "Now (s)", "Speed-up"]
    note = f"{len(strains):,} samples, and the best of {RUNS} runs. Machine: {machine()}."
    return f"{table(header, rows)}\n\n{note}"


def _times_on_two_cores(
    some: Arm, by_stress: Arm, loads: Floats, how: dict[str, Any], turn: int
) -> list[float]:
    """Both orders on one thread and on two, and then two separate processes at once."""
    jobs = [(count, nodes) for count in (1, 2) for nodes in (some, by_stress)]
    times = [0.0] * len(jobs)
    # A core that has been idle is slow to start, so the runs take turns to go first.
    for index in range(len(jobs))[:: -1 if turn % 2 else 1]:
        count, nodes = jobs[index]
        times[index] = mapped(nodes, loads, threads=count, **how)["ns"]
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(mapped, some, loads, **how) for _ in range(2)]
    return [*times, 1 / sum(1 / run.result()["ns"] for run in runs)]


def threads(options: argparse.Namespace) -> str:
    part, loads = job(options.samples)
    rows = []
    for name, count, how in (("Every node", 600, {}), ("Screened", 3000, {"screen": SCREEN})):
        some = part.of(spread(part, loads, count // 10 if options.quick else count))
        by_stress = some.of(np.argsort(peak_stresses(some, loads, 200)))
        rounds = [_times_on_two_cores(some, by_stress, loads, how, turn) for turn in range(RUNS)]
        alone, shared, apart = np.split(np.min(rounds, axis=0), [2, 4])
        ratios = [*(alone / shared), *(alone[0] / apart)]
        rows.append([name, f"{len(some.normals):,}", *(f"{ratio:.2f}" for ratio in ratios)])
    header = [
        "Map",
        "Nodes",
        "In the mesh's order",
        "With the hot nodes together",
        "Two separate processes",
    ]
    note = f"The speed of two threads over one, from the best of {RUNS} runs. Machine: {machine()}."
    return f"{table(header, rows)}\n\n{note}"


def sized(part: Arm, loads: Floats) -> list[str]:
    run = mapped(part, loads, screen=SCREEN, threads=None)
    sizes = len(part.normals), loads.shape[1], len(loads)
    return [f"{size:,}" for size in sizes] + [
        figure(run[k]) for k in ("seconds", "ns", "megabytes")
    ]


def size_table(rows: list[list[str]]) -> str:
    header = ["Nodes", "Channels", "Samples", "Time (s)", "Per node and sample (ns)", "Memory (MB)"]
    return f"{table(header, rows)}\n\nWith `screen={SCREEN}`, on every core. Machine: {machine()}."


def growth(options: argparse.Namespace) -> str:
    rows = []
    for count, samples in ((1000, 0.1), (1000, 1), (4000, 1), (1000, 10)):
        part, loads = job(int(samples * options.samples))
        rows.append(
            sized(part.of(spread(part, loads, count // 10 if options.quick else count)), loads)
        )
    # Each of 100 channels drives a mix of the unit loads.
    part, mix = arm(), np.random.default_rng(3).normal(size=(100, 12))
    part = part.of(spread(part, road(1000), 100 if options.quick else 4000))
    part = Arm(np.tensordot(mix, part.stress, 1), part.normals)
    return size_table([*rows, sized(part, scaled_to_yield(part, road(options.samples, 100)))])


def whole(options: argparse.Namespace) -> str:
    return size_table([sized(*job(1000 if options.quick else 10 * options.samples))])


def main() -> None:
    parts = {
        part.__name__: part for part in (speed, accuracy, peers, point, threads, growth, whole)
    }
    parser = make_parser(__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", help="run these parts")
    parser.add_argument("--release", metavar="PYTHON", help="one that has commit 9979928")
    parser.add_argument("--samples", type=int, help="of the road load; 100,000 by default")
    options = parser.parse_args()
    options.samples = options.samples or (10_000 if options.quick else 100_000)
    chosen = options.only or list(parts)
    if options.release is None and {"speed", "point"} & set(chosen):
        parser.error("speed and point need --release")
    for name in chosen:
        publish(f"road-{name}", parts[name](options), write=options.write, page=PAGE)


if __name__ == "__main__":
    main()
