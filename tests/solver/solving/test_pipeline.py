"""A plan makes the runs that it asks for and no others, and a result makes none."""

from collections import Counter
from dataclasses import replace

import pytest
from lines import example, line, reservoir, valve

from bergeron.solver import construction, edit, moc
from bergeron.solver.network.history import Unconverged
from bergeron.solver.solving import Plan, solve

CASE = edit(example("valve-closure"), "main.rating", "40 bar")
ENGINES = (construction, "construct"), (moc, "simulate"), (moc, "on_other_grids")


@pytest.fixture
def calls(monkeypatch):
    counts = Counter()

    def counted(engine, name):
        def run(*arguments):
            counts[name] += 1
            return engine(*arguments)

        return run

    for package, name in ENGINES:
        monkeypatch.setattr(package, name, counted(getattr(package, name), name))
    return counts


@pytest.mark.parametrize(
    "plan",
    [Plan.full(), Plan.full("construction"), Plan.construction(), Plan.moc(), Plan.preview(None)],
    ids=["full", "one engine", "construction", "moc", "preview"],
)
@pytest.mark.parametrize("name", ["valve-closure", "column-separation", "humped-pump"])
def test_reading_a_result_starts_no_run(plan, name, monkeypatch):
    result = replace(solve(example(name), plan))  # a copy, which has nothing worked out yet
    for package, engine in ENGINES:
        monkeypatch.setattr(package, engine, lambda *_, **__: pytest.fail("a run was started"))
    for attribute in dir(result):
        if not attribute.startswith("_"):
            getattr(result, attribute)
    assert result.to_dict()["verdict"] == result.shown_as(result.case).verdict


@pytest.mark.parametrize(
    "plan", [Plan(look_ahead="never"), Plan.construction(), Plan.moc(), Plan.steady()]
)
def test_a_result_that_was_not_looked_ahead_from_is_never_a_pass(plan):
    assert solve(CASE).judgement.is_unqualified
    result = solve(CASE, plan)
    assert (result.verdict, result.judgement.is_unqualified) == ("unsure", False)
    assert {own.status for own in result.criteria} == {"not_checked"}


def test_a_preview_is_one_run_that_keeps_the_duration_and_the_stations(calls):
    last = solve(edit(CASE, "run.duration", None))
    calls.clear()
    preview = solve(edit(last.case, "main.length", "610 m"), Plan.preview(last))
    assert calls == {"construct": 1}
    assert preview.duration == last.duration
    assert preview.construction.stations == last.construction.stations


def test_only_what_an_earlier_result_lacks_is_computed(calls):
    sketch = solve(CASE, Plan.construction())
    whole = solve(CASE, Plan.full(earlier=sketch))
    assert calls["construct"] == 1
    assert whole.construction is sketch.construction
    calls.clear()
    assert solve(CASE, Plan.full(earlier=whole)) is whole
    assert not calls


def test_the_result_of_another_case_cannot_be_built_on():
    with pytest.raises(ValueError, match="another case"):
        solve(edit(CASE, "main.length", "610 m"), Plan.full(earlier=solve(CASE, Plan.steady())))


def test_a_finding_follows_a_change_of_unit_with_no_new_run(calls):
    in_metres = edit(
        line(reservoir(), valve(opening=[[0, 1], [0, 0]])), "limits.max_pressure", 121.92
    )
    result = solve(in_metres)
    calls.clear()
    in_feet = result.shown_as(edit(in_metres, "limits.max_pressure", "400 ft"))
    assert "121.9 m" in result.warnings[0]
    assert "400 ft" in in_feet.warnings[0]
    assert in_feet.findings[0].to_dict()["message"]["limit"] == 121.92
    assert not calls


def test_an_iteration_that_did_not_converge_makes_the_verdict_unsure():
    whole, misses = solve(CASE), (Unconverged("A", 0.5, 3, 0.01), Unconverged("B", 1.0, 2, 0.4))
    in_a_run = replace(whole, moc=replace(whole.moc, unconverged=misses))
    in_the_steady_state = replace(whole, steady=replace(whole.steady, unconverged=misses))
    for result in (in_a_run, in_the_steady_state):
        (finding,) = result.findings
        assert (result.verdict, finding.code, finding.spot.node) == ("unsure", "unconverged", "B")
        assert finding.message["error"].value == 0.4
        assert finding.text
