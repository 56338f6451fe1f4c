"""The shapes of modes, against those of theory."""

import math

import numpy as np
import pytest
from lines import AREA, GRAVITY, IMPEDANCE, device, line, pipe, reservoir, valve

from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import steady_state
from bergeron.solver.stability.mode_shapes import ModeShape


def shapes(case):
    point = point_stability(steady_state(case))
    return [(mode.period, ModeShape(point.line, mode.root)) for mode in point.table if mode.period]


@pytest.mark.parametrize("ends", ["AB", "BA"])
def test_a_shut_pipe_swings_in_odd_quarter_waves(ends):
    found = shapes(line(pipe(*ends), reservoir(), valve(opening=0)))
    for quarters, (period, shape) in zip((1, 3), found, strict=False):
        places = shape.places(0)
        angles = quarters * math.pi / 2 * (places if ends == "AB" else 1 - places)
        assert period == pytest.approx(4 / quarters)
        assert np.abs(shape.heads[0]) == pytest.approx(np.abs(np.sin(angles)), abs=1e-5)
        flows = IMPEDANCE * np.abs(shape.flows[0])
        assert flows == pytest.approx(np.abs(np.cos(angles)), abs=1e-5)


def test_a_tanks_mass_oscillation_has_one_flow_and_a_straight_head_line():
    tank = device("surge_tank", "B", area=20)
    period, shape = shapes(line(pipe(), pipe("B", "C"), reservoir(), tank, valve("C", 0)))[0]
    assert period == pytest.approx(math.tau * math.sqrt(1000 * 20 / (GRAVITY * AREA)), rel=1e-3)
    assert np.abs(shape.heads[0]) == pytest.approx(shape.places(0), abs=1e-3)
    assert np.abs(shape.heads[1]) == pytest.approx(1, abs=1e-3)
    assert np.abs(shape.flows[0]) == pytest.approx(20 * math.tau / period, rel=1e-3)


def test_twin_mains_in_a_loop_swing_as_one_pipe():
    twins = pipe(), pipe(name="twin")
    period, shape = shapes(line(*twins, reservoir(), valve(opening=0)))[0]
    assert period == pytest.approx(4, rel=1e-4)
    for heads in shape.heads:
        assert heads.real == pytest.approx(np.sin(math.pi / 2 * shape.places(0)), abs=1e-3)
