"""The data of the map that turns. page.js draws it."""

import math
from typing import Any

import numpy as np

from backstress._arrays import Floats
from backstress.plot import EXCLUDED, NO_RESULT, ColourScale, view_of
from backstress.report._contents import Contents, HotSpot, MeshLives
from backstress.report._skin import Skin, skin_of
from backstress.report._text import power_of_ten

_FACTOR_SCALE = ColourScale.around(0, below=math.log10(2), above=math.log10(4))
_FACTOR_TICKS = (0.5, 0.7, 1, 1.5, 2, 3, 4)


def map_figure(contents: Contents, mesh: MeshLives) -> dict[str, Any]:
    skin = skin_of(mesh)
    # Single precision keeps a part's shape wherever it lies, once it is centred.
    low, high = skin.points.min(axis=0), skin.points.max(axis=0)
    middle, size = (low + high) / 2, float(np.linalg.norm(high - low)) or 1.0
    spots = [
        {"number": number, "at": ((spot.point - middle) / size).tolist(), **_camera(skin, spot)}
        for number, spot in enumerate(contents.hot_spots, start=1)
        if spot.point is not None
    ]
    excluded = np.zeros(len(mesh.life), dtype=bool) if mesh.excluded is None else mesh.excluded
    layers = [_life_layer(contents, mesh, skin)]
    for factor in contents.factors:
        rows = skin.least(factor.values)
        ticks = {f"{tick:g}": float(tick) for tick in _FACTOR_TICKS}
        layer = _layer(factor.name, factor.values[rows], _FACTOR_SCALE, ticks)
        layers.append(layer | _hover(mesh, rows, factor.values, factor.values >= factor.cap))
    return {
        "points": list(((skin.points - middle) / size).T.astype(np.float32)),
        "triangles": list(skin.triangles.T.astype(np.uint32)),
        "layers": layers,
        "spots": spots,
        "camera": spots[0] if spots else _camera(skin, HotSpot(life=math.inf)),
        "isExcluded": excluded[skin.least(mesh.life)].astype(np.uint8),
        "colours": {"missing": NO_RESULT, "excluded": EXCLUDED},
        "isCoarsened": skin.is_coarsened,
    }


def _life_layer(contents: Contents, mesh: MeshLives, skin: Skin) -> dict[str, Any]:
    scale, size = ColourScale.of_lives(mesh.life, contents.target), contents.per_repeat
    first, last = (level + math.log10(size) for level in (scale.levels[0], scale.levels[-1]))
    decades = range(math.ceil(first - 1e-9), math.floor(last + 1e-9) + 1)
    ticks = {power_of_ten(decade): 10.0**decade / size for decade in decades}
    rows = skin.least(mesh.life)
    bounds = np.zeros(len(mesh.life), dtype=bool) if mesh.screened is None else mesh.screened
    layer = _layer(f"Life [{contents.life_unit}]", mesh.life[rows], scale, ticks)
    return layer | _hover(mesh, rows, size * mesh.life, bounds)


def _layer(
    name: str, values: Floats, scale: ColourScale, ticks: dict[str, float]
) -> dict[str, Any]:
    places = scale.shades(np.array(list(ticks.values()))).tolist()
    return {
        "name": name,
        "shades": scale.shades(values).astype(np.float32),
        "stops": scale.stops,
        "ticks": list(zip(places, ticks, strict=True)),
    }


def _hover(mesh: MeshLives, rows: Any, values: Floats, is_bound: Any) -> dict[str, Any]:
    return {
        "nodes": mesh.node_ids[rows].astype(np.float64),
        "values": values[rows].astype(np.float64),
        "isBound": is_bound[rows].astype(np.uint8),
    }


def _camera(skin: Skin, spot: HotSpot) -> dict[str, Any]:
    points = skin.points if spot.point is None else np.vstack([spot.point, skin.points])
    right, up, eye = view_of(points, 0, np.array(spot.outwards or [0.0, 0.0, 0.0]))
    return {"right": right.tolist(), "up": up.tolist(), "eye": eye.tolist()}
