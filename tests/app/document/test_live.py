"""A drag is answered by a coarse preview, of which nothing outlasts the drag."""

import numpy as np
import pytest
from said import part

from bergeron.app.document import live
from bergeron.solver import edit, solve


@pytest.mark.parametrize("release", [False, True], ids=["paused", "released"])
def test_a_drag_at_rest_shows_what_the_command_would(user, release):
    user.drag(user.state(0.060, 56), user.state(0.060, 62), release=release)
    shown, solved = user.result, solve(user.space.case)
    assert shown.construction.stations == solved.construction.stations
    assert np.array_equal(shown.construction.heads, solved.construction.heads)
    assert shown.cross_check.deviation == solved.cross_check.deviation


def test_a_preview_that_was_not_looked_ahead_from_shows_no_verdict(user, qtbot, monkeypatch):
    user.type(user.window.criteria.editors["max_pressure"], "30 bar")
    assert user.result.verdict == "pass"
    assert "PASS" in user.window.verdict.badge.text()
    monkeypatch.setattr(live, "_DRAG_PAUSE", 600_000)
    user.drag(user.state(0.060, 56), user.state(0.060, 58), release=False)
    qtbot.waitUntil(lambda: user.space.live.is_current, timeout=60_000)
    assert "PASS" not in user.window.verdict.badge.text()
    assert (user.space.live.final, user.space.whole_study) == (None, None)
    assert not user.window.outputs.is_ready()


def test_the_status_line_catches_up_with_a_drag_that_is_still_held(user, qtbot):
    status = user.window.status
    before = status.peak.text()
    user.drag(user.state(0.060, 56), user.state(0.060, 62), release=False)
    peak = f"max {user.peak * user.space.case.weight / 1e5:.2f} bar"
    assert peak not in before
    agreement = part(user.result.cross_check, "cross_check.agree")
    qtbot.waitUntil(lambda: peak in status.peak.text() and user.reads(agreement, status.check))


def test_a_drag_past_the_limit_of_the_moc_alone_still_ends_on_the_exact_epure(start):
    user = start("pump-and-nozzle")
    case = edit(edit(user.space.case, "run.duration", "200 s"), "run.reaches", 50_000)
    user.document.edit("Refine", case.draft)
    user.wait()
    user.drag(user.state(0.060, 56), user.state(0.060, 62))
    user.wait()
    assert user.space.live.problem.place == ("run", "reaches")
    assert not user.space.live.result.moc
    assert user.space.case != case
    exact = solve(user.space.case, "construction").construction
    assert np.array_equal(user.space.live.result.construction.heads, exact.heads)
