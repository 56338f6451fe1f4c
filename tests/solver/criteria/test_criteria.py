"""Each criterion's status is evidence, and the verdict follows from the list."""

from dataclasses import replace
from pathlib import Path

import pytest
from lines import IMPEDANCE, device, example, job, line, pipe, reservoir, solved, valve

from bergeron.resources import examples
from bergeron.solver import criteria, edit, solve, solving
from bergeron.solver.base.messages import Measure, Message
from bergeron.solver.criteria.criterion import Assessment, Criterion
from bergeron.solver.results.envelope import steady_envelopes

FILES = (Path(__file__).parents[2] / "cases/passes").glob("*.toml")
PASSES = sorted({path.stem for path in FILES} - {"closed-circuit-refused"})
SLAM = valve(opening=[[0, 1], [0, 0]])
RISE = IMPEDANCE * 0.1  # Joukowsky's, from a head of 100 m


def assessed(result):
    return {assessment.name: assessment for assessment in result.criteria}


def statuses(result):
    return {assessment.name: assessment.status for assessment in result.criteria}


def rated(*tables, **run):
    return edit(line(reservoir(), *tables, **run), "limits.max_pressure", 400)


def with_a_tank(**keys):
    """Its level swings by Q √(L / g A As), which is 2.28 m."""
    closing, tank = valve(opening=[[0, 1], [1, 0]]), device("surge_tank", "B", area=1, **keys)
    return solve(rated(closing, tank, duration=150), "moc")


def assert_consistent(result):
    severities = {finding.severity for finding in result.findings}
    assert ("not_met" in statuses(result).values()) == (result.verdict == "fail")
    assert ("fail" in severities) == (result.verdict == "fail")
    assert result.verdict != "unsure" or "met" not in statuses(result).values()
    assert not result.judgement.is_unqualified or set(statuses(result).values()) == {"met"}
    for own in result.criteria:
        assert own.status != "not_checked" or own.unchecked
        assert own.status != "met" or (own.excess <= 0 and (own.limit or not own.value))


@pytest.mark.parametrize("name", examples())
def test_in_each_example_a_criterion_is_not_met_exactly_if_the_verdict_fails(name):
    assert_consistent(solved(name))


@pytest.mark.parametrize("name", PASSES)
def test_so_it_is_in_each_design_that_once_passed_wrongly(name):
    assert_consistent(
        solving.solve(job(f"passes/{name}"), solving.Plan(engines=("moc",), effort=0.3))
    )


@pytest.mark.parametrize(("limit", "status"), [(160, "met"), (150, "not_met")])
def test_the_highest_pressure_is_joukowsky_s_against_the_limit(limit, status):
    result = solve(edit(line(reservoir(), SLAM), "limits.max_pressure", limit))
    found, said = assessed(result)["max_pressure"], result.to_dict()["criteria"][0]
    assert (said["name"], said["status"], said["node"]) == ("max_pressure", status, "B")
    assert (said["value"], said["limit"]) == pytest.approx((100 + RISE, limit))
    assert found.excess == pytest.approx(100 + RISE - limit, abs=1e-3)
    assert found.margin == pytest.approx((limit - 100 - RISE) * result.case.weight)
    assert found.bound.heads == (limit,)
    at_rest = steady_envelopes(result.case, result.steady)
    assert found.bound.excess(at_rest) == pytest.approx(100 - limit)


def test_a_rating_in_only_some_pipes_can_fail_but_is_never_met():
    case = line(pipe(), pipe("B", "C"), reservoir(), valve("C", [[0, 1], [0, 0]]), duration=20)
    assert statuses(solve(edit(case, "AB.rating", 400)))["max_pressure"] == "not_checked"
    assert statuses(solve(edit(case, "AB.rating", 120)))["max_pressure"] == "not_met"


@pytest.mark.parametrize(
    ("flow", "status"), [(0.1, "met"), (0.21, "not_checked"), (0.25, "not_checked")]
)
def test_without_a_lower_limit_only_a_line_with_no_suction_meets_it(flow, status):
    result = solve(rated(SLAM | {"rated_flow": flow}))
    assert statuses(result)["min_pressure"] == status
    assert statuses(result)["separation"] == ("not_met" if flow == 0.25 else "met")


def test_a_line_in_which_nothing_happens_proves_only_its_stability():
    found = statuses(solve(rated(valve())))
    assert found.pop("stability") == "met"
    assert set(found.values()) == {"not_checked"}


@pytest.mark.parametrize(
    "case",
    [
        lambda: rated(valve(opening=[[0, 1], [25, 0.8], [28, 0]]), duration=20),
        lambda: edit(example("three-sections"), "run.reaches", 4),
        lambda: rated(SLAM, disturbance=0.01),
    ],
    ids=["too short", "the engines disagree", "disturbed"],
)
def test_an_unsure_run_meets_nothing(case):
    assert set(statuses(solve(case())).values()) == {"not_checked"}


def test_a_run_that_stops_early_meets_nothing():
    whole = solve(rated(SLAM))
    stopped = replace(whole, moc=replace(whole.moc, stopped=Message("duration.runs_away")))
    assert set(statuses(whole).values()) == {"met"}
    assert set(statuses(stopped).values()) == {"not_checked"}


def test_a_separation_that_is_not_modelled_leaves_the_peak_unchecked():
    case = rated(SLAM | {"rated_flow": 0.25}, cavitation=False)
    assert statuses(solve(case))["max_pressure"] == "not_checked"


def test_a_tank_is_held_to_its_top_and_its_floor():
    found = assessed(with_a_tank(top=104, bottom=97))
    for name, level, room in (("overflow", 102.28, 4), ("draining", 97.72, 3)):
        assert (found[name].status, found[name].device) == ("met", "surge_tank B")
        assert found[name].value.value == pytest.approx(level, abs=0.03)
        assert found[name].margin == pytest.approx(1 - 2.28 / room, abs=0.01)


def test_a_tank_with_no_top_is_not_checked_for_overflow():
    assert statuses(with_a_tank())["overflow"] == "not_checked"


def test_without_a_limit_the_scenario_that_goes_furthest_ranks_worst():
    cases = (line(reservoir(), SLAM | {"rated_flow": flow}) for flow in (0.05, 0.1))
    mild, severe = (assessed(solve(case, "moc")) for case in cases)
    assert all(
        mild[name].badness < severe[name].badness for name in ("max_pressure", "min_pressure")
    )


def test_after_a_tank_overflows_the_run_proves_nothing_else():
    found = statuses(with_a_tank(top=101))
    assert found.pop("overflow") == "not_met"
    assert set(found.values()) == {"not_checked"}


def test_criteria_that_do_not_apply_are_left_out():
    assert [*statuses(solve(rated(SLAM)))] == [
        "max_pressure",
        "min_pressure",
        "separation",
        "stability",
    ]
    assert [*statuses(solved("elastic-bar"))] == ["max_pressure", "stability"]


def test_a_new_criterion_needs_only_its_class_and_its_line_in_the_list(monkeypatch):
    class Swing(Criterion):
        name, code, title = "swing", "wide_swing", Message("criterion.stability")

        def assess(self, runs):
            swing = runs.extremes.max_head.head - runs.extremes.min_head.head
            findings = (self.finding(self.title),) * (swing > 10)
            return Assessment(self, Measure.head(swing), Measure.head(10), findings=findings)

    monkeypatch.setattr(criteria, "CRITERIA", (*criteria.CRITERIA, Swing()))
    result = solve(rated(SLAM))
    assert (result.verdict, statuses(result)["swing"]) == ("fail", "not_met")
    assert [(own.code, own.severity) for own in result.findings] == [("wide_swing", "fail")]
