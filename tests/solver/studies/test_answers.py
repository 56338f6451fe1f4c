"""What holds for the answer of every study."""

import json

import numpy as np
import pytest
from lines import example, line, reservoir, valve

from bergeron import api
from bergeron.solver.case.validation import validate
from bergeron.solver.solving import pipeline
from bergeron.solver.studies import calibration

CASE = line(reservoir(), valve(name="gate", opening=[[0, 1], [3, 0]]), duration=6)


def with_a_trace():
    run = api.solve(CASE, "moc").moc
    points = np.column_stack((0.9 * run.times, run.head("B")))[::5].tolist()
    trace = {"name": "logger", "at": "B", "history": {"time": "s", "head": "m", "points": points}}
    return validate(CASE.draft.append("trace", trace))


@pytest.mark.parametrize(
    "ask",
    [
        lambda: api.check(CASE),
        lambda: api.size(CASE, "gate.closing_time", max_head=120, low=2, high=9),
        lambda: api.worst(CASE, "gate").closure,
        lambda: api.stroke(CASE, "gate", max_head=130),
        lambda: api.stability(example("humped-pump")),
        lambda: api.formulas(CASE),
        lambda: api.fit(with_a_trace()),
    ],
    ids=["check", "size", "worst", "stroke", "stability", "formulas", "fit"],
)
def test_reading_an_answer_solves_nothing(ask, monkeypatch):
    answer = ask()
    monkeypatch.setattr(pipeline, "_starting_point", lambda *_: pytest.fail("it solved a case"))
    for name in dir(answer):
        getattr(answer, name)
    json.dumps(answer.to_dict())


def test_a_fit_that_runs_out_of_trials_says_so(monkeypatch):
    monkeypatch.setattr(calibration, "_MOST_RUNS", 5)
    assert api.fit(with_a_trace()).warnings[0].id == "fit.not_converged"
