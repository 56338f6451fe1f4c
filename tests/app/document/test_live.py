"""A drag is answered in haste, and nothing of that haste outlasts it."""

import numpy as np
import pytest

from bergeron.solver import edit, solve


@pytest.mark.parametrize("release", [False, True], ids=["paused", "released"])
def test_a_drag_at_rest_shows_what_the_command_would(user, release):
    user.drag(user.state(0.060, 56), user.state(0.060, 62), release=release)
    shown, solved = user.result, solve(user.space.case)
    assert shown.construction.stations == solved.construction.stations
    assert np.array_equal(shown.construction.heads, solved.construction.heads)
    assert shown.cross_check.deviation == solved.cross_check.deviation


def test_the_status_line_catches_up_with_a_drag_that_is_still_held(user, qtbot):
    status = user.window.statusBar()
    before = status.peak.text()
    user.drag(user.state(0.060, 56), user.state(0.060, 62), release=False)
    peak = f"max {user.peak * user.space.case.weight / 1e5:.2f} bar"
    assert peak not in before
    qtbot.waitUntil(lambda: peak in status.peak.text() and "agree" in status.check.text())


def test_a_drag_past_the_limit_of_the_moc_alone_still_ends_on_the_exact_epure(start):
    user = start("pump-and-nozzle")
    case = edit(edit(user.space.case, "run.duration", "200 s"), "run.reaches", 50_000)
    user.document.edit("Refine", case.draft)
    user.wait()
    user.drag(user.state(0.060, 56), user.state(0.060, 62))
    user.wait()
    assert "past its limit" in str(user.space.live.problem)
    assert user.space.case != case
    exact = solve(user.space.case, "construction").construction
    assert np.array_equal(user.space.live.result.construction.heads, exact.heads)
