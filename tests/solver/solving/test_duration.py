"""A run lasts as long as it must, and one that does not is unsure."""

import math
from dataclasses import replace

import pytest
from lines import AREA, GRAVITY, device, example, job, line, pipe, pump, reservoir, run_only, valve

from bergeron.solver import edit, solve
from bergeron.solver.base import limits
from bergeron.solver.solving import engine_runs

TANK = reservoir(), valve(opening=[[0, 1], [1, 0]]), device("surge_tank", "B", area=1)


def is_too_short(case):
    return "too_short" in [finding.code for finding in solve(case).findings]


def in_full(case):
    return solve(edit(case, "run.duration", None))


@pytest.mark.parametrize(("duration", "expected"), [(20, True), (40, False)])
def test_a_run_must_reach_the_steep_end_of_its_manoeuvre(duration, expected):
    closing = valve(opening=[[0, 1], [25, 0.8], [28, 0]])
    assert is_too_short(line(reservoir(), closing, duration=duration)) == expected


def test_a_run_must_reach_its_pump_trip():
    late = edit(example("pump-trip"), "pump.trip.time", "50 s")
    assert solve(late).verdict == "unsure"
    assert in_full(late).extremes.max_head.head == pytest.approx(268.35, abs=0.2)


@pytest.mark.parametrize(("duration", "expected"), [(20, True), (60, True), (120, False)])
def test_a_tank_must_reach_its_crest_and_its_trough(duration, expected):
    """They come after a quarter and three quarters of 2π√(L As / g A), which is 143 s."""
    assert is_too_short(line(*TANK, duration=duration)) == expected


def test_without_a_duration_a_tank_swings_to_the_height_of_a_rigid_column():
    height = 0.1 * math.sqrt(1000 / (GRAVITY * AREA))
    found = in_full(line(*TANK)).extremes
    assert found.max_head.head - 100 == pytest.approx(height, rel=0.01)
    assert 100 - found.min_head.head == pytest.approx(height, rel=0.01)


def test_without_a_duration_a_long_line_packs_in_full():
    main = pipe(length=50_000, friction_factor=0.02)
    case = line(main, reservoir(head=1500), device("flow", "B", flow=[[0, 0.4], [5, 0]]))
    assert in_full(case).extremes.max_head.head > 1500


def test_a_run_outlasts_a_check_valve_that_shuts_late():
    """At a low lift the column draws through the tripped pump for many round trips."""
    trip = {"time": 0, "rated_speed": "1480 rpm"}
    lift = pump("A", [[0, 39], [0.35, 30], [0.53, 18.6]], check_valve=True, trip=trip)
    for length in range(1200, 2400, 150):
        case = line(
            pipe(length=length, friction_factor=0.018), lift, reservoir("B", 17), duration=150
        )
        assert in_full(case).extremes.max_head.head == pytest.approx(
            run_only(case).extremes.max_head.head, abs=0.5
        )


def test_a_line_at_rest_is_never_cut_short():
    assert not is_too_short(line(reservoir(), valve(), duration=0.5))


def test_a_short_run_that_hides_a_burst_is_unsure_and_fails_in_full():
    case = job("faults/vessel-run-too-short")
    assert solve(case).verdict == "unsure"
    full = in_full(case)
    assert (full.verdict, full.findings[0].code) == ("fail", "over_pressure")
    assert full.extremes.max_pressure.head == pytest.approx(184.0, abs=0.5)


def test_the_everyday_job_separates_and_peaks_after_twenty_seconds():
    case = job("faults/hump-run-too-short")
    assert [finding.code for finding in solve(case).findings[:2]] == ["separation", "too_short"]
    result = in_full(case)
    low, high = result.extremes.peak_range
    assert low < 64.5 < high
    assert result.extremes.max_pressure.spot.time == pytest.approx(30, rel=0.02)


def test_a_run_is_not_refused_for_a_doubling_that_only_the_moc_asks_for(monkeypatch):
    case = edit(example("valve-closure"), "run.duration", None)
    usual, run_long_enough = solve(case), engine_runs.run_long_enough

    def for_longer(known, run_for, effort):
        return run_long_enough(replace(known, duration=100 * known.duration), run_for, effort)

    monkeypatch.setattr(engine_runs, "run_long_enough", for_longer)
    monkeypatch.setattr(limits, "CONSTRUCTION_POINTS", 3 * usual.construction.grid.steps)
    kept = solve(case)
    assert (kept.duration, kept.verdict) == (usual.duration, usual.verdict)
