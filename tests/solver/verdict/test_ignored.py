"""What a case asks for happens, or a finding says that it does not."""

import numpy as np
import pytest
from lines import example, job, line, pipe, pump, reach, reservoir, run_only, valve
from said import refused

from bergeron.solver import edit, solve
from bergeron.solver.case.scenarios import in_scenario
from bergeron.solver.case.validation import validate

CURVE = [[0, 80], [0.1, 72], [0.2, 48]]
TRIP = {"time": 0, "inertia": 20, "rated_speed": "1480 rpm"}
MAIN = pipe(friction_factor=0.02), reservoir("B", 65)


def ignored(case):
    return [finding.device for finding in run_only(case).findings if finding.code == "ignored"]


def test_a_speed_after_the_trip_is_ignored():
    result = solve(job("passes/restart-ignored"))
    assert (result.verdict, result.findings[0].code) == ("unsure", "ignored")


def test_a_speed_before_the_trip_is_obeyed():
    slowed = pump("A", CURVE, check_valve=True, speed=[[0, 1], [2, 0.95]], trip=TRIP | {"time": 2})
    assert not ignored(line(*MAIN, slowed))


@pytest.mark.parametrize(("last", "found"), [(0.502, []), (0.52, ["gate"])])
def test_a_record_may_outlast_the_run_if_it_only_trembles(last, found):
    gate = valve(opening=[[0, 1], [2, 0.5], [20, 0.5], [21, last]]) | {"name": "gate"}
    assert ignored(line(reservoir(), gate, duration=10)) == found


def test_a_restart_raises_the_peak():
    case = edit(edit(job("passes/restart-ignored"), "pump.speed", None), "pump.trip.restart", 60)
    result = solve(case)
    assert result.verdict == "pass"
    assert result.extremes.max_pressure.head * case.weight == pytest.approx(9.7e5, abs=0.05e5)


@pytest.mark.parametrize(("check_valve", "restart"), [(True, 0.5), (True, 30), (False, 30)])
def test_the_motor_brings_the_pump_evenly_from_its_speed_to_full(check_valve, restart):
    trip = TRIP | {"restart": restart, "run_up": 8}
    result = run_only(
        line(*MAIN, pump("A", CURVE, check_valve=check_valve, trip=trip), duration=300)
    )
    assert result.cross_check.agrees
    for run in result.runs:
        first, *later = np.interp(
            restart + np.array([0, 2, 4, 8, 20]), run.times, run.device_states[1]
        )
        assert (first < 0) != check_valve
        assert later == pytest.approx(first + (1 - first) * np.array([0.25, 0.5, 1, 1]), abs=0.01)
        assert run.outflows[1, -1] == pytest.approx(run.outflows[1, 0], rel=0.01)


def test_a_pump_that_ran_fast_comes_back_as_the_same_pump_with_a_larger_curve():
    """By the affinity laws, 115 % of 1480 rpm is 100 % of 1702 rpm."""
    trip, larger = TRIP | {"restart": 6}, [[1.15 * q, 1.15**2 * h] for q, h in CURVE]
    keys = {"check_valve": True, "efficiency": 0.8, "family": "radial"}
    fast = pump("A", CURVE, speed=1.15, trip=trip, **keys)
    same = pump("A", larger, trip=trip | {"rated_speed": "1702 rpm"}, **keys)
    fast, same = (reach(line(*MAIN, own, duration=40)) for own in (fast, same))
    assert fast == pytest.approx(same, abs=0.05)


def test_a_restart_must_follow_its_trip():
    with refused("pump_data.early_restart"):
        line(*MAIN, pump("A", CURVE, trip=TRIP | {"time": 5, "restart": 5}))


@pytest.mark.parametrize(
    ("opening", "expected"),
    [([[0, 1], [50, 1], [400, 0.9]], ["valve B"]), ([[0, 1], [1, 0.9], [50, 0.9]], [])],
)
def test_a_movement_after_the_run_is_ignored(opening, expected):
    assert ignored(line(reservoir(), valve(opening=opening))) == expected


def test_a_pump_that_never_delivers_is_told():
    assert ignored(line(*MAIN, pump("A", CURVE, check_valve=True, speed=[[0, 0], [2, 0.8]])))
    assert ignored(line(*MAIN, pump("A", CURVE, check_valve=True, speed=0, trip=TRIP)))


def test_a_standby_pump_may_trip_with_the_others():
    duty = pump("A", CURVE, check_valve=True, trip=TRIP)
    assert not ignored(line(*MAIN, duty, duty | {"name": "standby", "speed": 0}))


def test_data_that_a_run_does_not_need_is_no_finding():
    assert not ignored(edit(example("pump-trip"), "pump.trip", None))


@pytest.mark.parametrize(
    ("scale", "is_ignored"),
    [
        ({"*.wavespeed": 1.1}, True),
        ({"*.trip.inertia": 0.5}, True),
        ({"*.roughness": 5}, True),
        ({"*.roughness": 5, "*.friction_factor": 1.3}, False),
    ],
)
def test_a_scale_that_finds_nothing_is_ignored(scale, is_ignored):
    case = validate(
        example("valve-closure").draft.append("scenario", {"name": "x", "scale": scale})
    )
    assert bool(ignored(in_scenario(case, "x"))) == is_ignored
