"""A part's skin, coloured by life, from the side of its worst hot spot and from behind."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress.plot._canvas import canvas
from backstress.plot._life_scale import EXCLUDED, NO_RESULT, ColourScale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TRIANGLES = {
    3: [[0, 1, 2]],
    4: [[0, 1, 2], [0, 2, 3]],
    6: [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]],
    8: [[0, 4, 7], [4, 1, 5], [5, 2, 6], [6, 3, 7], [4, 5, 6], [4, 6, 7]],
}
# Triangles have one colour each, so a coarse mesh is split until it has about this many.
_ENOUGH_TRIANGLES = 8000
_SHADES = 4096


def plot_part(
    path: Path,
    points: Floats,
    faces: Sequence[NDArray[np.int64]],
    life: Floats,
    *,
    normals: Floats,
    hot_spots: Mapping[int, str],
    excluded: NDArray[np.bool_],
    target: float | None = None,
    unit: tuple[str, float] = ("repeats", 1.0),
    has_bounds: bool = False,
    title: str = "",
) -> None:
    """``life`` and ``target`` are in repeats, of which each is so many of the ``unit``.

    A life is infinite where there is no damage, and NaN where a node failed or is ``excluded``.
    ``hot_spots`` has the name of each one's row, the worst first.
    """
    with canvas(path, size=(10, 4.6), title=title) as figure:
        from matplotlib.colors import LinearSegmentedColormap

        scale = ColourScale.of_lives(life, target)
        ramp = LinearSegmentedColormap.from_list("life", scale.stops, _SHADES)
        colours = ramp.with_extremes(bad=NO_RESULT, under=EXCLUDED)
        shades = np.where(excluded, -np.inf, scale.shades(life))
        worst = next(iter(hot_spots), 0)
        front = view_of(points, worst, normals[worst])
        panels = figure.subplots(1, 2)
        for axes, view in zip(panels, (front, front * [[-1], [1], [-1]]), strict=True):
            _draw(axes, np.column_stack([points @ view.T, shades]), faces, colours)
            _draw_directions(axes, view)
        middle = points.mean(axis=0)
        for number, row in enumerate(hot_spots, start=1):
            if shades[row] == 1 and row != worst:
                break  # It and the rest are too safe to be on the scale.
            outwards = normals[row] if normals[row].any() else points[row] - middle
            is_behind = row != worst and np.ptp(points[:, 2]) > 0 and outwards @ front[2] < 0
            x, y, _ = front @ points[row]
            _mark(panels[int(is_behind)], (-x if is_behind else x, y), number)

        name, size = unit
        heading = "No node with a result takes damage"
        if hot_spots:
            outcome = f"{_figures(size * life[worst])} {name}" if life[worst] else "static failure"
            heading = f"Hot spot 1, node {hot_spots[worst]}: {outcome}"
        elif np.isfinite(life).any():
            heading = "No hot spot"
        panels[0].set_title(heading, parse_math=False)
        notes = ["From behind"] + ["Dark grey is excluded"] * bool(excluded.any())
        if failed := int(np.isnan(shades).sum()):
            notes.append(f"Violet has no result ({failed:,})")
        panels[1].set_title(". ".join(notes))
        label = f"Life [{name}]" + ", or its lower bound where screened" * has_bounds
        if target is not None:
            label += f". Warm colours miss the target of {_figures(size * target)} {name}"
        _draw_scale(panels, scale, ramp, size, label)


def triangles_of(faces: Sequence[NDArray[np.int64]]) -> NDArray[np.int64]:
    """(triangles, 3), from blocks of a skin's faces."""
    corners = [block[:, _TRIANGLES[min(block.shape[1], 8)]].reshape(-1, 3) for block in faces]
    return np.concatenate([np.empty((0, 3), dtype=np.int64), *corners])


def _figures(life: float) -> str:
    """Four of them, written out up to a thousand million."""
    return f"{float(f'{life:.4g}'):,.9g}"


def _draw_scale(panels: Any, scale: ColourScale, colours: Any, size: float, label: str) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LogNorm

    lives = LogNorm(size * 10 ** scale.levels[0], size * 10 ** scale.levels[-1])
    bar = panels[0].figure.colorbar(
        ScalarMappable(lives, colours),
        ax=panels,
        location="bottom",
        shrink=0.6,
        aspect=35,
        extend="both",
    )
    bar.set_label(label, parse_math=False)


def _mark(axes: Axes, place: tuple[float, float], number: int) -> None:
    axes.plot(*place, "o", ms=9, mfc="none", mec="white", mew=3)
    axes.plot(*place, "o", ms=9, mfc="none", mec="black")
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
    axes.annotate(str(number), place, (7, 7), textcoords="offset points", bbox=box)


def view_of(points: Floats, worst: int, normal: Floats) -> Floats:
    """The rows are right, up and towards the eye, which looks at the worst node a little aslant."""
    extent = np.ptp(points, axis=0)
    if extent[2] == 0:
        return np.eye(3)
    towards = normal if normal.any() else points[worst] - points.mean(axis=0)
    towards = towards / np.linalg.norm(towards) if towards.any() else np.array([0, 0, 1.0])
    # Lay the longest side that is not seen end-on from left to right.
    along = np.eye(3)[np.argmax((extent + extent.max() * 1e-6) * (1 - towards**2))]
    up = np.cross(towards, along)
    towards = towards + 0.35 * along + 0.25 * up
    up = np.cross(towards, along)
    view = np.array([np.cross(up, towards), up, towards])
    return np.asarray(view / np.linalg.norm(view, axis=1, keepdims=True))


def _draw(axes: Axes, nodes: Floats, faces: Sequence[NDArray[np.int64]], colours: Any) -> None:
    """``nodes`` has right, up, nearness and shade. What is nearer is painted later."""
    from matplotlib.collections import PolyCollection

    axes.set_axis_off()
    axes.set_aspect("equal", adjustable="datalim")
    if not faces:
        x, y, _, shade = nodes[np.argsort(-nodes[:, 3])].T
        axes.scatter(x, y, c=colours(shade), s=14, linewidths=0, rasterized=True)
        return
    triangles = nodes[triangles_of(faces)]
    while len(triangles) < _ENOUGH_TRIANGLES:
        middles = (triangles + np.roll(triangles, -1, axis=1)) / 2
        triangles = np.hstack([triangles, middles])[:, _TRIANGLES[6]].reshape(-1, 3, 4)
    triangles = triangles[np.argsort(triangles[..., 2].sum(axis=1))]
    sides = triangles[:, 1:, :3] - triangles[:, :1, :3]
    normals = np.cross(sides[:, 0], sides[:, 1])
    lengths = np.linalg.norm(normals, axis=1).clip(min=np.finfo(float).tiny)
    shade = triangles[..., 3].min(axis=1)
    # Little light and shade on the short lives, whose colours must match the scale.
    contrast = 0.1 + 0.3 * np.nan_to_num(np.abs(shade), posinf=1) ** 2
    light = 1 - contrast * (1 - np.abs(normals[:, 2]) / lengths)
    paint = colours(shade)[:, :3] * light[:, None]
    outlines: Any = triangles[..., :2]
    axes.add_collection(
        PolyCollection(outlines, facecolors=paint, linewidths=0, antialiased=False, rasterized=True)
    )
    axes.margins(0.06)
    axes.autoscale_view()


def _draw_directions(axes: Axes, view: Floats) -> None:
    for name, direction in zip("xyz", view[:2].T, strict=True):
        if np.hypot(*direction) > 0.25:
            axes.annotate(
                name,
                (0.07, 0.08),
                tuple(30 * direction),
                xycoords="axes fraction",
                textcoords="offset points",
                ha="center",
                va="center",
                arrowprops={"arrowstyle": "<-", "shrinkA": 0, "shrinkB": 0, "color": "0.3"},
            )
