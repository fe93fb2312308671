"""A hot spot's figures, as Plotly's data and layout."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from backstress._arrays import Floats
from backstress.report import _curves
from backstress.report._contents import Contents, Details, EventLine, HotSpot, Loop
from backstress.report._text import label, power_of_ten, shown

# Okabe and Ito's, which stay apart for colour-blind readers.
_EVENT_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
_COUNT_COLOURS = [[0, "#d3e3f1"], [0.5, "#5b9bd0"], [1, "#0b3c6f"]]
_DAMAGE_COLOURS = [[0, "#fdf0d5"], [0.35, "#f9a24c"], [0.7, "#d7301f"], [1, "#7a0a1c"]]
# The samples drawn of a whole schedule, and at least of each event.
_MOST_SAMPLES, _LEAST_SAMPLES = 4000, 240
_CLASSES = 16


@dataclass(frozen=True)
class Figure:
    kind: str
    title: str
    caption: str
    data: list[dict[str, Any]]
    layout: dict[str, Any]


def event_colour(event: int) -> str:
    return _EVENT_COLOURS[event % len(_EVENT_COLOURS)]


def spot_figures(contents: Contents, spot: HotSpot) -> list[Figure]:
    if (details := spot.details) is None:
        return []
    component = _curves.component_of(details, contents.counted)
    most = max(_MOST_SAMPLES // len(contents.events), _LEAST_SAMPLES)
    figures, unit = [], f" [{spot.stress_unit}]" if spot.stress_unit else ""
    if details.strain is not None:
        loops = map(Loop, details.stress, details.strain)
        finest = [spot.loops.get(event, loop) for event, loop in enumerate(loops)]
        figures.append(_loops(details, finest, component, contents.events, most, unit=unit))
    if len(details.cycles):
        figures += _matrices(details, contents.counted, unit)
    return [*figures, _over_time(details, component, contents.events, most, unit)]


def _line(x: Floats, y: Floats, events: Sequence[EventLine], event: int) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x.astype(np.float32),
        "y": y.astype(np.float32),
        "name": label(events[event].name),
        "legendgroup": str(event),
        "showlegend": False,
        "line": {"color": event_colour(event), "width": 1.2},
    }


def _axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, **more}


def _loops(
    details: Details,
    loops: Sequence[Loop],
    component: _curves.Component,
    events: Sequence[EventLine],
    most: int,
    *,
    unit: str,
) -> Figure:
    lines, is_cut = [], False
    for event, (stress, strain) in enumerate(loops):
        x, y = 100 * component.strain(strain), component.stress(stress)
        # A traced loop is short, and its samples are not those that the cycles name.
        if len(stress) == len(details.stress[event]) > most:
            samples, damage = _curves.reversals_in(details, event)
            x, y = _curves.loops_of(x, y, samples[np.argsort(-damage)], most)
            is_cut = True
        lines.append(_line(x, y, events, event))
    # The wide loops are drawn first, so that they hide none.
    lines.sort(key=lambda line: np.nanmin(line["x"]) - np.nanmax(line["x"]))
    caption = f"The local stress and strain {component.where}."
    if is_cut:
        caption += " Of a long event, the stretches around its peaks and worst cycles are drawn."
    layout = {
        "xaxis": _axis(f"{component.kind} strain [%]"),
        "yaxis": _axis(f"{component.kind} stress{unit}"),
    }
    return Figure("loops", "Stress-strain loops", caption, lines, layout)


def _matrices(details: Details, counted: str, stress_unit: str) -> list[Figure]:
    matrix = details.cycles.matrix(_CLASSES)
    size, unit = (100, " [%]") if counted.endswith("strain") else (1, stress_unit)
    layout = {"xaxis": _axis(f"Mean{unit}"), "yaxis": _axis(f"Range{unit}")}

    def heatmap(values: Floats, shades: Floats, words: str, **style: Any) -> list[dict[str, Any]]:
        trace = {
            "type": "heatmap",
            "x": (size * matrix.mean_edges).tolist(),
            "y": (size * matrix.range_edges).tolist(),
            "z": np.where(values > 0, shades, None).tolist(),  # type: ignore[call-overload]
            "text": [[shown(value) + words for value in row] for row in values.tolist()],
            "hovertemplate": "Range %{y:.3g}, mean %{x:.3g}<br>%{text}<extra></extra>",
            "hoverongaps": False,
            "xgap": 1,
            "ygap": 1,
        }
        return [trace | style]

    bar = {"thickness": 10, "outlinewidth": 0, "xpad": 4}
    decades = np.log10(np.where(matrix.count > 0, matrix.count, np.nan))
    low = int(np.floor(np.nanmin(decades)))
    ticks = list(range(low, max(int(np.ceil(np.nanmax(decades))), low + 1) + 1))
    counts = heatmap(
        matrix.count,
        decades,
        " cycles",
        colorscale=_COUNT_COLOURS,
        zmin=ticks[0],
        zmax=ticks[-1],
        colorbar=bar | {"tickvals": ticks, "ticktext": list(map(power_of_ten, ticks))},
    )
    total = shown(float(matrix.count.sum()))
    caption = f"Cycles of the {counted} in one repeat: {total} in all."
    figures = [Figure("count", "Rainflow matrix", caption, counts, layout)]
    if matrix.damage is not None and 0 < matrix.damage.sum() < np.inf:
        shares = 100 * matrix.damage / matrix.damage.sum()
        damages = heatmap(
            shares,
            shares,
            " % of the damage",
            colorscale=_DAMAGE_COLOURS,
            zmin=0,
            zmax=float(shares.max()),
            colorbar=bar | {"ticksuffix": " %"},
        )
        caption = "Each class's share of the damage."
        figures.append(Figure("damage", "Damage matrix", caption, damages, layout))
    return figures


def _over_time(
    details: Details,
    component: _curves.Component,
    events: Sequence[EventLine],
    most: int,
    unit: str,
) -> Figure:
    name, starts = _curves.time_axis(details, events)
    has_damage = bool(np.isfinite(details.cycles.damage).all())
    damages = _curves.damage_by_sample(details) if has_damage else []
    lines = []
    for event, tensors in enumerate(details.stress):
        times = np.linspace(starts[event], starts[event + 1], len(tensors), endpoint=False)
        stress = component.stress(tensors)
        drawn = _curves.peaks_of(stress, most)
        lines.append(_line(times[drawn], stress[drawn], events, event))
        lines[-1]["showlegend"] = len(events) > 1
        if has_damage:
            drawn = _curves.peaks_of(damages[event], most)
            before = damages[event - 1][-1] if event else 0.0
            x = np.concatenate([times[:1], times[drawn], [starts[event + 1]]])
            y = 100 * np.concatenate([[before], damages[event][drawn], damages[event][-1:]])
            lines.append(_line(x, y, events, event) | {"yaxis": "y2", "fill": "tozeroy"})
            lines[-1]["line"]["shape"] = "hv"
            lines[-1]["fillcolor"] = event_colour(event) + "22"
    caption = f"Above, the stress {component.where}. Below, the damage up to there"
    caption += ", with half of each cycle's at each of its reversals."
    if any(event.repeats != 1 for event in events):
        caption += " Each event is drawn once, with the damage of all its repeats."
    if max(map(len, details.stress)) > most:
        caption += " Long events are thinned to their peaks."
    layout = {
        "xaxis": _axis(name, anchor="y2", range=[0, float(starts[-1])]),
        "yaxis": _axis(f"{component.kind} stress{unit}", domain=[0.46, 1]),
        "yaxis2": _axis("Damage [%]", domain=[0, 0.4], range=[0, 103]),
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
    }
    return Figure("time", "Stress and damage over time", caption, lines, layout)
