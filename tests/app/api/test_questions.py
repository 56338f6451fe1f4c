"""`bergeron.api` gives the commands' answers, takes numpy's values, and raises only `CaseError`."""

import inspect
import json
import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from said import refused
from shell import bergeron

from bergeron import api, resources

VALVE = resources.examples()["valve-closure"]
QUESTIONS = [
    (["run"], api.solve, [], {}),
    (["run", "--engine=moc"], api.solve, [np.str_("moc")], {}),
    (["check"], api.check, [], {}),
    (["stability"], api.stability, [], {}),
    (["formulas"], api.formulas, [], {}),
    (["worst", "--device=gate"], api.worst, ["gate"], {}),
    (
        ["stroke", "--device=gate", "--max-head=200"],
        api.stroke,
        ["gate"],
        {"max_head": np.int64(200)},
    ),
    (
        ["size", "--vary=gate.closing_time", "--max-pressure=20 bar", "--from=0.1", "--to=20"],
        api.size,
        ["gate.closing_time"],
        {"max_pressure": "20 bar", "low": np.float32(0.1), "high": np.array(20)},
    ),
]


@pytest.fixture(scope="module")
def case():
    return api.load(VALVE)


@pytest.mark.parametrize(("command", "question", "arguments", "options"), QUESTIONS)
def test_an_answer_is_the_commands_json_and_shows_itself(
    case, command, question, arguments, options
):
    answer = question(case, *arguments, **options)
    printed = bergeron(command[0], VALVE, *command[1:], "--json").json
    assert json.loads(json.dumps(answer.to_dict())) == printed
    assert "<p" in answer._repr_html_()


def test_a_limit_of_zero_is_a_limit():
    case = api.edit(api.example("rising-main"), "limits.min_pressure", None)
    sized = api.size(case, "pump.trip.inertia", min_pressure=0, low=100, high=200)
    assert sized.to_dict()["margins"]["min_pressure"]["limit"] == 0


def test_pascals_are_not_taken_for_a_limit_that_any_design_meets(case):
    with refused("argument.not_pascals"):
        api.size(case, "gate.closing_time", max_pressure=16e5)


def test_what_is_known_of_another_case_or_by_one_engine_changes_no_answer(case):
    weak = api.edit(case, "main.rating", "20 bar")
    known = api.solve(api.edit(case, "main.rating", "40 bar")), api.solve(weak, "moc")
    assert api.check(weak, known=known).to_dict() == api.check(weak).to_dict()
    assert api.check(weak, known=known).verdict == "fail"
    other = api.stability(api.example("two-pipes"))
    assert api.stability(case, known=other).to_dict() == api.stability(case).to_dict()


def test_a_users_name_stays_text_in_a_notebook(case):
    named = api.edit(case, "main.name", "<script>&")
    for shown in (named, api.solve(api.edit(named, "<script>&.rating", "10 bar"))):
        assert "<script>" not in shown._repr_html_()
        assert "&lt;script&gt;&amp;" in shown._repr_html_()


@pytest.mark.parametrize("name", ["elastic-bar", "electric-line", "hydro-plant"])
def test_any_case_shows_its_parts_without_being_solved(name):
    case = api.example(name)
    assert all(part.name in case._repr_html_() for part in (*case.written_pipes, *case.devices))


def test_a_figure_shows_itself_and_saves_what_the_command_writes(case, tmp_path):
    figure = api.figure(case, "history", width=np.float64(120), scenario=np.array(["base"]))
    figure.save(tmp_path / "api.svg")
    bergeron("export", VALVE, "--figure=history", "--width=120", "-o", tmp_path / "command.svg")
    assert figure._repr_svg_() == (tmp_path / "api.svg").read_text("utf-8")
    assert figure._repr_svg_() == (tmp_path / "command.svg").read_text("utf-8")


def test_a_report_is_written_with_the_verdict_that_it_returns(case, tmp_path):
    checked = api.report(api.edit(case, "main.rating", "1 bar"), tmp_path / "r.pdf", appendices=())
    assert checked.verdict == "fail"
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


WRONG = [object(), b"x", math.nan, np.inf, 1j, {1}, [[1], 2], np.ones((2, 2)), 10**400, "\0?", ""]
RIGHT = {
    api.solve: {},
    api.check: {},
    api.size: {"vary": "gate.closing_time", "max_head": 200},
    api.worst: {"device": "gate"},
    api.stroke: {"device": "gate", "max_head": 200},
    api.stability: {},
    api.resonance: {},
    api.formulas: {},
    api.fit: {},
    api.figure: {},
    api.report: {"path": "r.xlsx"},
}


@pytest.mark.parametrize("question", RIGHT, ids=lambda question: question.__name__)
def test_any_wrong_argument_raises_a_case_error(case, question, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in inspect.signature(question).parameters:
        for wrong in WRONG:
            if isinstance(wrong, str) and (name == "source" or (name, wrong) == ("known", "")):
                continue  # any text will do for a source, and an empty one holds no results
            with pytest.raises(api.CaseError) as refusal:
                question(**{"case": case, **RIGHT[question], name: wrong})
            assert str(refusal.value)
    assert not list(tmp_path.iterdir())


def test_a_refusal_names_the_argument_and_a_command_its_option(case):
    with pytest.raises(api.CaseError) as refusal:
        api.size(case, "gate.closing_time", max_head=Fraction(400, 2), low="2 kg")
    assert refusal.value.message["argument"] == "low"
    options = "--vary=gate.closing_time", "--max-head=200", "--from=2 kg"
    assert "--from: " in bergeron("size", VALVE, *options).err


def test_a_history_of_an_unknown_node_is_refused(case):
    with pytest.raises(api.CaseError):
        api.solve(case, "moc").moc.head("nowhere")


def test_it_loads_no_qt_even_to_draw():
    script = (
        "import sys; from bergeron import api; case = api.example('valve-closure');"
        "case._repr_html_(); api.figure(case)._repr_svg_();"
        "sys.exit(any(name.startswith(('PySide6', 'pyqtgraph')) for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
