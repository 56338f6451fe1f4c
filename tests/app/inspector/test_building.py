"""Building a line in the window: kinds of device that it has no entry for, and users' names."""

from typing import Annotated

import pytest
from driver import Key
from lines import HYDRAULIC
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from bergeron.solver.base import units
from bergeron.solver.curves.schedule import Schedule
from bergeron.solver.devices.imposed_flow import ImposedFlow
from bergeron.solver.media import LIQUID
from bergeron.solver.schema.fields import Quantity
from bergeron.solver.schema.schedule import ScheduleOf


class FireHose(ImposedFlow):
    """A kind whose keys all have defaults."""

    kind: str = "fire_hose"
    flow: Annotated[Schedule, ScheduleOf(Quantity(units.FLOW))] = Schedule.constant(0.01)
    """What the hose takes."""


class Sprinkler(FireHose):
    """A kind with a key that has no default."""

    kind: str = "sprinkler"
    reach: Annotated[float, Quantity(units.LENGTH)]


@pytest.fixture
def new_kinds(monkeypatch):
    monkeypatch.setitem(LIQUID.kinds, "fire_hose", FireHose)
    monkeypatch.setitem(LIQUID.kinds, "sprinkler", Sprinkler)


def complaint(user):
    box = next(box for box in user.window.findChildren(QMessageBox) if box.isVisible())
    text = box.text()
    QTest.keyClick(box, Key.Key_Return)
    user.focus_window()
    return text


def test_a_kind_with_no_entry_starts_from_its_defaults_or_names_the_missing_key(new_kinds, user):
    user.pick_from(user.click_schematic("device", "jet", menu=True), "Replace", "Fire hose")
    assert user.result.steady.flow == pytest.approx(0.01)
    assert user.window.inspector.parts.currentText() == "Fire hose: fire hose"
    assert "What the hose takes." in user.field("flow").toolTip()
    user.window.builder.commands()["Replace"]["Sprinkler"]()
    assert "reach" in complaint(user)
    assert user.device("fire hose")


def test_hydraulic_words_in_a_bar_s_own_names_are_kept_and_the_window_s_are_not(start):
    user = start("elastic-bar")
    undo, section = user.document.history.undoText, user.space.case.pipes[0]
    user.inspect(f"Node: {section.end}")
    user.type("name", "pipe head")
    user.type("name", "head flow")
    assert undo() == "Rename pipe head"
    assert user.window.inspector.parts.currentText() == "Node: head flow"

    end = user.space.case.devices_at("head flow")[0].name
    user.pick_from(user.click_schematic("device", end, menu=True), "Replace", "Velocity")
    user.type("name", "pipe flow")
    user.grip("Set the velocity of pipe flow")
    user.pick_from(user.click_schematic("device", "pipe flow", menu=True), "Remove")
    assert undo() == "Remove pipe flow"
    user.press("Ctrl+Z")

    user.inspect(f"Section: {section.name}")
    user.type("name", "pipe")
    user.window.builder.remove()
    assert not HYDRAULIC.search(complaint(user))
    user.pick_from(user.click_schematic("pipe", "pipe", menu=True), "Split")
    assert undo() == "Split a section"
    user.inspect("Section: pipe")
    user.type("length", "-1 m")
    assert 'section "pipe"' in user.field("length").toolTip().replace("&quot;", '"')
    user.window.builder.remove()
    assert 'section "pipe"' in complaint(user)
