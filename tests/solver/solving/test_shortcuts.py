"""What saves time must not change an answer."""

import numpy as np
import pytest
from lines import device, example, with_devices

from bergeron.solver import edit
from bergeron.solver.solving import Plan, solve, steady_state


@pytest.mark.parametrize("name", ["rising-main", "air-vessel", "surge-tank", "humped-pump"])
@pytest.mark.parametrize("duration", [None, "12 s"])
def test_engines_side_by_side_give_what_they_give_in_turn(name, duration):
    case = edit(example(name), "run.duration", duration)
    in_turn, together = (
        solve(case, Plan.full(earlier=solve(case, Plan.construction()))),
        solve(case),
    )
    assert together.duration == in_turn.duration
    assert np.array_equal(together.moc.heads, in_turn.moc.heads)
    assert together.extremes == in_turn.extremes


@pytest.mark.parametrize(
    ("key", "value"), [("vessel.gas_volume", "9 m3"), ("pump.suction_head", "2.2 m")]
)
def test_a_neighbour_s_steady_state_is_taken_only_if_it_holds_exactly(key, value):
    near = with_devices(
        example("rising-main"), device("air_vessel", "A", name="vessel", gas_volume=3)
    )
    case = edit(near, key, value)
    found = solve(case, Plan.steady(steady_state(near))).steady
    assert found.flows == pytest.approx(steady_state(case).flows, rel=1e-8)
