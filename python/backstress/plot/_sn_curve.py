"""Test lives against the S-N curve that was fitted to them."""

from pathlib import Path

import numpy as np

from backstress.fatigue import SnFit
from backstress.plot._canvas import canvas


def plot_sn_curve(fit: SnFit, path: Path, *, title: str) -> None:
    table = fit.table
    ends = min(fit.cycles.min(), table.knee_cycles) / 2, 3 * max(*fit.cycles, table.knee_cycles)
    cycles = np.array([ends[0], table.knee_cycles, ends[1]])
    slopes = np.array([table.slope, table.slope, table._second_slope])
    curve = table.knee_amplitude * (cycles / table.knee_cycles) ** (-1 / slopes)
    band = (table.scatter or 1.0) ** (0.5 / table.slope)
    with canvas(path, size=(6.5, 4.8), title=title) as figure:
        axes = figure.subplots()
        axes.loglog(cycles, curve, label=f"Median, slope {table.slope:.3g}")
        axes.fill_between(cycles, curve / band, curve * band, alpha=0.13, lw=0, label="10 to 90 %")
        for label, rows, style in (
            ("Failure", ~fit.survived, "ko"),
            ("Run-out", fit.survived, "k>"),
        ):
            if rows.any():
                face = "k" if label == "Failure" else "none"
                axes.plot(
                    fit.cycles[rows], fit.amplitudes[rows], style, mfc=face, ms=5, label=label
                )
        axes.set(xlabel="Cycles", ylabel="Fully reversed stress amplitude", xlim=ends)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("{x:g}")
        axes.legend()
