"""The Sizing tab."""

import pytest
from driver import LEFT, PLAIN
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from said import part


def opened(start, case):
    user = start(case)
    user.open_page("Size the protection")
    return user, user.window.sizing


def said(user, panel):
    user.wait_for(panel)
    return panel.note.toPlainText()


def test_the_least_vessel_is_found_applied_and_undone(start):
    user, panel = opened(start, "air-vessel")
    assert panel.chooser.keys.currentText() == "Gas volume of vessel"
    assert not panel.button.isEnabled()
    user.type(panel.highest, "150 m")
    assert "Buy a vessel of 11" in said(user, panel)
    sizing = panel.study.answer

    QTest.mouseClick(panel.whole, LEFT, PLAIN, QPoint(8, panel.whole.height() // 2))
    assert panel.canvas.figure.x.is_logarithmic
    QTest.mouseClick(panel.button, LEFT)
    assert user.device("vessel").gas_volume == pytest.approx(8.35, rel=0.01)
    assert user.result.moc.nodes["B"].max_head <= 150
    assert not panel.button.isEnabled()
    user.press("Ctrl+Z")
    assert user.device("vessel").gas_volume == 8.685
    assert panel.study.answer is sizing
    assert panel.button.isEnabled()


def test_the_panel_says_why_it_has_no_answer(start):
    user, panel = opened(start, "air-vessel")
    user.choose(panel.chooser.keys, "Flow time of turbine")
    user.type(panel.chooser.high, "20")
    user.type(panel.highest, "<b>tall</b>")
    assert "<b>tall</b>" in said(user, panel)
    assert user.reads(part(panel.study.error, "unit.not_a_quantity"), panel.note)
    user.type(panel.highest, "13 bar")
    user.wait_for(panel)
    assert user.reads(part(panel.study.answer.reason, "sizing.steady_too_high"), panel.note)
    assert not panel.button.isEnabled()


def test_the_search_can_be_cancelled_and_started_again(start, qtbot):
    user, panel = opened(start, "fully")
    user.type(panel.highest, "1700")
    qtbot.waitUntil(panel.progress.cancel.isVisible, timeout=60_000)
    QTest.mouseClick(panel.progress.cancel, LEFT)
    assert said(user, panel).startswith("Cancelled")
    user.type(panel.highest, "1700")
    assert panel.study.is_busy
    user.open_page("Scenarios")
    assert not panel.study.is_busy
