"""A drag is answered in haste, and nothing of that haste outlasts it."""

import numpy as np
import pytest

from bergeron.solver import solve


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
