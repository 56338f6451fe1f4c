"""Throttling, speed, and pumps side by side, each against judging the point itself."""

import numpy as np
import pytest
from lines import device, example, line, pipe, pump, reservoir

from bergeron.solver import edit
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import Plan, solve, steady_state
from bergeron.solver.stability.analysis import analyse

HUMP = [[0, 50], [0.05, 55], [0.1, 50], [0.15, 35]]
MAIN = pipe(diameter=0.25, friction_factor=0.02)


def steady(case):
    return solve(case, Plan.steady())


def test_the_throttled_stretch_ends_where_throttling_turns_the_line_unstable():
    case = line(MAIN, pump("A", HUMP, "quadratic"), device("nozzle", "B", diameter=0.06))
    stretches = analyse(steady(case)).curves["pump A"]
    ((_, limit),) = stretches.to_dict()["unstable_flows_throttled"]
    assert stretches.is_throttled
    assert stretches.unstable_throttled != stretches.unstable
    for opening in np.linspace(0.01, 0.2, 20):
        state = steady_state(edit(case, "nozzle B.opening", opening))
        assert (point_stability(state).word == "unstable") == (state.flow < limit)


def test_the_least_safe_speed_is_where_the_duty_point_turns_unstable():
    case = edit(edit(example("humped-pump"), "basin.head", 40), "pump.speed", 1)
    speeds = analyse(steady(case)).speeds["pump"]
    words = [
        point_stability(steady_state(edit(case, "pump.speed", speeds.least + off))).word
        for off in (0, -3e-4)
    ]
    assert words == ["stable", "unstable"]
    assert not speeds.stalls
    assert len(speeds.region) > 3


def twins(basin, **keys):
    one = pump("A", HUMP, "quadratic", check_valve=True, **keys)
    return line(MAIN, one, *([] if keys else [one | {"name": "twin"}]), reservoir("B", basin))


@pytest.mark.parametrize("keys", [{}, {"count": 2}])
def test_like_pumps_on_their_hump_share_unevenly(keys):
    """At any head the parabola has two flows that add up to 100 L/s."""
    sharings = analyse(steady(twins(36, **keys))).sharings
    (both,) = (sharing for sharing in sharings if sharing.flows[1] > 1e-6)
    assert sum(both.flows) == pytest.approx(0.1)
    assert both.flows[0] > 0.05


@pytest.mark.parametrize("keys", [{}, {"count": 2}])
def test_two_pumps_that_both_stand_on_the_rising_side_are_unstable(keys):
    even = next(
        s
        for s in steady(twins(40, **keys)).operating_points
        if s.flow > 0.08 and np.ptp(s.outflows[:-1]) < 1e-6
    )
    assert even.flow < 0.1
    assert point_stability(even).pumps_trade_flow
    assert point_stability(even).word == "unstable"
