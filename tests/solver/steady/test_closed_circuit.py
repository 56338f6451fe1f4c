"""A closed circuit takes its pressure from its vessel."""

import math

import numpy as np
import pytest
from histories import simulate
from lines import GRAVITY, device, job, line, pipe, pump, reservoir, valve
from said import ids, refused
from shell import bergeron

from bergeron.solver import edit, save, solve, solving
from bergeron.solver.solving import Plan, steady_state

AREA = math.pi * 0.15**2 / 4
LOSS = 0.02 * 400 / 0.15 / (2 * GRAVITY * AREA**2)
"""The k of kQ² in each half of the loop."""
FLOW = math.sqrt(30 / (8000 + 2 * LOSS))
CURVE = [[0, 30], [0.025, 25], [0.05, 10]]
"""H = 30 - 8000 Q²."""
HALF = {"length": 400, "diameter": 0.15, "friction_factor": 0.02}
RELIEF = device("relief_valve", "S", set_head=60, full_head=66, rated_flow=0.01)


def vessel(place="S", **keys):
    return device("air_vessel", place, gas_volume=0.2, **keys)


def loop(*others, duration=4, **keys):
    halves = pipe("D", "M", **HALF), pipe("M", "S", **HALF)
    return line(*halves, pump("SD", CURVE, "quadratic", **keys), *others, duration=duration)


def heads(result):
    return [result.steady.nodes[name].head for name in "SMD"]


def codes(case):
    return [finding.code for finding in solve(case).findings]


def test_without_a_fill_pressure_it_is_asked_for_one():
    with refused("steady.no_fill_pressure") as refusal:
        solve(job("passes/closed-circuit-refused"))
    assert refusal.value.place == ("device", 1, "fill_pressure")


def test_with_one_a_bladder_starts_as_boyle_s_law_has_it_in_both_engines():
    result = solve(edit(job("passes/closed-circuit-refused"), "v.fill_pressure", "3 bar"))
    assert result.steady.nodes["S"].head * result.case.weight == pytest.approx(3e5)
    assert [run.device_states[1, 0] for run in result.runs] == pytest.approx(
        [0.3 * 301.325 / 401.325] * 2
    )
    assert (result.verdict, result.cross_check.agrees) == ("pass", True)


@pytest.mark.parametrize("others", [(), (RELIEF,), (device("check_valve", "S", suction_head=9),)])
def test_the_heads_count_from_the_fill_pressure_and_stay_there(others):
    result = solve(loop(vessel(fill_pressure=30), {"name": "S", "elevation": 5}, *others))
    assert result.steady.flow == pytest.approx(FLOW)
    assert heads(result) == pytest.approx(35 + LOSS * FLOW**2 * np.arange(3))
    assert [run.surge for run in result.runs] == pytest.approx([0, 0], abs=0.01)
    assert result.findings == []


@pytest.mark.parametrize("check_valve", [False, True])
def test_a_pump_that_starts_from_rest_comes_to_its_duty_with_no_water_gained(check_valve):
    start = {"speed": [[0, 0], [3, 1]], "check_valve": check_valve, "duration": 60}
    result = simulate(loop(vessel(fill_pressure=30), **start))
    assert heads(result) == pytest.approx([30] * 3)
    for run in result.runs:
        assert run.flow("DM", "D")[-1] == pytest.approx(FLOW, rel=0.005)
    packed = GRAVITY * AREA * 800 / 1000**2 * (result.moc.head("M")[-1] - 30)
    assert result.moc.device_states[1, -1] - 0.2 == pytest.approx(packed, rel=0.02)


def test_a_valve_that_shuts_at_once_gives_joukowsky_s_rise():
    halves = pipe("D", "M", **HALF), pipe("N", "S", **HALF)
    gate = valve("MN", [[0, 1], [0, 0]], rated_flow=0.03, rated_head=3)
    tables = *halves, pump("SD", CURVE, "quadratic"), gate, vessel(fill_pressure=250)
    result = simulate(line(*tables, duration=0.05))
    rise = 1000 * result.steady.flow / (GRAVITY * AREA)
    assert [run.surge for run in result.runs] == pytest.approx([rise] * 2, rel=0.01)


def test_a_changed_fill_pressure_is_followed_from_the_state_before():
    before = steady_state(loop(vessel(fill_pressure=30)))
    assert heads(solving.solve(loop(vessel(fill_pressure=31)), Plan.steady(before)))[
        0
    ] == pytest.approx(31)


@pytest.mark.parametrize(
    ("others", "head"),
    [
        ((reservoir("S", 50), vessel(fill_pressure=30)), 50),
        ((reservoir("M", 50), vessel(fill_pressure=30)), 50 - LOSS * FLOW**2),
        ((vessel(fill_pressure=30), vessel("M", fill_pressure=30)), 30),
        ((vessel(fill_pressure=70), RELIEF), 60),
    ],
)
def test_where_something_else_sets_the_head_it_is_told_as_ignored(others, head):
    result = solve(loop(*others))
    assert heads(result)[0] == pytest.approx(head, abs=1e-3)
    assert [finding.code for finding in result.findings] == ["ignored"]
    assert result.verdict == "unsure"


def test_the_advice_to_a_circuit_with_no_vessel_can_be_followed():
    with refused("steady.closed_circuit"):
        solve(loop())
    assert codes(loop(vessel(fill_pressure=30))) == codes(loop(reservoir("S", 30))) == []


@pytest.mark.parametrize("others", [(RELIEF,), (RELIEF, vessel())])
def test_a_relief_valve_is_not_taken_in_silence_for_the_circuit_s_pressure(others):
    (finding,) = solve(loop(*others)).findings
    assert finding.severity == "caution"
    assert ids(finding) & {"plausibility.pressure_not_set", "plausibility.give_fill_pressure"}


def test_it_is_sized_and_reported(tmp_path):
    trip = {"time": 0, "rated_speed": "2900 rpm"}
    case = edit(loop(vessel(fill_pressure=30, name="v"), trip=trip), "run.duration", None)
    save(edit(case, "limits.max_pressure", 52), path := tmp_path / "loop.toml")
    assert bergeron("report", path, "-o", tmp_path / "loop.pdf").status == 0
    save(edit(case, "limits.min_pressure", 27), path)
    least = bergeron("size", path, "--vary=pump SD.trip.inertia", "--json").json["value"]
    assert solve(
        edit(case, "pump SD.trip.inertia", least)
    ).extremes.min_pressure.head == pytest.approx(27, abs=0.1)


def test_friction_and_a_drooping_curve_make_it_stable(tmp_path):
    save(loop(vessel(fill_pressure=30)), path := tmp_path / "loop.toml")
    assert "the line is stable" in bergeron("stability", path).out
