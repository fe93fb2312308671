"""Race bs.fit against RESSPyLab on one core, on RESSLab's coupon; and fit a million rows.

RESSPyLab takes hours to finish, and needs numpy<2. Unless --peer-python names an interpreter that
has it, it is installed into build/resspylab.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
from _coupon import HEADER, constants_of, in_order, rms_error
from _harness import ROOT, best_time, figure, machine, make_parser, publish, table

import backstress as bs

PAGE = ROOT / "docs/evidence/calibration.md"
PEER = "RESSPyLab==1.1.6"
# The coupon's header, and a few rows of its first loading and reversal.
QUICK_LINES = [0, 1, 29, 31, 34, 36, 40, 44, 48, 52]


def peer_python() -> Path:
    folder = ROOT / "build" / "resspylab"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    subprocess.run([python, "-m", "pip", "install", "-q", "numpy<2", PEER], check=True)
    return python


def run_peer(options: argparse.Namespace, record: Path, scratch: Path) -> Any:
    result = (not options.quick and options.peer_result) or scratch / "result.json"
    if not result.exists():
        driver = Path(__file__).with_name("_resspylab.py")
        command = [options.peer_python or peer_python(), driver, record, result]
        limit = 1 if options.quick else options.peer_iterations
        command += [str(limit)] if limit else []
        environment = {**os.environ, "MPLBACKEND": "Agg"}
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=environment)
    return json.loads(result.read_text(encoding="utf-8"))


def race(options: argparse.Namespace, record: Path, scratch: Path) -> str:
    peer = run_peer(options, record, scratch)
    if abs(rms_error(peer["constants"], record) / peer["error"] - 1) > 0.05:
        raise SystemExit("RESSPyLab's own error is not the one computed here. Is it this record's?")

    # As for the peer, reading the file counts and importing does not.
    fit = partial(bs.fit, record, isotropic="updated-voce", threads=1)
    ours = constants_of(fit())
    seconds = best_time(fit, repeats=1 if options.quick else 3)
    runs = (("backstress", seconds, ours), ("RESSPyLab 1.1.6", peer["seconds"], peer["constants"]))
    rows = [
        [name, figure(taken), f"{rms_error(values, record):.2f}", *map(figure, in_order(values))]
        for name, taken, values in runs
    ]
    ending = "" if peer["finished"] else "RESSPyLab had not converged when it was stopped, "
    ending += "" if peer["finished"] else f"after {peer['iterations']} iterations. "
    return (
        f"{table(['', 'Time [s]', 'RMS error [MPa]', *HEADER], rows)}\n\n"
        f"{ending}backstress took 1/{figure(peer['seconds'] / seconds)} of its time. "
        f"Machine: {machine()}."
    )


def long_records(rows: int) -> str:
    """Noisy records of a known steel, fitted with the defaults."""
    steel = bs.Material(
        elastic={"E": 205e3, "nu": 0.3},
        kinematic={
            "rule": "chaboche",
            "yield_radius": 240,
            "rate": [600, 40],
            "saturation": [90, 140],
        },
        isotropic={"rule": "voce", "saturation": 60, "rate": 1},
    )
    random = np.random.default_rng(0)
    peaks = np.append(
        0, random.uniform(0.001, 0.008, rows // 200) * np.resize([1, -1], rows // 200)
    )
    strains = {
        f"{cycles:,} equal cycles": 0.006 * np.sin(np.linspace(0, 2 * np.pi * cycles, rows))
        for cycles in (rows // 10_000, rows // 200)
    }
    places = np.linspace(0, len(peaks) - 1, rows)
    strains[f"{rows // 400:,} random cycles"] = np.interp(places, np.arange(len(peaks)), peaks)
    lines = []
    for name, strain in strains.items():
        stress = bs.simulate(steel, eps_xx=strain)["sig_xx"] + random.normal(0, 1.5, rows)
        start = time.perf_counter()
        law = bs.fit({"eps_xx": strain, "sig_xx": stress}, threads=1).material.isotropic
        lines.append([name, *map(figure, (time.perf_counter() - start, law.saturation, law.rate))])
    header = [f"{rows:,} rows", "Time [s]", "Q (true 60)", "b (true 1)"]
    return f"{table(header, lines)}\n\nMachine: {machine()}."


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("record", type=Path, help="example_1.csv of RESSPyLab's examples")
    parser.add_argument("--peer-python", type=Path, help="an interpreter that has RESSPyLab")
    parser.add_argument(
        "--peer-result", type=Path, help="keep the peer's run in this file, or take it from there"
    )
    parser.add_argument("--peer-iterations", type=int, help="stop the peer after so many")
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "The records cannot fix", bs.BackstressWarning)
    with tempfile.TemporaryDirectory() as folder:
        record = options.record
        if options.quick:
            warnings.simplefilter("ignore", bs.BackstressWarning)
            lines = record.read_text(encoding="utf-8").splitlines(keepends=True)
            record = Path(folder, "short.csv")
            record.write_text("".join(lines[line] for line in QUICK_LINES), encoding="utf-8")
        publish("race", race(options, record, Path(folder)), write=options.write, page=PAGE)
    publish(
        "long", long_records(20_000 if options.quick else 10**6), write=options.write, page=PAGE
    )


if __name__ == "__main__":
    main()
