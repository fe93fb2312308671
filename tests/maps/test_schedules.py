"""Duty cycles: against the history in which every repeat is written out."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

import backstress as bs
from backstress.maps import Event, Region, planned_schedule

from ..fatigue.support import STEEL
from .test_road_loads import random_part

TENSION = np.array([[[1.0, 0, 0, 0, 0, 0]]])
SURFACE = np.array([[0.0, 0, 1]])
RELAXING = bs.Material(
    elastic=STEEL.elastic,
    fatigue=STEEL.fatigue,
    kinematic={
        "rule": "chaboche",
        "yield_radius": 220,
        "saturation": [100, 120, 270],
        "rate": [1500, 250, 15],
    },
)


def cycle(mean, amplitude):
    return np.array([[mean], [mean + amplitude], [mean - amplitude], [mean]], dtype=float)


def schedule(material, stress, events, **options):
    return planned_schedule(
        [Region(material, np.arange(stress.shape[1]))], stress, events, **options
    )


def written_out(material, stress, events, **options):
    channels = np.concatenate([np.tile(loads, (int(repeats), 1)) for loads, repeats in events])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bs.BackstressWarning)
        return bs.life_map(material, stress, channels, **options)


def random_schedule(seed, nodes, peaks):
    """Three stretches of one road load, with their own means, sizes and repeats."""
    part = random_part(seed, nodes, 450, peaks)
    random = np.random.default_rng(seed)
    channels = part.pop("channels")
    events = [
        Event(size * loads + random.normal(0, 0.3, channels.shape[1]), repeats)
        for loads, size, repeats in zip(
            np.split(channels, 3), (0.7, 1, 0.5), (12, 1 + seed % 3, 40), strict=True
        )
    ]
    return part, events


@pytest.mark.parametrize(
    ("seed", "model"), list(enumerate(["fatemi-socie", "swt", "brown-miller", "best-estimate"] * 2))
)
def test_a_schedule_has_the_life_of_its_joined_history(seed, model):
    part, events = random_schedule(seed, 4, (0.8, 3))
    expected = written_out(STEEL, events=events, model=model, **part)
    found = schedule(STEEL, events=events, model=model, **part).run()
    np.testing.assert_allclose(found.life, expected.life, rtol=0.05)
    np.testing.assert_allclose(found.event_shares.sum(axis=1), 1)


@pytest.mark.parametrize("material", [STEEL, RELAXING], ids=["Masing", "relaxing"])
@pytest.mark.parametrize("overload", [900, -900])
def test_an_overload_leaves_its_residual_stress_to_the_next_event(material, overload):
    events = [Event(np.array([[0.0], [overload], [0]]), 1), Event(cycle(100, 260), 2000)]
    options = {"model": "swt", "normals": SURFACE}
    expected = written_out(material, TENSION, events, **options).life
    assert schedule(material, TENSION, events, **options).run().life == pytest.approx(
        expected, rel=0.03
    )
    apart = 1 / sum(
        schedule(material, TENSION, [event], **options).run().damage for event in events
    )
    assert material is RELAXING or abs(np.log(apart / expected)) > np.log(1.3)


def test_a_life_can_end_while_the_mean_stress_still_relaxes():
    events = [Event(cycle(0, 200), 50), Event(cycle(500, 900), 4000)]
    options = {"model": "swt", "normals": SURFACE}
    expected = written_out(RELAXING, TENSION, events, **options).life
    assert expected < 1
    assert schedule(RELAXING, TENSION, events, **options).run().life == pytest.approx(
        expected, rel=0.03
    )


def s_n_steel(**curve):
    curve = {"knee_amplitude": 200, "knee_cycles": 1e6, "slope": 5, "mean_stress": "none"} | curve
    return bs.Material(elastic=STEEL.elastic, stress_life=curve)


@pytest.mark.parametrize(("slope", "damage"), [(np.inf, 0.038111), (5, 0.275416), (9, 0.113196)])
def test_a_block_spectrum_does_miners_sum(slope, damage):
    events = [Event(cycle(0, size), count) for size, count in ((300, 1e3), (250, 1e4), (150, 1e6))]
    found = schedule(s_n_steel(slope_after_knee=slope), TENSION, events, model="stress-life").run()
    assert found.damage == pytest.approx(damage, rel=3e-5)
    assert found.event_shares[0, 0] == pytest.approx(1e3 * 1.5**5 / 1e6 / damage, rel=2e-3)


def test_a_cycle_that_spans_events_is_counted_and_shared():
    events = [Event(np.array([[250.0]]), 1e9), Event(np.array([[-250.0]]), 2.5)]
    found = schedule(s_n_steel(), TENSION, events, model="stress-life").run()
    assert found.life == pytest.approx(1e6 / 1.25**5, rel=1e-5)
    np.testing.assert_allclose(found.event_shares, 0.5)


@pytest.mark.parametrize("repeats", [1.5, 2, 2.5, 1e3, 1e12])
def test_an_event_split_in_two_keeps_its_life(repeats):
    load = cycle(0, 500 if repeats < 1e4 else 300)
    whole = bs.life_map(STEEL, TENSION, load, normals=SURFACE).life
    found = schedule(STEEL, TENSION, [Event(load, repeats), Event(load, 3)], normals=SURFACE).run()
    assert found.life * (repeats + 3) == pytest.approx(whole, rel=5e-3)


@pytest.mark.parametrize("seed", range(6))
def test_regions_screen_against_the_shortest_life_of_all(seed):
    part, events = random_schedule(seed, 20, (0.1, 1 + seed / 3))
    regions = [Region(STEEL, np.arange(0, 20, 2), 0.1), Region(STEEL, np.arange(1, 20, 2), 5.0)]
    full = planned_schedule(regions, events=events[: 1 + seed % 3], **part)
    exact, screened = full.run(), replace(full, screen=30.0).run(chunk_size=7)
    plain = schedule(STEEL, events=full.events, **part).run()
    np.testing.assert_allclose(exact.life, plain.life * np.tile([0.1, 5], 10))
    assert screened.screened.any()
    assert not screened.screened[exact.life <= 30 * exact.life.min()].any()
    assert (screened.life <= exact.life * (1 + 1e-9)).all()
    np.testing.assert_allclose(screened.life[~screened.screened], exact.life[~screened.screened])


@pytest.mark.parametrize("count", [1, 3])
def test_details_add_up_to_the_map(count):
    part, events = random_schedule(1, 2, (0.8, 2.5))
    events = events[:count]
    found = schedule(STEEL, events=events, **part).run()
    for node in range(2):
        details = found.details(node)
        assert details.cycles.damage.sum() == pytest.approx(found.damage[node], rel=0.03)
        ends = np.concatenate([details.start_event, details.end_event])
        shares = np.bincount(ends, np.tile(details.cycles.damage, 2), count)
        np.testing.assert_allclose(shares / shares.sum(), found.event_shares[node], atol=0.02)
        assert details.cycles.start.max() < 150
        assert [rows.shape for rows in details.strain] == [(150, 6)] * count
        assert len(found.history(node).stress) == 150 * count
    elastic = events[-1].channels @ part["stress"][:, 0] + part["static"][0]
    np.testing.assert_allclose(found.details(0).stress[-1], elastic, atol=1e-6)


def test_a_scaled_schedule_keeps_its_static_stress():
    part, events = random_schedule(2, 3, (0.8, 2))
    scaled = schedule(STEEL, events=events, **part).scaled(np.array([2, 0]), [0.5, 2]).run()
    part["stress"] = part["stress"] * np.array([2, 1, 0.5])[:, None]
    np.testing.assert_allclose(
        scaled.life, schedule(STEEL, events=events, **part).run().life[[2, 0]]
    )


def test_a_failed_node_names_its_event_and_step():
    events = [Event(cycle(0, 300), 5), Event(np.array([[0.0], [300], [1e6], [0]]), 5)]
    found = schedule(STEEL, TENSION, events).run()
    assert found.life == 0
    assert "step 2: In event 2" in str(found.errors[0])


def test_a_checkpoint_resumes_and_refuses_other_repeats(tmp_path):
    part, events = random_schedule(3, 6, (0.5, 1.5))
    first = schedule(STEEL, events=events, **part).run(chunk_size=2, checkpoint=tmp_path)
    next(tmp_path.glob("nodes*")).unlink()
    again = schedule(STEEL, events=events, **part).run(checkpoint=tmp_path)
    np.testing.assert_array_equal(again.event_shares, first.event_shares)
    events[0] = events[0]._replace(repeats=13)
    with pytest.raises(bs.InputError, match="differs in: events"):
        schedule(STEEL, events=events, **part).run(checkpoint=tmp_path)


@pytest.mark.parametrize("repeats", [0, 0.5, np.inf, np.nan])
def test_bad_repeats_are_refused(repeats):
    with pytest.raises(bs.InputError, match="Event 2 has"):
        schedule(STEEL, TENSION, [Event(cycle(0, 1), 1), Event(cycle(0, 1), repeats)])


@pytest.mark.parametrize("seed", range(20))
def test_a_path_is_counted_from_where_the_joined_history_enters_it(seed):
    """On whole numbers too, where events share their extremes."""
    random = np.random.default_rng(seed)
    shape = (3, 6, 1) if seed % 2 else (3, 6, 2)
    loads = random.integers(-2, 3, shape) if seed % 2 else random.normal(size=shape)
    events = [Event(25.0 * rows, count) for rows, count in zip(loads, (20, 3, 100), strict=True)]
    stress = np.eye(6)[[0, 3][: shape[2]], None]
    expected = written_out(STEEL, stress, events, model="best-estimate").life
    found = schedule(STEEL, stress, events, model="best-estimate").run().life
    assert found == pytest.approx(expected, rel=0.05)
