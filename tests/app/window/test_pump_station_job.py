"""The second tutorial, from a new case to the specification, with one of its load cases."""

import pytest
from driver import LEFT, Key
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from bergeron.app.panels.scenarios import VERDICT
from bergeron.solver.protection import find_protection, remedies
from bergeron.solver.studies import load_case_set

DATASHEET = "Flow (L/s), Head (m)\n0, 88\n30, 84\n60, 74\n90, 57\n110, 41\n"
SURVEY = (
    "Chainage (m), Level (m)\n0, 0\n700, 12\n1200, 7\n2100, 21\n2700, 14\n3600, 28\n4200, 22\n"
    "5000, 34\n5500, 30\n6000, 50\n"
)
PASSES = {"vessel": True, "flywheel": True, "relief_valve": False}


@pytest.fixture
def cut_down(monkeypatch):
    """Only the load case that governs, and three remedies that are quick to size."""
    called_for = load_case_set._called_for
    monkeypatch.setattr(load_case_set, "_called_for", lambda plant: [*called_for(plant)][2:3])
    monkeypatch.setattr(find_protection, "ALONE", [r for r in remedies.ALONE if r.kind in PASSES])
    monkeypatch.setattr(find_protection, "PAIRS", ())


def give_the_sump(dialog):
    for key, level in (("low_level", "0.5"), ("high_level", "2.5")):
        QTest.keyClicks(dialog.fields[key], level)
    QTest.keyClick(dialog, Key.Key_Return)


def test_a_pump_station_is_studied_wholly_in_the_window(user, cut_down):
    user.new("Rising main")
    user.paste(DATASHEET)
    user.type("count", "2")
    user.paste(SURVEY)
    user.choose(user.field("material"), "ductile iron")
    user.choose(user.field("size"), "DN 400")
    user.type(user.window.criteria.editors["max_pressure"], "16")
    with user.answering(give_the_sump):
        user.menu("Edit", "New scenario", "The load cases")
    user.wait()
    assert user.space.whole_study.design.word == "fail"
    table = user.window.scenarios.table
    assert table.viewport().rect().contains(table.visualRect(table.model().index(1, VERDICT)))

    user.menu("Analyse", "Find the protection")
    user.wait_for(options := user.window.options)
    assert {own.kind: own.passes for own in options.protection.options} == PASSES
    QTest.mouseClick(options.adopt_button, LEFT)
    page = user.open_page("Specification")
    study = user.wait_for_ranges()
    assert study.design.word == "pass"
    assert {own.remedy for own in study.case.scenarios} == {None, "none", "vessel", "flywheel"}

    figures = {own["device"]: own["figures"] for own in study.specification.to_dict()["items"]}
    shut_off = 998.2 * 9.81 * (88 + 2.5)  # Pa, at the high sump
    assert figures["vessel"]["design_pressure"]["value"] == pytest.approx(1.1 * shut_off, rel=1e-3)
    assert "bearable_velocity" in figures["pump"]
    user.qtbot.waitUntil(page.copy.isEnabled)
    QTest.mouseClick(page.copy, LEFT)
    assert "\t9.75\tbar" in QGuiApplication.clipboard().text()
