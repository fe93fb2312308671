"""The memory and the time that reading a part of a million nodes with 12 load cases takes."""

import multiprocessing
import re
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from _harness import ROOT, figure, machine, make_parser, publish, table
from _result_files import (
    CASES,
    Part,
    write_csv,
    write_exodus,
    write_frd,
    write_gmsh,
    write_med,
    write_vmap,
    write_vtu,
    write_xdmf,
)
from _solver_files import write_d3plot, write_op2, write_rst

import backstress as bs

FORMATS = {
    "frd, binary": ("part.frd", partial(write_frd, binary=True)),
    "frd, text": ("part.frd", partial(write_frd, binary=False)),
    "VTU, compressed": ("part.vtu", write_vtu),
    "XDMF with HDF5": ("part.xdmf", write_xdmf),
    "Exodus, in elements": ("part.exo", write_exodus),
    "Gmsh, binary": ("part.msh", write_gmsh),
    "MED": ("part.rmed", write_med),
    "VMAP": ("part.vmap", write_vmap),
    "CSV, cases in columns": ("part.csv", partial(write_csv, by_steps=False)),
    "CSV, cases in rows": ("part.csv", partial(write_csv, by_steps=True)),
}
# To keep the run short, these are read at the smaller size only.
SLOW = ("VMAP", "CSV")
SOLVERS = {
    "Nastran OP2": ("part.op2", write_op2),
    "Ansys RST": ("part.rst", write_rst),
    "LS-DYNA d3plot": ("d3plot", write_d3plot),
}


def peak_bytes() -> int:
    """Of this process, as Linux counts it, with the pages of mapped files."""
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def read(path: Path, is_checked: bool) -> tuple[float, ...]:
    """Seconds and bytes: for reading, and with every field then checked against the surface."""
    before, start = peak_bytes(), time.perf_counter()
    part = bs.read_part(path, order="vtk")
    seconds, memory = time.perf_counter() - start, peak_bytes() - before
    assert len(part.fields) == CASES
    if not is_checked:
        return seconds, memory
    with warnings.catch_warnings(action="ignore", category=bs.BackstressWarning):
        means = [part.stress(field).mean() for field in part.fields]
    np.testing.assert_allclose(means, [100] * CASES, rtol=0.02)
    return seconds, memory, time.perf_counter() - start, peak_bytes() - before


def measure(name: str, write: object, part: Part, *, is_checked: bool) -> tuple[float, ...]:
    """In a process of its own, whose peak is the reader's."""
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, name), part)
        with multiprocessing.get_context("forkserver").Pool(1) as pool:
            return pool.apply(read, [Path(folder, name), is_checked])


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--solvers", action="store_true", help="OP2, RST and d3plot; needs 9 GB")
    options = parser.parse_args()
    multiprocessing.set_forkserver_preload(["backstress", "h5py", "scipy.io"])
    small, large = (Part.of_side(side) for side in ((10, 20) if options.quick else (50, 100)))
    stresses = CASES * large.stress.nbytes
    rows, with_checks = [], ""
    for label, (name, write) in (SOLVERS if options.solvers else FORMATS).items():
        seconds, memory, *_ = measure(name, write, small, is_checked=True)
        if label.startswith(SLOW):
            rows.append((label, figure(seconds), "", f"{memory / CASES / small.stress.nbytes:.2f}"))
            continue
        # The checks are the same for every format.
        longer, memory, *checked = measure(name, write, large, is_checked=not with_checks)
        rows.append((label, figure(seconds), figure(longer), f"{memory / stresses:.2f}"))
        if checked:
            total, share = figure(checked[0]), checked[1] / stresses
            with_checks = f"With checks, the first file takes {total} s, and {share:.2f} in memory."
    counts = [f"{len(part.points):,} nodes, s" for part in (small, large)]
    text = table(("File", *counts, "Memory"), rows)
    note = (
        "Memory is the peak for the largest model read, divided by the size of its stresses "
        f"({stresses / 1e6:,.0f} MB for {len(large.points):,} nodes). {with_checks}"
    )
    page = ROOT / "docs/evidence/fe-files.md"
    text = f"{text}\n\n{note} Machine: {machine()}."
    if options.solvers:
        publish("solver-reading", text, write=options.write, page=page)
    else:
        publish("reading", text, write=options.write, page=page)


if __name__ == "__main__":
    main()
