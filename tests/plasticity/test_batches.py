"""Batches, threads, instruction sets and the choice of outputs."""

import _thread
import signal
import threading
import tracemalloc

import numpy as np
import pytest

import backstress as bs

from .support import (
    CASE_NAMES,
    CHABOCHE,
    TANAKA,
    assert_agree,
    case_load,
    case_material,
    case_solution,
    part,
    random_strains,
    steps_of,
    tube_circle,
)

OUTPUTS = ("stress", "strain", "plastic_strain", "p", "f_np")
EACH_SET = pytest.mark.parametrize("instruction_set", ["portable", "avx2", "avx512"])


def scaled_batch(name, points):
    """The case's load in the last point, and smaller ones down to elastic before it."""
    scales = np.linspace(0.05, 1, points)
    return {key: np.outer(scales, values) for key, values in case_load(name).items()}


@EACH_SET
@pytest.mark.parametrize("name", CASE_NAMES)
def test_batch_mates_change_nothing_beyond_rounding(name, instruction_set, use_instruction_set):
    use_instruction_set(instruction_set)
    material, load = case_material(name), scaled_batch(name, 19)
    batch = bs.simulate(material, **load)
    assert_agree(part(batch, -1), case_solution(name), 1e-3)
    for point in (0, 9, 18):
        alone = bs.simulate(material, **{key: values[point] for key, values in load.items()})
        assert_agree(part(batch, point), alone, 1e-9)


@pytest.mark.parametrize("instruction_set", ["avx2", "avx512"])
def test_instruction_sets_agree(instruction_set, use_instruction_set):
    material, load = case_material(TANAKA), random_strains(0, (11, 12))
    use_instruction_set("portable")
    portable = bs.simulate(material, **load)
    use_instruction_set(instruction_set)
    assert_agree(bs.simulate(material, **load), portable, 1e-9)


@pytest.mark.parametrize("threads", [2, 3, 16])
def test_the_thread_count_changes_no_bit(threads):
    material, load = case_material(TANAKA), random_strains(1, (67, 6))
    one, many = (bs.simulate(material, **load, threads=count) for count in (1, threads))
    for output in OUTPUTS:
        np.testing.assert_array_equal(getattr(many, output), getattr(one, output))


def test_shapes_and_broadcasting():
    material, load = case_material(CHABOCHE), tube_circle()
    single = bs.simulate(material, **load)
    assert (single.stress.shape, single.p.shape) == ((49, 6), (49,))
    batch = bs.simulate(material, eps_xx=load["eps_xx"], gamma_xy=[load["gamma_xy"]] * 3)
    assert (batch.plastic_strain.shape, batch.f_np.shape) == ((3, 49, 6), (3, 49))
    assert_agree(part(batch, 2), single, 1e-9)
    np.testing.assert_array_equal(batch["tau_xy"], batch.stress[..., 3])
    assert bs.simulate(material, eps_xx=[[0.01, 0.02]]).stress.shape == (1, 2, 6)


@pytest.mark.parametrize(
    "arrange",
    [np.asfortranarray, lambda a: a.astype(">f8"), lambda a: a[::-1, ::-1].copy()[::-1, ::-1]],
    ids=["fortran", "big-endian", "negative-strides"],
)
def test_any_memory_layout(arrange):
    material, load = case_material(CHABOCHE), tube_circle(np.array([0.003, 0.006]))
    arranged = {key: arrange(values) for key, values in load.items()}
    assert_agree(bs.simulate(material, **arranged), bs.simulate(material, **load), 0)


def test_states_of_chosen_points_resume():
    material, load = case_material(TANAKA), random_strains(2, (10, 8))
    whole = bs.simulate(material, **load)
    state = bs.simulate(material, **steps_of(load, slice(5)), keep=()).state
    for chosen in (7, slice(2, 6), [9, 0]):
        rest = {key: values[chosen, 5:] for key, values in load.items()}
        resumed = bs.simulate(material, state=state[chosen], **rest)
        assert_agree(resumed, part(whole, (chosen, slice(5, None))), 1e-4)


@pytest.mark.parametrize("output", OUTPUTS)
def test_keeping_one_output(output):
    material, load = case_material(TANAKA), random_strains(3, (5, 6))
    full, slim = bs.simulate(material, **load), bs.simulate(material, **load, keep=(output,))
    np.testing.assert_array_equal(getattr(slim, output), getattr(full, output))
    np.testing.assert_array_equal(bs.nonproportionality(slim), bs.nonproportionality(full))


def test_keeping_nothing_takes_no_memory_by_point_and_step():
    points, steps = 500, 2000
    load = {"eps_xx": np.linspace(0, 0.002, steps), "tau_xy": np.linspace(0, 50, points)[:, None]}
    load["tau_xy"] = np.broadcast_to(load["tau_xy"], (points, steps))
    material = case_material(CHABOCHE)
    tracemalloc.start()
    try:
        bs.simulate(material, **load, keep=())
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 4 * points * steps  # half of one array of doubles


def endless_load(points):
    """Minutes of work in little memory."""
    load = random_strains(4, 2_000_000 // points)
    if points == 1:
        return load
    return {key: np.broadcast_to(values, (points, len(values))) for key, values in load.items()}


@pytest.mark.parametrize(("points", "threads"), [(1, 1), (64, 1), (64, 2)])
def test_another_thread_runs_meanwhile_and_can_interrupt(points, threads):
    material, load = case_material(TANAKA), endless_load(points)
    # The timer needs the GIL, so it fires during the run only if the core has released it.
    timer = threading.Timer(0.4, _thread.interrupt_main)
    fractions = []  # its append runs no bytecode, so it cannot raise the interrupt for the core
    # A shell's background job ignores the signal, and would run for minutes.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            bs.simulate(
                material, **load, threads=threads, keep=(), tol=1e-10, progress=fractions.append
            )
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)
    assert max(fractions, default=0) < 0.5
    assert bs.simulate(material, eps_xx=[0.01]).p[0] > 0
