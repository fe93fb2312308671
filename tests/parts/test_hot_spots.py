import pickle
from pathlib import Path

import matplotlib.image
import meshio
import numpy as np
import pandas as pd
import pytest
from scipy import ndimage
from scipy.spatial.transform import Rotation

import backstress as bs
from backstress.parts._hot_spots import distinct_places

EXAMPLE = Path(__file__).parents[2] / "examples" / "shaft"
STEEL = bs.Material.load(EXAMPLE / "steel.toml")
LOAD = [1, -1]
SIDE = 31
INDEX = np.arange(SIDE**2).reshape(SIDE, SIDE)
QUADS = np.stack([INDEX[:-1, :-1], INDEX[1:, :-1], INDEX[1:, 1:], INDEX[:-1, 1:]], -1).reshape(
    -1, 4
)
POINTS = np.column_stack([*np.divmod(INDEX.ravel(), SIDE), 0 * INDEX.ravel()]).astype(float)
PEAKS = {(6, 6): 300, (24, 8): 270, (15, 24): 240}
PLACES = [INDEX[place] for place in PEAKS]


def bumps(peaks, width=3.0):
    distances = [np.hypot(*(POINTS[:, :2] - place).T) for place in peaks]
    heights = np.array(list(peaks.values()))[:, None]
    return np.max(60 + (heights - 60) * np.exp(-((np.array(distances) / width) ** 2)), axis=0)


def plate(sizes, points=POINTS, cells=QUADS, **options):
    stress = np.outer(sizes, [1, 0, 0, 0, 0, 0])
    mesh = meshio.Mesh(points, [] if cells is None else [("quad", cells)], {"stress": stress})
    return bs.read_part(mesh, order="abaqus").life_map(STEEL, LOAD, surface="none", **options)


def places(life, points=POINTS, cells=(QUADS,)):
    return distinct_places(
        life,
        np.argsort(life, kind="stable"),
        is_bound=np.zeros(len(life), dtype=bool),
        points=points,
        cells=cells,
        bodies=np.zeros(len(life), dtype=np.int64),
        count=len(life),
    ).tolist()


def test_each_peak_of_stress_is_one_hot_spot():
    result = plate(bumps(PEAKS))
    assert result.hot_spots().tolist() == PLACES
    assert result.hot_spots(2).tolist() == PLACES[:2]
    assert not len(result.hot_spots(0))
    assert np.ptp(POINTS[result.worst(5)], axis=0).max() == 2
    assert pickle.loads(pickle.dumps(result)).hot_spots().tolist() == PLACES
    with pytest.raises(bs.InputError, match="whole number"):
        result.hot_spots(-1)


@pytest.mark.parametrize("seed", range(5))
def test_a_rough_field_agrees_with_flooding_it_from_each_node(seed):
    noise = np.random.default_rng(seed).normal(size=INDEX.shape)
    life = 10 ** (5 + 3 * ndimage.gaussian_filter(noise, 1))
    expected = []
    for node in np.flatnonzero(life == ndimage.minimum_filter(life, 5)):
        lakes = ndimage.label(life <= 3 * life.flat[node], np.ones((3, 3)))[0]
        if life[lakes == lakes.flat[node]].min() == life.flat[node]:
            expected.append(node)
    assert len(expected) > 5
    assert places(life.ravel()) == sorted(expected, key=life.ravel().take)


@pytest.mark.parametrize(
    ("ridge", "gap", "count"), [(2.9, 8, 1), (3.1, 8, 2), (100, 2, 1), (100, 3, 2), (np.nan, 8, 2)]
)
def test_two_places_need_a_high_ridge_and_two_rings_between_them(ridge, gap, count):
    life = np.full(SIDE**2, 2000.0 * ridge)
    life[INDEX[10, 10]], life[INDEX[10, 10 + gap]] = 1000, 2000
    assert len(places(life)) == count


def test_a_uniform_stress_is_one_place_and_no_stress_is_none():
    assert plate(np.full(SIDE**2, 200)).hot_spots().tolist() == [0]
    assert not len(plate(np.zeros(SIDE**2)).hot_spots())


@pytest.mark.parametrize("stretch", [1, 12])
def test_nodes_without_cells_have_the_same_hot_spots(stretch):
    points = Rotation.random(random_state=1).apply(POINTS * [1e-3, stretch * 1e-3, 1])
    assert plate(bumps(PEAKS), points, cells=None).hot_spots().tolist() == PLACES


def test_without_coordinates_every_node_is_a_place():
    assert places(np.array([3.0, 1.0, np.inf]), points=None, cells=()) == [1, 0]


def test_elements_with_nodes_of_their_own_are_joined():
    nodes = QUADS.ravel()
    result = plate(bumps(PEAKS)[nodes], POINTS[nodes], np.arange(len(nodes)).reshape(-1, 4))
    assert nodes[result.hot_spots()].tolist() == PLACES


def test_some_of_the_nodes_keep_their_places_in_the_mesh():
    result = plate(bumps(PEAKS), nodes=[PLACES[1], PLACES[0] + 1, PLACES[0]])
    assert result.node_ids[result.hot_spots()].tolist() == PLACES[:2]


def test_a_screened_node_is_no_hot_spot():
    result = plate(bumps({(6, 6): 300, (24, 8): 290, (15, 24): 100}), screen=100)
    assert result.screened[PLACES[2]]
    assert result.hot_spots().tolist() == PLACES[:2]


def test_static_failures_come_first_and_nodes_without_a_stress_never(tmp_path):
    sizes = bumps(PEAKS)
    sizes[[PLACES[2], PLACES[2] + 1]] = 1e5
    sizes[[PLACES[0] + 1, 0]] = np.nan
    with pytest.warns(bs.BackstressWarning):
        result = plate(sizes, model="best-estimate")
    assert result.hot_spots().tolist() == [PLACES[2], *PLACES[:2]]
    assert {row: error.point for row, error in result.errors.items()} == {
        row: row for row in (0, PLACES[0] + 1, PLACES[2], PLACES[2] + 1)
    }
    shortest, longest = result.interval
    assert shortest[PLACES[0]] < result.life[PLACES[0]] < longest[PLACES[0]]
    assert np.isnan(shortest[0])
    assert repr(result).startswith(
        f"<PartMap of 961 nodes: shortest life 0 repeats at node {PLACES[2]}"
    )
    result.plot(tmp_path / "life.png")
    red, green, blue, _ = matplotlib.image.imread(tmp_path / "life.png").T
    assert np.any((blue > green + 0.3) & (red > green + 0.2))


def test_a_subclass_adds_columns(tmp_path, monkeypatch):
    result = plate(bumps(PEAKS))
    monkeypatch.setattr(result, "_extra_columns", lambda: {"share_a, b": POINTS[:, 0]})
    for name in ("life.csv", "life.vtu"):
        result.save(tmp_path / name)
    np.testing.assert_equal(
        pd.read_csv(tmp_path / "life.csv")["share_a, b"].to_numpy(), POINTS[:, 0]
    )
    np.testing.assert_equal(
        meshio.read(tmp_path / "life.vtu").point_data["share_a, b"], POINTS[:, 0]
    )


def test_excluded_nodes_are_grey_and_have_not_failed(tmp_path, monkeypatch):
    with pytest.warns(bs.BackstressWarning, match="There is no life"):
        result = plate(np.where(POINTS[:, 0] < 15, np.nan, 100))
    monkeypatch.setattr(bs.PartMap, "failed", np.zeros(SIDE**2, dtype=bool))
    result.save(tmp_path / "life.csv")
    assert not pd.read_csv(tmp_path / "life.csv")["failed"].any()
    result.plot(tmp_path / "life.png")
    red, green, blue, _ = matplotlib.image.imread(tmp_path / "life.png").T
    assert not np.any((blue > green + 0.3) & (red > green + 0.2))
    assert np.mean((abs(red - 0.52) < 0.02) & (abs(blue - 0.57) < 0.02)) > 0.1


def warm_share(result, folder, **options):
    """Of the picture above its colour bar."""
    result.plot(folder / "life.png", **options)
    image = matplotlib.image.imread(folder / "life.png")
    red, _, blue, _ = image[: int(0.75 * len(image))].T
    return np.mean(red > blue + 0.1)


def test_safe_metal_is_cool(tmp_path):
    result = plate(np.full(SIDE**2, 150))
    life = result.life[0]
    assert 1e8 < life < np.inf
    assert warm_share(result, tmp_path) == 0
    assert warm_share(result, tmp_path, target=life / 1.02) == 0
    assert warm_share(result, tmp_path, target=life * 1.02) > 0.3
    assert 0 < warm_share(plate(bumps(PEAKS)), tmp_path) < 0.03


@pytest.mark.parametrize("target", [0, -1, np.nan, np.inf, "1e6", True])
def test_a_target_is_a_life(tmp_path, target):
    with pytest.raises(bs.InputError, match="target life"):
        plate(np.zeros(SIDE**2)).plot(tmp_path / "life.png", target=target)
