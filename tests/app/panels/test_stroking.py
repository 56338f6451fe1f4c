"""A ceiling that is dragged onto a figure, and the law that it gives."""

import pytest
from driver import LEFT
from lines import line, pipe, reservoir, valve
from PySide6.QtTest import QTest

from bergeron.solver import save


@pytest.mark.parametrize("figure", ["plane", "history"])
def test_a_dragged_ceiling_gives_a_law_that_is_applied_in_one_edit(user, figure):
    canvas, panel = getattr(user.window, figure).canvas, user.window.stroking
    user.menu("Analyse", "Set a head limit for closing")
    user.drag((1, 100), (1, 90), canvas=canvas)
    user.wait_for(panel)
    ceiling = user.space.ceiling
    assert ceiling == pytest.approx(90, abs=0.6)
    assert "leaves the line at rest" in panel.note.toPlainText()
    QTest.mouseClick(panel.buttons["stroked"], LEFT)
    assert ceiling - 1 < user.result.extremes.max_head.head <= ceiling
    assert user.document.history.count() == 1


def test_without_a_head_it_keeps_to_the_rating_and_to_the_actuator(start, tmp_path):
    save(line(pipe(rating=130), reservoir(), valve(opening=[[0, 1], [1, 0]])), tmp_path / "a.toml")
    user = start(tmp_path / "a.toml")
    panel = user.window.stroking
    user.open_page("Best closing law")
    QTest.keyClicks(panel.stroke_time, "1 min\r")
    user.wait_for(panel)
    QTest.mouseClick(panel.buttons["linear"], LEFT)
    assert user.device("valve B").opening.rows == ((0, 1), (60, 0))
