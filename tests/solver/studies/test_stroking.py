"""Valve stroking against the frictionless answer, and on lines that have none."""

import pytest
from lines import AREA, GRAVITY, device, example, line, pipe, pump, reservoir, valve
from said import part, refused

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
