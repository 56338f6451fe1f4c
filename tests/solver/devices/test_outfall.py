"""A free outfall, against a rigid column that recedes on a slope."""

import math

import numpy as np
import pytest
from lines import GRAVITY, device, job, line, pipe, pump, reservoir, valve
from said import ids, refused
from scipy.integrate import solve_ivp

from bergeron.solver import edit, solve
from bergeron.solver.case.validation import validate
from bergeron.solver.solving import steady_state
from bergeron.solver.verdict.water_balance import water_balance

BORE, LENGTH, TOP, FACTOR = 0.2, 400, 20.0, 0.02
AREA = math.pi * BORE**2 / 4
END = {"name": "B", "elevation": TOP}


def main(start="A", end="B", share=1.0, **keys):
    return pipe(start, end, length=share * LENGTH, diameter=BORE, friction_factor=FACTOR, **keys)


def outfall(riser=0.0):
    return device("outfall", "B", **({"crest": TOP + riser} if riser else {}))


def criterion(result, name="min_pressure"):
    return next(each for each in result.criteria if each.name == name)


def receded(times, levels, riser):
    """The length of air behind the crest, by L dV/dt = g (H - surface) - f L V|V| / 2D."""

    def rates(time, state):
        air, speed = state
        in_pipe = max(air - riser, 0)
        surface = TOP + riser - min(max(air, 0), riser) - in_pipe * TOP / LENGTH
        drive = GRAVITY * (np.interp(time, *np.transpose(levels)) - surface) / (LENGTH - in_pipe)
        friction = FACTOR * speed * abs(speed) / (2 * BORE)
        return -speed if air > 0 or speed < 0 else 0, drive - friction

    first = math.sqrt(2 * GRAVITY * BORE * (levels[0][1] - TOP - riser) / (FACTOR * LENGTH))
    return solve_ivp(rates, (0, times[-1]), (0, first), t_eval=times, max_step=0.2).y[0]


@pytest.mark.parametrize(
    ("pipes", "riser"),
    [
        ([main()], 0),
        ([main("B", "A")], 3),
        ([main("A", "M", 0.9), main("M", "B", 0.1), {"name": "M", "elevation": 0.9 * TOP}], 1),
    ],
    ids=["no riser", "written downwards", "two pipes"],
)
def test_the_water_recedes_as_a_rigid_column_and_refills_the_pipe_before_it_spills(pipes, riser):
    high = TOP + riser + 2
    levels = [[0, high], [8, TOP - 4], [120, TOP - 4], [128, high]]
    result = solve(
        line(END, reservoir("A", levels), outfall(riser), *pipes, duration=220, reaches=80)
    )
    for run in result.runs:
        air, expected = run.device_states[1] / AREA, receded(run.times, levels, riser)
        assert expected.max() > 80
        assert np.abs(air - expected).max() < 0.01 * expected.max()
        assert run.head("B").min() == pytest.approx(TOP)
        assert (air[-1], run.head("B")[-1]) == (0, pytest.approx(TOP + riser))
        assert water_balance(result.steady, run).error < 0.002
    assert result.cross_check.agrees
    assert result.collapse is None


def test_the_dry_pipe_is_no_breach_of_atmospheric_pressure_and_needs_no_reserve():
    levels = [[0, TOP + 3], [30, TOP - 1]]
    case = line(END, reservoir("A", levels), outfall(1), main(), duration=150)
    result = solve(edit(edit(case, "limits.min_pressure", 0), "limits.reserve", "0.1 bar"))
    assert result.extremes.min_pressure.head == pytest.approx(0, abs=1e-9)
    assert (criterion(result).status, result.verdict) == ("met", "pass")
    assert [finding.code for finding in result.findings] == ["air"]
    assert criterion(solve(edit(case, "limits.min_pressure", 0.5))).status == "not_met"


def test_a_summit_that_the_receding_water_leaves_under_suction_fails():
    """A reservoir at the crest would hold the summit at 1 m."""
    ground = {"points": [[0, 0], [200, TOP], [300, TOP - 6], [400, TOP]]}
    back = device("flow", "A", flow=[[0, AREA], [60, -0.5 * AREA], [120, -0.5 * AREA], [160, 0]])
    case = line(END, back, outfall(1), main(profile=ground), duration=200)
    found = criterion(solve(edit(case, "limits.min_pressure", 0)))
    at_rest = -(0.5 * (20 / 2 + 60 + 40 / 2) - 1) * 6 / 100
    ringing = 2 * 200 / GRAVITY * 0.5 / 40  # twice the head that slows the column
    assert (found.status, found.spot.chainage) == ("not_met", pytest.approx(200, abs=2))
    assert at_rest - ringing < found.value.value < at_rest


def test_a_line_that_drains_back_through_its_pump_fails_at_the_summit_long_after_the_trip():
    ground = {"points": [[0, 0], [200, TOP - 2], [300, TOP - 8], [400, TOP]]}
    trip = {"inertia": 20, "rated_speed": "1450 rpm"}
    tripped = pump("A", [[0, 40], [0.04, 32], [0.08, 10]], "smooth", trip=trip)
    case = line(END, tripped, outfall(1), main(profile=ground), duration=150)
    found = criterion(solve(edit(case, "limits.min_pressure", -4)))
    assert (found.status, found.spot.chainage) == ("not_met", pytest.approx(200, abs=2))
    assert "advice.add_check_valve" in ids(found.findings[0])


def test_a_level_below_its_outlet_is_advised_to_be_an_outfall_which_lifts_the_water_to_the_lip():
    case = job("passes/level-below-its-outlet")
    assert any("assumed.use_an_outfall" in ids(finding) for finding in solve(case).findings)
    free = validate(case.draft.set(("device", 1), outfall()))
    assert steady_state(free).flow == pytest.approx(0.1393, abs=5e-5)


@pytest.mark.parametrize(("level", "air"), [(TOP + 1, 1), (TOP - 5, 2 + 100)])
def test_water_that_does_not_reach_the_crest_stands_at_its_own_level(level, air):
    result = solve(line(END, reservoir("A", level), outfall(2), main(), duration=3))
    assert result.steady.flow == pytest.approx(0, abs=1e-9)
    for run in result.runs:
        assert run.device_states[1] == pytest.approx(air * AREA, rel=1e-4)
    assert any("outfall.not_reached" in ids(finding) for finding in result.findings)


def test_a_check_valve_keeps_the_main_full_behind_a_pump_that_has_yet_to_start():
    starting = pump("A", [[0, 40], [0.1, 10]], check_valve=True, speed=[[0, 0], [5, 1]])
    steady = steady_state(line(END, starting, outfall(2), main()))
    assert steady.heads == pytest.approx(TOP + 2)


def test_a_pipe_that_falls_to_the_outfall_needs_an_air_valve_to_drain():
    stop = device("flow", "A", flow=[[0, 0.5 * AREA], [20, 0]])
    summit = {"name": "A", "elevation": TOP + 2}
    vent = device("air_valve", "A", inflow_diameter=0.1, outflow_diameter=0.02)
    held = solve(line(END, summit, stop, outfall(), main(), duration=30))
    assert any("assumed.stays_full" in ids(finding) for finding in held.findings)
    drained = solve(line(END, summit, stop, outfall(), vent, main(), duration=30))
    assert drained.moc.device_states[2] == pytest.approx(AREA * LENGTH, rel=0.01)
    assert drained.verdict == "pass"


def test_a_valve_right_before_it_is_doubted_only_if_air_is_drawn_through_it():
    def findings(level, opening):
        lip, gate = END | {"name": "C"}, valve("BC", opening, rated_flow=0.03, rated_head=5)
        ends = reservoir("A", level), device("outfall", "C")
        result = solve(line(END, lip, main(), gate, *ends, duration=20))
        return {each.message.id for each in result.findings if each.code == "unbalanced"}

    assert not findings(TOP + 30, [[0, 1], [10, 0]])
    assert findings([[0, TOP + 5], [5, TOP - 3]], 1) == {"finding.air_without_a_pipe"}


def test_a_crest_below_the_pipe_and_a_line_that_would_run_empty_are_refused():
    with refused("outfall.crest_too_low"):
        line(END, reservoir("A", 30), outfall(-1), main())
    with refused("outfall.never_reached"):
        solve(line(END, reservoir("A", -1), outfall(), main()))


def test_a_main_that_goes_on_draining_after_the_run_is_said_to():
    result = solve(
        line(END, reservoir("A", [[0, TOP + 2], [5, 5]]), outfall(), main(), duration=30)
    )
    (later,) = (f.message for f in result.findings if f.message.id == "duration.more_air")
    assert later["volume"].value >= 0.75 * AREA * LENGTH
