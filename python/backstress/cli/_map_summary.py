"""The summary of ``backstress map``, as JSON has it and as lines."""

from typing import Any

import click
import numpy as np
from numpy.typing import NDArray

from backstress.cli._report import finite_or_none, print_rows
from backstress.parts import Part, PartMap


def summarise(
    part: Part, result: PartMap, hot_spots: NDArray[np.intp], worst: int, target: float | None
) -> dict[str, Any]:
    return {
        "fields": list(part.fields),
        "nodes": len(result.node_ids),
        "surface": int(result.normals.any(axis=1).sum()),
        "yielding": int(np.sum(result.peak_plastic_strain > 0)),
        "failed": int(result.failed.sum()),
        "static_failures": int(result.static_failure.sum()),
        "screened": int(result.screened.sum()),
        "target": target,
        "below_target": None
        if target is None
        else int(np.sum((result.life < target) & ~result.screened)),
        "hot_spots": [node_summary(result, int(row)) for row in hot_spots],
        "worst": [node_summary(result, int(row)) for row in result.worst(worst)],
    }


def node_summary(result: PartMap, row: int) -> dict[str, Any]:
    names = ("life", "damage", "moi", "peak_plastic_strain")
    values = {name: float(getattr(result, name)[row]) for name in names}
    ends = result.interval
    return {
        "node": int(result.node_ids[row]),
        **result._place(row),
        "point": None if result._points is None else result._points[row].tolist(),
        "surface": bool(result.normals[row].any()),
        "screened": bool(result.screened[row]),
        **{name: finite_or_none(value) for name, value in values.items()},
        "plane": None if np.isnan(result.plane[row]).any() else result.plane[row].tolist(),
        "static_failure": bool(result.static_failure[row]),
        **({"interval": [finite_or_none(float(x[row])) for x in ends]} if ends else {}),
    }


def _life_text(node: dict[str, Any]) -> str:
    if node["static_failure"]:
        return "static failure"
    return "infinite" if node["life"] is None else f"{node['life']:.3e}"


def print_summary(
    summary: dict[str, Any], written: list[tuple[str, str]], *, with_worst: bool
) -> None:
    pairs = ", ".join(f"{channel} on {field}" for channel, field in summary["cases"].items())
    static = f"; static {summary['static']}" if summary["static"] else ""
    counts = "{nodes:,}: {surface:,} on a surface, {yielding:,} yield, {failed:,} failed"
    counts += ", {screened:,} screened" if summary["screened"] else ""
    verdict = "{target:.4g} repeats, missed at {below_target:,} of the nodes"
    print_rows(
        [
            ("Material", f"{summary['material']}, {summary['model']}"),
            *([("Estimated by", summary["estimated"])] if summary["estimated"] else []),
            ("Load", (pairs or "a sequence of steps") + static),
            ("Nodes", counts.format_map(summary)),
            *([("Target", verdict.format_map(summary))] if summary["target"] else []),
            *written,
        ]
    )
    _print_nodes("Hot spot", summary["hot_spots"])
    # Where nothing takes damage, the worst nodes show that.
    if with_worst or all(node["damage"] == 0 for node in summary["worst"]):
        _print_nodes("Node", summary["worst"])
    for node in (summary["hot_spots"] or summary["worst"])[:1]:
        if all(ends := node.get("interval", [None])):
            click.echo("\nThe shortest life's 90 % interval is {:.3g} to {:.3g}.".format(*ends))


def _print_nodes(heading: str, nodes: list[dict[str, Any]]) -> None:
    rows = [(heading, "Life", "Damage", "Plane's normal", "MOI", "Plastic [%]", "At", "")]
    for node in nodes:
        size = max(map(abs, node["point"] or [0]))
        place = (f"{x if abs(x) > 1e-9 * size else 0:.4g}" for x in node["point"] or ())
        rows.append(
            (
                ".".join(str(node[key]) for key in ("instance", "node") if key in node),
                ">" * node["screened"] + _life_text(node),
                "infinite"
                if node["damage"] is None
                else "<" * node["screened"] + f"{node['damage']:.3e}",
                " ".join(f"{x:z5.2f}" for x in node["plane"] or ()) or "-",
                "-" if node["moi"] is None else f"{node['moi']:.2f}",
                "-" if node["moi"] is None else f"{100 * node['peak_plastic_strain']:.3f}",
                ", ".join(place) or "-",
                node.get("face") or ("surface" if node["surface"] else ""),
            )
        )
    if nodes:
        click.echo()
        print_rows(rows, numbers=True)
