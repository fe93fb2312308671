"""Time the 316L circle test in 2, 3, 5 and 6 dimensions, with both integrators."""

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
from _harness import best_times, figure, machine, make_parser, publish, table
from _jobs import Array, Load

import backstress as bs
from backstress.plot._canvas import canvas

STATES = {"2d": (2, 9), "3d": (3, 14), "5d": (5, 27), "6d": (6, 29)}  # per backstress, and others
BACKSTRESSES = 5
# Each formulation's time as a share of the six-dimensional one's.
PUBLISHED = {
    "Meggiolaro 2016": {"2d": 0.33, "3d": 0.40, "5d": 0.47, "6d": 1.0},
    "Wu 2016": {"2d": 1509 / 8650, "6d": 1.0},
}

Times = dict[str, float]
Responses = dict[str, bs.Response]


def time_default(load: Load, rounds: int) -> tuple[Times, Responses]:
    runs = {name: partial(simulate, **load, formulation=name) for name in STATES}
    return best_times(runs, rounds=rounds), {name: run() for name, run in runs.items()}


def time_gear(load: Load, rounds: int) -> tuple[Times, Responses]:
    times, responses = dict.fromkeys(STATES, np.inf), {}
    for name in list(STATES) * rounds:
        run = partial(simulate, **load, formulation=name, method="gear")
        seconds, responses[name] = timed(run)
        times[name] = min(times[name], seconds)
    return times, responses


def drift(response: bs.Response) -> Array:
    return np.abs(response.plastic_strain[:, :3].sum(axis=1))


def rows(integrator: str, times: Times, responses: Responses, exact: Array) -> list[list[str]]:
    return [
        [
            integrator,
            name.upper(),
            str(each * BACKSTRESSES + others) if integrator == "Gear" else "",
            figure(1e6 * times[name] / len(exact)),
            f"{difference(responses[name].stress, responses['2d'].stress):.1g}",
            f"{difference(responses[name].stress, exact):.1g}",
            f"{drift(responses[name]).max():.1g}",
        ]
        for name, (each, others) in STATES.items()
    ]


def share_table(shares: dict[str, Times]) -> str:
    def row(source: str, share: Times) -> list[str]:
        cells = [f"{100 * share[name]:.0f}" if name in share else "" for name in ("5d", "3d", "2d")]
        return [source, *cells, f"{1 / share['2d']:.1f}"]

    header = ["Time relative to 6D", "5D [%]", "3D [%]", "2D [%]", "Speed-up of 2D"]
    return table(header, [row(source, share) for source, share in shares.items()])


def draw(path: Path, shares: dict[str, Times], six: Responses) -> None:
    with canvas(path, size=(10, 3.9)) as chart:
        left, right = chart.subplots(1, 2)
        colours = ("C0", "C1", "0.45", "0.75")
        for index, (source, share) in enumerate(shares.items()):
            places = [list(STATES).index(name) + 0.2 * (index - 1.5) for name in share]
            heights = [100 * value for value in share.values()]
            left.bar(places, heights, 0.19, label=source, color=colours[index], zorder=2)
        left.set_xticks(range(len(STATES)), [name.upper() for name in STATES])
        left.set(title="Cost of each formulation", ylabel="Time, % of 6D's")
        left.margins(y=0.25)  # room for the legend
        left.grid(axis="x", visible=False)
        left.legend(ncols=2, loc="upper left")

        for integrator, response in six.items():
            values = drift(response)
            right.semilogy(np.where(values > 0, values, np.nan), label=integrator, linewidth=0.7)
        right.axhline(1e-9, color="0.3", linestyle="--", label="Wu's absolute tolerance")
        right.set(title="Drift from plastic incompressibility in 6D", xlabel="Sample")
        right.set(ylabel="|Trace of the plastic strain|", ylim=(1e-21, 1e-6))
        right.legend(ncols=3, loc="upper left", columnspacing=1, handlelength=1.4)


def main() -> None:
    options = make_parser(__doc__).parse_args()
    if options.quick:
        short = full = circles(len(RADII) * 6, 1)
    else:
        short = circles(len(RADII) * SAMPLES_PER_CYCLE, 1)
        full = circles(WU_SAMPLES, CYCLES_PER_RADIUS)
    warm_up()
    default_times, default = time_default(full, rounds=1 if options.quick else 5)
    gear_times, gear = time_gear(short, rounds=1 if options.quick else 2)

    header = ["Integrator", "Formulation", "States", "µs per sample", "Against 2D", "Error"]
    measured = table(
        [*header, "Largest trace"],
        rows("Default", default_times, default, simulate(**full, tol=1e-8).stress)
        + rows("Gear", gear_times, gear, simulate(**short, tol=1e-8).stress),
    )
    shares = {
        integrator: {name: seconds / times["6d"] for name, seconds in times.items()}
        for integrator, times in {"Default": default_times, "Gear": gear_times}.items()
    } | PUBLISHED
    text = (
        f"{measured}\n\n{share_table(shares)}\n\nMachine: {machine()}.\n\n"
        "![The cost of each formulation, and the drift of the 6D one](images/formulations.png)"
    )
    publish("formulations", text, write=options.write, page=PAGE)
    six = {"Default": simulate(**short, formulation="6d"), "Gear": gear["6d"]}
    draw(chart_path("formulations.png", write=options.write), shares, six)


if __name__ == "__main__":
    main()
