import numpy as np
import pytest

from backstress.maps import Event, Region, planned_schedule
from backstress.report._traced import traced_loops

from .support import EVENTS, STEEL

PULL = np.array([[[450.0, 0, 0, 0, 0, 0]]])
ONCE = Event(np.array([[0.2], [0.9], [-0.3]]), 1)
LONG = Event(0.3 * np.sin(np.arange(600.0))[:, None], 4)


@pytest.mark.parametrize("events", [EVENTS[:1], EVENTS, [EVENTS[0], LONG, ONCE]])
def test_a_load_of_peaks_and_valleys_gets_the_loop_of_masings_rule(events):
    result = planned_schedule([Region(STEEL, [0])], PULL, events, model="swt").run()
    loops, details = traced_loops(result, 0), result.details(0)
    assert list(loops) == [number for number, event in enumerate(events) if event is not LONG]
    for number, loop in loops.items():
        np.testing.assert_allclose(loop.stress[16::16], details.stress[number], atol=1)

    stress, strain = (abs(values[:17, 0] - values[0, 0]) for values in loops[0])
    curve = STEEL.cyclic_curve
    doubled = stress / STEEL.elastic.E + 2 * (stress / (2 * curve.K)) ** (1 / curve.n)
    np.testing.assert_allclose(strain, doubled, atol=0.02 * strain.max())
    assert strain[8] < 0.45 * strain[16]
