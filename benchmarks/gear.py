"""Time the default integrator on Wu's 94,473 samples, and against Gear's method on a part."""

from functools import partial
from pathlib import Path

import numpy as np
from _circles import (
    CYCLES_PER_RADIUS,
    PAGE,
    RADII,
    SAMPLES_PER_CYCLE,
    WU_SAMPLES,
    chart_path,
    circles,
    difference,
    simulate,
    timed,
    warm_up,
)
from _harness import best_time, figure, machine, make_parser, publish, table
from _jobs import Load

from backstress.plot._canvas import canvas

WU_SECONDS = 1509.0


def samples(load: Load, part: slice) -> Load:
    return {name: values[part] for name, values in load.items()}


def draw(path: Path, microseconds: dict[str, float]) -> None:
    with canvas(path, size=(7.5, 2.3), title="The 316L circle test in 2D") as chart:
        axes = chart.subplots()
        values = list(microseconds.values())
        bars = axes.barh(list(microseconds), values, color=["C0", "C1", "0.6"], zorder=2)
        axes.bar_label(bars, [figure(value) for value in values], padding=4)
        axes.set(xscale="log", xlabel="µs per sample", xlim=(0.1, 5 * max(values)))
        axes.grid(axis="y", visible=False)
        axes.invert_yaxis()


def main() -> None:
    options = make_parser(__doc__).parse_args()
    cycles = 1 if options.quick else CYCLES_PER_RADIUS
    total = WU_SAMPLES * cycles // CYCLES_PER_RADIUS
    load = circles(total, cycles)
    length = 4 if options.quick else SAMPLES_PER_CYCLE
    warm_up()
    whole = best_time(partial(simulate, **load), repeats=1 if options.quick else 10)
    exact = simulate(**load, tol=1e-8).stress

    # The middle of each radius, from the state that the history has reached there.
    seconds, errors = np.zeros(2), np.zeros(2)
    state, reached = None, 0
    for radius in range(len(RADII)):
        start = int((radius + 0.5) * total / len(RADII)) - length // 2
        part = slice(start, start + length)
        state = simulate(**samples(load, slice(reached, start)), state=state, tol=1e-8).state
        reached = start
        run = partial(simulate, **samples(load, part), state=state)
        gear_seconds, gear = timed(partial(run, method="gear"))
        gear_seconds = min(gear_seconds, timed(partial(run, method="gear"))[0])
        seconds += best_time(run, at_least=0.1), gear_seconds
        errors = np.maximum(errors, [difference(r.stress, exact[part]) for r in (run(), gear)])

    count = length * len(RADII)
    runs = [
        ("Default, whole", total, whole, f"{difference(simulate(**load).stress, exact):.1g}"),
        ("Default, part", count, seconds[0], f"{errors[0]:.1g}"),
        ("Gear, part", count, seconds[1], f"{errors[1]:.1g}"),
        ("Gear, whole, as published (Core i7-3770)", WU_SAMPLES, WU_SECONDS, ""),
    ]
    rows = [
        (name, f"{size:,}", figure(time), figure(1e6 * time / size), error)
        for name, size, time, error in runs
    ]
    text = (
        f"{table(['Run', 'Samples', 'Seconds', 'µs per sample', 'Error'], rows)}\n\n"
        f"On the same part, the default integrator is **{figure(seconds[1] / seconds[0])} times** "
        f"as fast as Gear's method. Machine: {machine()}.\n\n"
        "![Time per sample](images/gear.png)"
    )
    publish("gear", text, write=options.write, page=PAGE)
    microseconds = {
        "Default": 1e6 * seconds[0] / count,
        "Gear": 1e6 * seconds[1] / count,
        "Gear, as published": 1e6 * WU_SECONDS / WU_SAMPLES,
    }
    draw(chart_path("gear.png", write=options.write), microseconds)


if __name__ == "__main__":
    main()
