"""Work that is begun ahead of need."""

import threading

import pytest

from bergeron.solver import CaseError
from bergeron.solver.base.messages import Message
from bergeron.solver.base.parallel import in_background
from bergeron.solver.base.progress import COMPILING, Cancelled, silent


def test_it_goes_on_beside_the_caller_and_is_heard_once_waited_for():
    begun, heard = threading.Event(), []

    def job(progress):
        progress("MOC", 0.5)
        begun.set()
        while not heard:
            progress("MOC", 0.5)
        return "done"

    with in_background(job) as outcome:
        assert begun.wait(30)
        assert outcome(lambda *report: heard.append(report)) == "done"
    assert heard[0] == ("MOC", 0.5)


def test_what_fails_or_must_compile_is_left_to_the_caller():
    def refuse(_):
        raise CaseError(Message("case.no_pipe"))

    for job in (refuse, lambda progress: progress(COMPILING, 0) or "compiled"):
        with in_background(job) as outcome:
            assert outcome(silent) is None


def test_it_is_stopped_with_the_caller():
    def endless(progress):
        while True:
            progress("MOC", 0)

    def cancel(*_):
        raise Cancelled

    before = threading.active_count()
    with pytest.raises(Cancelled), in_background(endless) as outcome:
        outcome(cancel)
    assert threading.active_count() <= before
