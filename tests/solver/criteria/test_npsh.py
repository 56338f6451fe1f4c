"""The margin of NPSH, against hand calculations."""

import math

import pytest
from lines import GRAVITY, IMPEDANCE, line, pipe, pump, reservoir
from said import ids, refused

from bergeron.solver import edit, solve

ABOVE_VAPOUR = (101_325 - 2339) / (998.2 * GRAVITY)
HEADS = [[0, 40], [0.2, 20]]
NPSH = {"flow": "L/s", "npsh": "m", "points": [[50, 2], [150, 6]]}


def npsh_of(case):
    return next((each for each in solve(case).criteria if each.name == "npsh"), None)


def lifting(sump=-3, lift=30, **keys):
    """At full speed and a lift of 30 m, each pump delivers 100 L/s."""
    return line(
        pump("A", HEADS, suction_head=sump, **keys), reservoir("B", sump + lift), duration=2
    )


def test_the_criterion_appears_only_for_a_running_pump_whose_npsh_is_given():
    assert npsh_of(lifting()) is None
    assert npsh_of(lifting(npsh=3, speed=0, check_valve=True)) is None


@pytest.mark.parametrize(
    ("keys", "required"),
    [
        ({"npsh": "10 ft"}, 3.048),
        ({"npsh": NPSH, "count": 2}, 4),
        ({"npsh": NPSH, "speed": 0.8, "lift": 0.64 * 30}, 0.64 * 4),
    ],
)
def test_a_suction_lift_leaves_the_atmosphere_less_the_vapour_pressure(keys, required):
    found = npsh_of(lifting(**keys))
    assert found.status == "met"
    assert found.value.value == pytest.approx(ABOVE_VAPOUR - 3, abs=0.01)
    assert found.limit.value == pytest.approx(required + 0.5, abs=0.01)


def test_hot_water_or_a_greater_margin_fails_it():
    case = lifting(npsh=NPSH)
    for key, value in (("fluid.temperature", "70 °C"), ("limits.npsh_margin", "3.2 m")):
        found = npsh_of(edit(case, key, value))
        assert found.status == "not_met"
        assert "npsh.raise_the_suction" in ids(found.findings[0])


def test_a_flow_past_the_curve_is_not_checked():
    found = npsh_of(lifting(sump=5, lift=22, npsh=NPSH))
    assert found.status == "not_checked"
    assert found.limit.value == pytest.approx(6 * (180 / 150) ** 2 + 0.5)


def test_a_start_draws_the_suction_down_by_joukowsky_s_head():
    """Until a wave returns, 40 - 100 Q = 30 + 2 B Q, and the inlet falls by B Q."""
    starting = pump("BC", HEADS, npsh=6, check_valve=True, speed=[[0, 0], [0.5, 1]])
    tables = reservoir("A", 0), pipe(), starting, pipe("C", "D"), reservoir("D", 30)
    found = npsh_of(line(*tables, duration=1.5))
    fall = IMPEDANCE * 10 / (100 + 2 * IMPEDANCE)
    assert found.value.value == pytest.approx(ABOVE_VAPOUR - fall, abs=0.02)
    assert (found.status, found.spot.node) == ("not_met", "B")
    assert "npsh.ease_the_event" in ids(found.findings[0])


def test_what_comes_after_a_trip_does_not_count():
    trip = {"time": 0.5, "inertia": 1, "rated_speed": 50 * math.pi}
    tripped = pump("BC", HEADS, npsh=3, check_valve=True, trip=trip)
    falling = reservoir("A", [[0, 0], [1, 0], [2, -8]])
    found = npsh_of(line(falling, tripped, pipe(), pipe("C", "D"), reservoir("D", 30), duration=8))
    assert found.value.value == pytest.approx(ABOVE_VAPOUR, abs=0.01)


def test_a_negative_npsh_is_refused():
    with refused("npsh.not_positive"):
        lifting(npsh=NPSH | {"points": [[0, -1], [50, 2]]})
