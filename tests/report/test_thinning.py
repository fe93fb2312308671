"""Large parts and long loads are cut down for drawing, and keep what matters."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from backstress.report import MeshLives
from backstress.report._curves import component_of, loops_of, peaks_of
from backstress.report._skin import skin_of

from .support import plate


@pytest.mark.parametrize("has_faces", [True, False])
def test_no_point_of_a_coarse_skin_looks_safer_than_its_nodes(has_faces):
    points, quads = plate(150)
    life = 10 ** np.random.default_rng(0).uniform(3, 9, len(points))
    life[::7] = np.nan
    ids = np.arange(len(points))
    mesh = MeshLives(points=points + 1e6, faces=[quads] * has_faces, node_ids=ids, life=life)
    skin = skin_of(mesh, most=2000)
    assert 1000 < len(skin.points) <= 2000
    rows = skin.least(life)
    assert np.all((life[rows][skin.vertices] <= life) | np.isnan(life))
    worst = np.argsort(life)[:100]
    np.testing.assert_array_equal(skin.points[skin.vertices[worst]], mesh.points[worst])
    np.testing.assert_allclose(skin.points[skin.vertices], mesh.points, rtol=0, atol=0.03)
    a, b, c = skin.points[skin.triangles].transpose(1, 0, 2)
    assert np.cross(b - a, c - a)[:, 2].sum() / 2 == pytest.approx(float(has_faces), abs=0.06)


@pytest.mark.parametrize("count", [5, 400, 401, 100_003])
def test_a_thinned_signal_keeps_its_peaks(count):
    signal = np.random.default_rng(count).normal(size=count)
    kept = peaks_of(signal, 400)
    assert len(kept) <= 400
    assert {0, count - 1, signal.argmin(), signal.argmax()} <= set(kept)
    assert np.all(np.diff(kept) > 0)


def test_thinned_loops_are_true_stretches_of_the_history():
    stress = np.random.default_rng(0).normal(size=100_000)
    samples, drawn = loops_of(np.arange(100_000.0), stress, np.arange(500.0, 1e5, 1000), 2400)
    assert np.isfinite(samples).sum() <= 2400
    assert {stress.min(), stress.max(), stress[500], stress[1500]} <= set(drawn)
    assert np.nanmax(np.diff(samples)) == 1


@pytest.mark.parametrize("kind", ["normal", "shear", "no plane"])
def test_the_drawn_component_is_that_of_mohrs_circle(kind):
    a, b, _ = Rotation.random(random_state=0).as_matrix()

    def six(tensor, shears):
        return tensor[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]][None] * [1, 1, 1, *[shears] * 3]

    stress = six(200 * np.outer(a, a), 1)
    strain = six(1e-3 * (1.3 * np.outer(a, a) - 0.3 * np.eye(3)), 2)
    normal, shear, expected = {
        "normal": (a, b, (200, 1e-3)),
        "shear": ((a + b) / 2**0.5, (a - b) / 2**0.5, (100, 1.3e-3)),
        "no plane": (None, None, (200, 1e-3)),
    }[kind]
    details = SimpleNamespace(normal=normal, shear_direction=shear, stress=[stress, -stress])
    component = component_of(details, f"{kind} strain")
    assert (*component.stress(stress), *component.strain(strain)) == pytest.approx(expected)
