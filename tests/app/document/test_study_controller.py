"""The controller of the studies, without a window."""

import threading

import pytest
from lines import example

from bergeron.app.document.document import Document
from bergeron.app.document.study_controller import Request, StudyController
from bergeron.solver import CaseError, edit
from bergeron.solver.base.messages import Message

REFUSAL = CaseError(Message("argument.no_limit"))


class Bench:
    """A study that multiplies the pipe's length, and reports progress while `gate` is shut."""

    def __init__(self, qtbot):
        self.qtbot, self.runs, self.gate = qtbot, [], threading.Event()
        self.gate.set()
        self.document = Document(edit(example("valve-closure"), "limits.max_pressure", "30 bar"))
        self.study = StudyController(self.document, self.document)

    def length(self, case, factor, progress):
        self.runs.append(factor)
        while not self.gate.wait(0.005):
            progress("Measuring", 0.5)
        if factor < 0:
            raise REFUSAL
        return factor * case.pipes[0].length

    def request(self, factor=1):
        return Request.of(self.length, self.document.case, factor)

    def answer(self, factor=1):
        self.study.ask(self.request(factor))
        self.qtbot.waitUntil(lambda: not self.study.is_busy)
        return self.study.answer

    def hold(self, factor=1):
        self.gate.clear()
        self.study.ask(self.request(factor))
        self.qtbot.waitUntil(lambda: factor in self.runs)

    def edit(self, key, value):
        self.document.edit("Edit", edit(self.document.case, key, value).draft)


@pytest.fixture
def bench(qtbot):
    yield (made := Bench(qtbot))
    made.study.worker.close()


def test_a_request_that_is_running_or_answered_is_not_run_again(bench):
    bench.hold()
    bench.study.ask(bench.request())
    bench.gate.set()
    assert [bench.answer(factor) for factor in (1, 1, 2, 1)] == [600, 600, 1200, 600]
    assert bench.runs == [1, 2]


@pytest.mark.parametrize(("key", "value"), [("title", "New"), ("limits.max_pressure", "3 MPa")])
def test_an_edit_that_leaves_the_physics_alone_keeps_the_answer(bench, key, value):
    bench.answer()
    bench.edit(key, value)
    assert (bench.answer(), bench.runs) == (600, [1])


def test_with_scenarios_the_way_that_a_value_is_written_counts_but_the_title_does_not(bench):
    scenario = {"name": "brine", "scale": {"fluid.density": 1.2}}
    bench.document.edit("Add", bench.document.draft.append("scenario", scenario))
    bench.answer()
    bench.edit("title", "New")
    assert (bench.answer(), bench.runs) == (600, [1])
    bench.edit("limits.max_pressure", "3 MPa")
    assert (bench.answer(), bench.runs) == (600, [1, 1])


def test_a_newer_request_stops_a_stale_one(bench):
    bench.hold(1)
    bench.hold(2)
    bench.gate.set()
    assert bench.answer(2) == 1200
    assert bench.study.answer_to(bench.request(1)) is None


def test_an_answer_for_an_older_case_is_never_current(bench):
    bench.answer()
    bench.edit("main.length", "700 m")
    assert (bench.study.answer, bench.study.latest) == (None, 600)
    bench.study.ask(bench.request(), may_start=False)
    assert (bench.study.answer, bench.study.is_busy) == (None, False)
    assert bench.answer() == 700


def test_an_answer_that_arrives_after_an_edit_is_not_current(bench, qtbot):
    bench.hold()
    bench.edit("main.length", "700 m")
    with qtbot.waitSignal(bench.study.changed):
        bench.gate.set()
    assert bench.study.answer is None


def test_a_bad_edit_has_no_answer_until_it_is_undone(bench):
    bench.answer()
    bench.document.edit("Edit", bench.document.draft.set(("pipe", 0, "length"), "-5 m"))
    assert [bench.answer(1), bench.answer(2)] == [None, None]
    bench.document.history.undo()
    assert (bench.answer(), bench.runs) == (600, [1])


def test_a_refusal_is_kept_as_its_record(bench):
    assert [bench.answer(-1), bench.answer(-1), bench.runs] == [None, None, [-1]]
    assert bench.study.error is REFUSAL
    assert (bench.answer(), bench.study.error) == (600, None)
    bench.study.refuse(REFUSAL)
    assert (bench.study.answer, bench.study.error) == (None, REFUSAL)


def test_paused_work_resumes_and_cancelled_work_does_not(bench):
    bench.hold()
    bench.study.worker.cancel()
    assert not bench.study.is_busy
    bench.study.ask(bench.request())
    assert bench.study.is_busy
    bench.study.cancel()
    bench.gate.set()
    assert (bench.answer(), bench.study.is_cancelled) == (None, True)
    assert (bench.answer(2), bench.study.is_cancelled) == (1200, False)


def test_progress_is_reported(bench, qtbot):
    def is_half_done(*report):
        return report == ("Measuring", 0.5)

    with qtbot.waitSignal(bench.study.worker.progressed, check_params_cb=is_half_done):
        bench.hold()


def test_an_answer_can_be_extended_to_the_case_that_it_proposes(bench):
    bench.answer(2)
    bench.study.extend_to(edit(bench.document.case, "main.length", "1200 m"))
    bench.edit("main.length", "1200 m")
    assert (bench.answer(2), bench.runs) == (1200, [2])
    assert bench.answer(3) == 3600


def test_opening_another_case_forgets_everything(bench):
    bench.answer()
    bench.document.replace(example("two-pipes"), None)
    assert (bench.study.answer, bench.study.latest) == (None, None)
