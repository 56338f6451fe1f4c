"""Valve stroking against the frictionless answer, and on lines that have none."""

import numpy as np
import pytest
from lines import AREA, GRAVITY, device, example, job, line, pipe, pump, reservoir, valve
from said import part, refused

from bergeron.solver import edit
from bergeron.solver.case.scenarios import in_scenario
from bergeron.solver.case.validation import validate
from bergeron.solver.solving import Plan, solve
from bergeron.solver.studies import stroking
from bergeron.solver.studies.stroking import find_stroking

SHUTTING = [[0, 1], [5, 0]]


def test_without_friction_it_takes_a_rigid_column_s_time_and_one_round_trip():
    found = find_stroking(
        line(reservoir(), valve(opening=SHUTTING, rated_flow=0.4)), "valve B", 130
    )
    assert found.best.time == pytest.approx(1000 * 0.4 / AREA / (GRAVITY * 30) + 2, rel=0.003)
    assert found.best.leftover < 0.01 * 30
    assert found.best.time - 2 < found.laws["two_stage"].time < found.laws["linear"].time


@pytest.mark.parametrize(
    ("case", "name", "ceiling"),
    [
        (example("three-sections"), "gate", 560),
        (example("pump-and-nozzle"), "jet", 85),
        (
            line(
                pipe(friction_factor=0.05),
                reservoir(),
                valve(rated_flow=0.6, rated_head=20, characteristic="butterfly"),
            ),
            "valve B",
            125,
        ),
    ],
    ids=["sections", "pump", "friction and a characteristic"],
)
def test_both_engines_keep_under_the_ceiling_and_come_to_rest(case, name, ceiling):
    found = find_stroking(case, name, ceiling)
    rise = ceiling - found.best.result.steady.heads.min()
    for law in found.laws.values():
        assert all(
            ceiling - 0.05 * rise < run.extremes[:, 0].max() <= ceiling for run in law.result.runs
        )
    assert found.laws["stroked"].leftover < 0.02 * rise
    assert found.best.time < found.laws["linear"].time


def test_an_opening_keeps_over_a_floor():
    case = line(
        pipe(friction_factor=0.02), reservoir(), valve(opening=[[0, 0], [5, 1]], rated_flow=0.4)
    )
    found = find_stroking(case, "valve B", 70, closes=False)
    assert found.best.result.extremes.min_head.head == pytest.approx(70.2, abs=0.2)
    assert (found.best.rows[0][1], found.best.rows[-1][1]) == (0, 1)
    assert found.best.leftover < 0.6


def test_a_line_with_a_tank_gets_only_the_staged_and_the_even_law():
    tank = device("air_vessel", "B", gas_volume=0.05)
    found = find_stroking(line(reservoir(), valve(opening=SHUTTING), tank), "valve B", 120)
    assert list(found.laws) == ["two_stage", "linear"]


def test_a_ceiling_under_the_shut_off_head_is_refused():
    with refused("stroking.ceiling") as caught:
        find_stroking(line(pump("A", [[0, 120], [0.2, 80]]), valve()), "valve B", 110)
    assert part(caught.value, "stroking.ceiling")["head"].value == pytest.approx(120)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(stroking, "_ROUNDS", 1)
    case = line(reservoir(), valve(opening=SHUTTING, rated_flow=0.4))
    found = find_stroking(case, "valve B", 130)
    assert [warning.id for warning in found.warnings] == ["stroking.not_converged"]
    assert found.to_dict()["warnings"][0] == case.wording.say(found.warnings[0])


def butterfly_main(**keys):
    main = pipe(length=3000, diameter=0.4, friction_factor=0.02, **keys)
    size = {"rated_flow": 0.22, "rated_head": 0.5, "outlet_head": 85}
    return line(main, reservoir(), valve(opening=SHUTTING, characteristic="butterfly", **size))


def greatest_rate(law):
    spans, travels = np.abs(np.diff(law.rows, axis=0)).T
    return (travels / spans).max()


def test_a_butterfly_valve_is_asked_for_no_more_than_its_actuator_can_do():
    found = find_stroking(butterfly_main(), "valve B", 128, least_stroke_time=30)
    for law in found.laws.values():
        assert greatest_rate(law) <= (1 + 1e-9) / 30
        assert all(127 < run.extremes[:, 0].max() <= 128 for run in law.result.runs)
    assert found.laws["stroked"].leftover < 0.01 * 28
    assert 30 < found.best.time < 0.7 * found.laws["linear"].time


def test_each_pipe_keeps_to_its_own_rating_behind_a_reducing_valve(monkeypatch):
    monkeypatch.setattr(stroking, "_ROUNDS", 0)  # the search for two stages takes long here
    case = edit(job("passes/extremes-of-one-scenario"), "limits.reserve", "0.2 bar")
    found = find_stroking(case, "BFV", least_stroke_time=60)
    result = found.best.result
    upper, lower = (each.max_pressure_head * case.weight / 1e5 for each in result.line_envelopes)
    assert upper > 10
    assert -1e-3 < min(16 - 0.2 - upper, 10 - 0.2 - lower) < 0.1
    assert (result.verdict, len(result.runs)) == ("pass", 2)
    assert greatest_rate(found.best) <= (1 + 1e-9) / 60


def test_the_worst_scenario_that_shuts_the_valve_decides_and_a_slow_actuator_may():
    draft = edit(
        line(pipe(rating=130), reservoir(), valve(opening=SHUTTING)), "limits.reserve", 5
    ).draft
    scenarios = [{"name": "high", "set": {"reservoir A.head": 110}}]
    scenarios += [{"name": "open", "set": {"valve B.opening": 1}}]
    case = validate(draft.set(("scenario",), scenarios))
    found = find_stroking(case, "valve B")
    assert found.scenarios == ("base", "high")
    high = solve(in_scenario(validate(found.best.draft), "high"), Plan.full())
    assert 124 < high.extremes.max_head.head <= 125 + high.tie
    assert find_stroking(case, "valve B", least_stroke_time=50).best.rows == [[0, 1], [50, 0]]


@pytest.mark.parametrize(
    ("keys", "reason"), [({}, "stroking.no_limit"), ({"rating": 95}, "stroking.beyond_at_rest")]
)
def test_own_limits_that_are_missing_or_passed_at_rest_are_refused(keys, reason):
    with refused(reason):
        find_stroking(butterfly_main(**keys), "valve B")
