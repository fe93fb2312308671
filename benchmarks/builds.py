"""The CPU time of another build, such as the wheel that Clang compiles, beside the installed one.

`--wheel` names the other build. It must be for the Python that runs this script.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from _arm import STEEL, Arm, road, scaled_to_yield
from _harness import ROOT, figure, machine, make_parser, publish, table
from _jobs import batch, case_tables, circle, five_dimensions

import backstress as bs


def jobs(folder: Path) -> dict[str, Callable[[], object]]:
    chaboche = bs.Material(**case_tables("chaboche-tube-circle"))
    tanaka = bs.Material(**case_tables("tanaka-tube-circles"))
    random = np.random.default_rng(0)
    strain = random.normal(scale=0.001, size=(4000, 6))
    state = bs.update(chaboche, strain, threads=1).state
    part = Arm(
        random.normal(size=(12, 24, 6)) * np.geomspace(0.3, 1, 24)[:, None], np.zeros((24, 3))
    )
    loads = scaled_to_yield(part, road(10_000))
    np.savetxt(
        folder / "loads.csv", loads, delimiter=",", header=",".join("abcdefghijkl"), comments=""
    )
    simulate = partial(bs.simulate, threads=1)
    return {
        "`simulate`, one point": partial(simulate, chaboche, **circle(100)),
        "`simulate`, 64 points": partial(simulate, chaboche, **batch(circle(10), 64)),
        "`simulate`, 64 points, Tanaka's hardening, six strains": partial(
            simulate, tanaka, **batch(five_dimensions(3), 64)
        ),
        "`update`, 4,000 points": partial(bs.update, chaboche, 1.1 * strain, state, threads=1),
        "`life_map`, 24 nodes, road load of 10,000 samples": partial(
            bs.life_map, STEEL, part.stress, loads, threads=1
        ),
        "`rainflow`, a million samples": partial(bs.rainflow, random.normal(size=1_000_000)),
        "`read_channels`, that road load as CSV": partial(bs.read_channels, folder / "loads.csv"),
    }


def cpu_time(run: Callable[[], object]) -> float:
    start = time.thread_time()
    run()
    return time.thread_time() - start


def measure() -> None:
    warnings.simplefilter("ignore", bs.BackstressWarning)
    with tempfile.TemporaryDirectory() as folder:
        runs = jobs(Path(folder))
        times = {name: min(cpu_time(run) for _ in range(3)) for name, run in runs.items()}
    print(json.dumps(times))


def measured(packages: Path, instruction_set: str) -> dict[str, float]:
    """In a process of its own, with the backstress that is in the folder `packages`."""
    environment = {**os.environ, "PYTHONPATH": str(packages), "BACKSTRESS_ISA": instruction_set}
    command = [sys.executable, __file__, "--measure"]
    return json.loads(subprocess.check_output(command, env=environment))


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--wheel", type=Path, required=True)
    options = parser.parse_args()
    sets = [name for name in bs._core.instruction_sets() if name != "portable"] or ["portable"]
    columns, header = [], ["Job"]
    with tempfile.TemporaryDirectory() as other, zipfile.ZipFile(options.wheel) as wheel:
        wheel.extractall(other)
        builds = Path(bs.__file__).parents[1], Path(other)
        for name in sets:
            rounds = [
                [measured(build, name) for build in builds]
                for _ in range(1 if options.quick else 7)
            ]
            own, wheels = (
                {job: min(times[job] for times in build) for job in build[0]}
                for build in zip(*rounds, strict=True)
            )
            columns += [[figure(1e3 * own[job]) for job in own]]
            columns += [[f"{wheels[job] / own[job]:.2f}" for job in own]]
            header += [f"Local build, {name} (ms)", "Wheel / local"]
    text = f"{table(header, zip(own, *columns, strict=True))}\n\nOne thread of: {machine()}."
    publish("builds", text, write=options.write, page=ROOT / "docs/evidence/benchmarks.md")


if __name__ == "__main__":
    measure() if sys.argv[1:] == ["--measure"] else main()
