"""The life map: its growth with the nodes, its speed beside pyLife, and the cost of its shortcuts.

The part is the surface of a notched shaft. The stress peaks at the notch root and falls off along
the shaft; bending varies around it, and torsion does not. Every node is on the surface and has a
stress of its own. The channels are independent random peaks and valleys.
"""

import argparse
import contextlib
import io
import multiprocessing
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
from _harness import ROOT, figure, machine, make_parser, peak_megabytes, publish, table
from numpy.typing import NDArray

import backstress as bs

PAGE = ROOT / "docs/evidence/maps.md"
Floats = NDArray[np.float64]

# The cyclic curve is the one that pyLife estimates for a steel with a tensile strength of 600 MPa.
STRENGTH = 600.0
STEEL = bs.Material(
    elastic={"E": 206e3, "nu": 0.3},
    cyclic_curve={"K": 1184.5, "n": 0.187},
    fatigue={"sigma_f": 1.5 * STRENGTH, "b": -0.087, "eps_f": 0.59, "c": -0.58},
)


def shaft(nodes: int, peak: float, floor: float) -> tuple[Floats, Floats]:
    """Unit stresses of bending and torsion, and normals. The axis is x."""
    rng = np.random.default_rng(1)
    along, around = rng.uniform(-1, 1, nodes), rng.uniform(0, 2 * np.pi, nodes)
    notch = np.exp(-((along / 0.1) ** 2))
    size = peak * (floor + (1 - floor) * notch)
    cos, sin, zero = np.cos(around), np.sin(around), np.zeros(nodes)
    hoop = 0.25 * notch
    bending = (
        size
        * cos
        * np.array([zero + 1, hoop * sin**2, hoop * cos**2, zero, zero, -hoop * sin * cos])
    )
    torsion = 0.4 * size * np.array([zero, zero, zero, -sin, cos, zero])
    return np.array([bending.T, torsion.T]), np.column_stack([zero, cos, sin])


def loads(reversals: int, channels: int) -> Floats:
    rng = np.random.default_rng(2)
    signs = (-1.0) ** np.arange(reversals)[:, None]
    values = signs * rng.rayleigh(size=(reversals, channels)) * rng.choice([-1, 1], channels)
    return np.asarray(values / abs(values).max(axis=0))


def two_channels(nodes: int, reversals: int) -> tuple[float, float, float]:
    """Seconds, the share of nodes that yield, and the process's peak memory in MB."""
    stress, normals = shaft(nodes, peak=600, floor=0.2)
    start = time.perf_counter()
    result = bs.life_map(STEEL, stress, loads(reversals, 2), normals=normals)
    seconds = time.perf_counter() - start
    if result.failed.any():
        raise SystemExit(f"Nodes failed: {result}")
    return seconds, float(np.mean(result.peak_plastic_strain > 0)), peak_megabytes()


def growth(options: argparse.Namespace) -> str:
    reversals = 100 if options.quick else 1000
    rows = []
    for nodes in (200, 1000) if options.quick else (10_000, 100_000):
        # A process of its own, so that the peak memory is this job's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            seconds, share, memory = pool.submit(two_channels, nodes, reversals).result()
        times = figure(seconds), figure(1e3 * seconds / nodes)
        rows.append([f"{nodes:,}", f"{100 * share:.1f} %", *times, figure(memory)])
    header = ["Nodes", "Nodes that yield", "Time (s)", "Per node (ms)", "Peak memory (MB)"]
    note = f"{reversals:,} reversals, on all cores. Machine: {machine()}."
    return f"{table(header, rows)}\n\n{note}"


def pylife_seconds(von_mises: Floats, channel: Floats) -> float:
    import pandas as pd
    from pylife.strength.fkm_nonlinear.assessment_nonlinear_standard import (
        perform_fkm_nonlinear_assessment,
    )

    given = {"MatGroupFKM": "Steel", "FinishingFKM": "none", "R_m": STRENGTH, "K_RP": 1.0}
    given |= {"P_A": 0.5, "P_L": 50, "c": 1.0, "A_sigma": 500, "A_ref": 500, "G": 0.1, "K_p": 3.5}
    index = pd.MultiIndex.from_product(
        [range(len(channel)), range(len(von_mises))], names=["load_step", "node_id"]
    )
    sequence = pd.Series(np.outer(channel, von_mises).ravel(), index=index)
    start = time.process_time()
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        perform_fkm_nonlinear_assessment(pd.Series(given), sequence, calculate_P_RAJ=False)
    return time.process_time() - start


def beside_pylife(options: argparse.Namespace) -> str:
    nodes, reversals = (200, 40) if options.quick else (10_000, 1000)
    stress, normals = shaft(nodes, peak=700, floor=0.5)
    stress, channel = stress.sum(axis=0), loads(reversals, 1)[:, 0]
    normal_part = stress[:, :3] - np.roll(stress[:, :3], 1, axis=1)
    von_mises = np.sqrt((normal_part**2).sum(axis=1) / 2 + 3 * (stress[:, 3:] ** 2).sum(axis=1))
    peer = pylife_seconds(von_mises, channel)
    rows = [["pyLife, FKM-nonlinear with P_RAM", figure(1e3 * peer / nodes), "1"]]
    for model in ("swt", "fatemi-socie", "brown-miller"):
        start = time.process_time()
        result = bs.life_map(STEEL, stress, channel, normals=normals, model=model, threads=1)
        seconds = time.process_time() - start
        rows.append(
            [f"backstress, `{model}`", figure(1e3 * seconds / nodes), figure(peer / seconds)]
        )
    share = 100 * np.mean(result.peak_plastic_strain > 0)
    return (
        f"{table(['Program', 'CPU time per node (ms)', 'Speed-up'], rows)}\n\n{nodes:,} nodes, of "
        f"which {share:.0f} % yield, and {reversals:,} reversals, on one thread. "
        f"Machine: {machine()}."
    )


def errors(options: argparse.Namespace) -> str:
    """Lives at the default `tol`, against a tight one with every node integrated."""
    nodes, every, reversals = (200, 25, 40) if options.quick else (2000, 50, 200)
    stress, normals = shaft(nodes, peak=900, floor=0.5)
    both = loads(reversals, 2)

    def sample(channels: Floats, **tight: Any) -> Floats:
        some = slice(None, None, every)
        return bs.life_map(STEEL, stress[:, some], channels, normals=normals[some], **tight).life

    one = bs.life_map(STEEL, stress.sum(axis=0), both[:, 0], normals=normals).life[::every]
    rows = []
    for name, life, channels in (
        ("One, interpolated", one, both[:, [0, 0]]),
        ("Two", sample(both), both),
    ):
        miss = 100 * abs(life / sample(channels, tol=1e-6) - 1)
        rows.append([name, f"{np.median(miss):.3f} %", f"{miss.max():.3f} %"])
    text = table(["Channels", "Median error of life", "Largest"], rows)
    return f"{text}\n\nEach row covers {nodes // every} yielding nodes and {reversals} reversals."


def main() -> None:
    parts = {"growth": growth, "pylife": beside_pylife, "errors": errors}
    parser = make_parser(__doc__)
    parser.add_argument("--only", choices=parts, help="run one part")
    options = parser.parse_args()
    for name, part in parts.items():
        if options.only in {None, name}:
            publish(f"map-{name}", part(options), write=options.write, page=PAGE)


if __name__ == "__main__":
    main()
