"""The pages of the classical formulas and of the worst closure."""

import pytest
from driver import LEFT, PLAIN, texts
from PySide6.QtTest import QTest
from said import part

from bergeron import resources


def test_the_formulas_and_careys_charts_show_only_where_they_apply(start):
    user = start("three-sections")
    panel = user.window.formulas
    user.open_page("Classical formulas")
    user.wait_for(panel)
    assert "Michaud, mean pipe" in panel.text.toPlainText()
    for page, label in ((1, "this case: N = 0.612"), (2, "this case: S = -0.487")):
        QTest.mouseClick(panel.pages, LEFT, PLAIN, panel.pages.tabRect(page).center())
        user.wait_for(panel)
        assert panel.canvas.isVisible()
        assert label in texts(panel.canvas)

    user.menu("Examples", resources.title_of(resources.examples()["fully"]))
    user.open_workspace("Report")
    user.wait_for(panel)
    assert panel.text.isVisible()
    assert not panel.pages.isVisible()
    assert "Michaud, mean pipe" not in panel.text.toPlainText()


def test_the_worst_manoeuvre_is_loaded_by_a_click_and_can_be_undone(start):
    user = start("three-sections")
    panel = user.window.worst
    user.open_page("Worst closure")
    user.wait_for(panel)
    worst = panel.study.answer
    assert "66.1 bar from 0.333" in texts(panel.canvas)  # 675 m

    QTest.mouseClick(panel.button, LEFT)
    assert user.peak - 510 == pytest.approx(165.0, rel=1e-3)
    user.click((0.6, 600), panel.canvas)
    (_, opening), (end, _) = user.device("gate").opening.rows
    assert (opening, end) == pytest.approx((0.6, 0.6 * 6.57), rel=0.01)
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert user.device("gate").opening.rows == ((0, 1), (6.57, 0))
    assert panel.study.answer is worst

    user.choose(panel.directions, "Opening")
    user.wait_for(panel)
    assert "a drop of 131.2 m" in panel.note.text()


def test_a_second_valve_is_studied_with_the_manoeuvre_that_was_loaded_for_the_first(start):
    user = start("three-sections")
    panel, draft = user.window.worst, user.document.draft
    second = draft.get(draft.find("device", "gate")) | {"name": "second"}
    user.document.edit("Add", draft.append("device", second))
    user.open_page("Worst closure")
    user.wait_for(panel)
    panel.load(0.5)
    assert user.device("gate").opening.first == 0.5
    user.choose(panel.devices, "second")
    assert panel.study.request.arguments[:2] == (user.space.case, "second")


def test_the_search_can_be_cancelled(start, qtbot):
    user = start("fully")
    panel = user.window.worst
    user.open_page("Worst closure")
    qtbot.waitUntil(panel.progress.cancel.isVisible, timeout=60_000)
    QTest.mouseClick(panel.progress.cancel, LEFT)
    assert not panel.study.is_busy
    assert not panel.button.isEnabled()
    assert panel.note.text().startswith("Cancelled")


def test_the_panel_says_why_it_has_no_curve(start):
    user = start("flexible-valve")
    user.document.edit("Hold", user.document.draft.set(("device", 1, "opening"), 1))
    user.open_page("Worst closure")
    user.wait_for(user.window.worst)
    panel = user.window.worst
    assert user.reads(part(panel.study.error, "worst.never_moves"), panel.note)
