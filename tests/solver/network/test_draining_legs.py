"""Water that drains from an open air valve, against a rigid column on a slope."""

import math

import numpy as np
import pytest
from histories import simulate
from lines import GRAVITY, device, job, line, pipe, reservoir, valve

from bergeron.solver import edit, solve
from bergeron.solver.verdict.water_balance import water_balance

BORE, LENGTH, FALL, FACTOR, SPEED = 0.2, 400, 4.0, 0.02, 1.5
AREA = math.pi * BORE**2 / 4
VOLUME = AREA * LENGTH
SUMMIT = {"name": "A", "elevation": FALL}
VENT = device("air_valve", "A", inflow_diameter=0.2, outflow_diameter=0.02)


def leg(start="A", end="B", share=1.0):
    return pipe(start, end, length=share * LENGTH, diameter=BORE, friction_factor=FACTOR)


def draining(*tables, sign=1, duration=500):
    """The supply stops. The steady friction exceeds the fall, so the air valve starts shut."""
    stop = device("flow", "A", flow=[[0, sign * SPEED * AREA], [0, 0]])
    return solve(line(SUMMIT, VENT, stop, *tables, duration=duration))


def travelled(times):
    """However long the column, dV/dt = g S - f V²/2D, which a hyperbolic cotangent solves."""
    pull = GRAVITY * FALL / LENGTH
    terminal = math.sqrt(2 * BORE * pull / FACTOR)
    phase = math.atanh(terminal / SPEED)
    return terminal**2 / pull * np.log(np.sinh(pull * times / terminal + phase) / math.sinh(phase))


@pytest.mark.parametrize(
    ("pipes", "sign"),
    [
        ([leg()], 1),
        ([leg("B", "A")], -1),
        ([leg("A", "M", 0.25), leg("B", "M", 0.75), {"name": "M", "elevation": 0.75 * FALL}], 1),
    ],
    ids=["one pipe", "written upwards", "two pipes"],
)
def test_a_leg_drains_as_a_rigid_column_and_stops_when_it_is_empty(pipes, sign):
    result = draining(*pipes, reservoir("B", 0), sign=sign)
    for run in result.runs:
        air, expected = run.device_states[0], AREA * travelled(run.times).clip(max=LENGTH)
        assert np.abs(air - expected).max() < 0.01 * VOLUME
        assert abs(run.outflows[2, -len(run.times) // 10 :].mean()) < 0.001 * SPEED * AREA
        assert water_balance(result.steady, run).error < 0.001
    assert result.verdict == "pass"


def test_without_a_duration_the_run_lasts_until_the_leg_is_empty():
    result = simulate(
        edit(draining(leg(), reservoir("B", 0), duration=1).case, "run.duration", None)
    )
    assert result.moc.devices[VENT["name"]]["max_air_volume"] == pytest.approx(VOLUME, rel=0.01)


def test_the_dry_part_has_the_pressure_of_the_air():
    """The wave of the stop draws the wet part down by no more than the friction that it had."""
    lowest = draining(leg(), reservoir("B", 0)).extremes.min_pressure.head
    assert -(FACTOR * LENGTH / BORE * SPEED**2 / (2 * GRAVITY) - FALL) - 0.1 < lowest <= 0


def test_a_leg_drains_only_down_to_the_level_of_its_outlet():
    result = draining(leg(), reservoir("B", FALL / 2), duration=3000)
    for run in result.runs:
        assert run.device_states[0, -len(run.times) // 2 :].mean() == pytest.approx(
            VOLUME / 2, rel=0.01
        )


def test_air_that_would_pass_a_fork_is_unsure():
    branches = [leg("B", end, 0.5) for end in "CD"]
    outlets = [{"name": end, "elevation": -2} for end in "CD"]
    outlets += [valve(end, rated_flow=SPEED * AREA / 2, rated_head=2.5) for end in "CD"]
    result = draining(leg(), *branches, *outlets, duration=900)
    assert ("unbalanced", VENT["name"]) in [(f.code, f.device) for f in result.findings]
    assert result.verdict != "pass"


def test_a_leg_that_starts_open_makes_no_water():
    """600 m of a bore of 211.9 mm hold 21.2 m³, and the last 12 m lie below the manhole's level."""
    result = solve(edit(job("passes/leg-makes-water"), "run.duration", 1500))
    for run in result.runs:
        lately = np.s_[-len(run.times) // 3 :]
        assert run.leg_air[:, 1].max() < 21.2
        assert abs(run.flow("main", "B")[lately].mean()) < 0.01 * result.steady.flow
    assert result.verdict == "pass"
