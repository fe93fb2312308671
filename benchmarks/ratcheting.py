"""Cycle jumping against computing every cycle: the time, and the largest difference.

Each full run takes `tol=3e-4`, the default of simulate, which makes it as quick as it gets. The
converged run jumps too, with tolerances a hundred times tighter than the defaults.
"""

import time
import warnings
from functools import partial
from typing import Any

import numpy as np
from _harness import ROOT, best_time, figure, machine, make_parser, publish, table
from numpy.typing import NDArray

import backstress as bs

JOBS: dict[str, tuple[str, dict[str, Any], str]] = {
    "316LN, 10 ± 215 MPa": ("316LN", {"sig_xx": [225, -205]}, "eps_xx"),
    "316L, 30 ± 260 MPa": ("316L", {"sig_xx": [290, -230]}, "eps_xx"),
    "316L, mean stress at 0.6 ± 0.2 % strain": ("316L", {"eps_xx": [0.008, 0.004]}, "sig_xx"),
}


def run(job: str, cycles: int, **options: Any) -> NDArray[np.float64]:
    material, load, component = JOBS[job]
    return bs.ratchet(bs.Material.load(material), [(load, cycles)], **options)[component]


def row(job: str, cycles: int) -> list[str]:
    jumped_time = best_time(partial(run, job, cycles), repeats=3)
    start = time.perf_counter()
    full = run(job, cycles, jump_tol=0, tol=3e-4)
    full_time = time.perf_counter() - start
    jumped, converged = run(job, cycles), run(job, cycles, jump_tol=3e-6, tol=1e-8)
    errors = (100 * abs(jumped - other).max() / abs(other).max() for other in (full, converged))
    times = (figure(full_time), figure(1e3 * jumped_time), f"{full_time / jumped_time:,.0f}×")
    return [job, *times, *(f"{error:.3f}" for error in errors)]


def main() -> None:
    options = make_parser(__doc__).parse_args()
    warnings.filterwarnings("ignore", message=".*small strains")
    cycles = 3000 if options.quick else 10**6
    header = [f"{cycles:,} cycles", "Full [s]", "Jumped [ms]", "Speed-up"]
    header += ["Error against full [%]", "Against converged [%]"]
    text = (
        f"{table(header, [row(job, cycles) for job in JOBS])}\n\nThe full runs have `tol=3e-4`. "
        f"The converged runs jump, with `tol=1e-8, jump_tol=3e-6`. Machine: {machine()}."
    )
    publish("jumps", text, write=options.write, page=ROOT / "docs/evidence/repeated-loads.md")


if __name__ == "__main__":
    main()
