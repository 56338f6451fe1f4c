"""Dragging a device from the palette onto the line."""

import pytest
from driver import LEFT, PLAIN, Key
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from bergeron.solver.base import Message


class Hand:
    def __init__(self, user):
        self.user, self.line = user, user.window.schematic
        self.palette = self.line.device_palette

    def along(self, place, pipe=0):
        return QPointF(*self.line.schematic.point_on(pipe, place)).toPoint()

    def carry(self, kind, position, view=None):
        self.user.wait()
        self.there = self.palette.mapFromGlobal((view or self.line).mapToGlobal(position))
        QTest.mousePress(self.palette, LEFT, PLAIN, self.palette.cell_of(kind).center().toPoint())
        for position in (self.there + QPoint(3, 0), self.there):
            QTest.mouseMove(self.palette, position)
        return self

    def drop(self):
        QTest.mouseRelease(self.palette, LEFT, PLAIN, self.there)
        assert not self.palette.ring.isVisible()
        return self.user.space.device


def test_a_device_lands_at_the_chainage_shown_and_is_one_step_to_undo(user):
    hand, before = Hand(user), user.document.draft
    hand.carry("air_vessel", hand.along(0.3))
    assert "300 m" in hand.palette.caption.text()
    ring = hand.line.mapFrom(user.window, hand.palette.ring.geometry().center())
    assert (ring - hand.along(0.3)).manhattanLength() <= 3
    assert user.document.draft is before
    vessel = hand.drop()
    assert (vessel.kind, vessel.chainage) == ("air_vessel", 300)
    assert vessel.gas_volume > 0
    user.press("Ctrl+Z")
    assert user.document.draft == before

    valve = hand.carry("valve", hand.along(0.75)).drop()
    assert valve.in_line
    assert [pipe.length for pipe in user.space.case.pipes] == pytest.approx([750, 250])
    assert user.result.steady.flows[0] > 0


def test_an_end_device_replaces_the_one_there_but_protection_joins_it(user):
    hand, old = Hand(user), user.space.case.devices_at("B")[0].name
    end = hand.line.centre_of("node", "B")
    hand.carry("valve", end)
    assert old in hand.palette.caption.text()
    assert hand.drop().at == "B"
    said = Message("editing.drop_replaced", kind="Valve", node="B", old=old)
    assert user.space.scales.say(said) in [remark.text for remark in user.space.edit_remarks]
    hand.carry("relief_valve", end).drop()
    assert [device.kind for device in user.space.case.devices_at("B")] == ["valve", "relief_valve"]


def test_a_refusal_gives_its_reason_and_nothing_else_changes_the_case(user):
    hand, before = Hand(user), user.document.draft
    hand.carry("reducing_valve", hand.line.centre_of("node", "A"))
    assert user.reads(
        Message("editing.drop_only_in_line", kind="Reducing valve"), hand.palette.caption
    )
    assert hand.palette.ring.colour == "danger"
    hand.drop()
    hand.carry("valve", QPoint(200, 200), user.plane).drop()
    hand.carry("valve", hand.along(0.5))
    QTest.keyClick(QApplication.focusWidget().keyboardGrabber(), Key.Key_Escape)
    hand.drop()
    assert user.document.draft is before


def test_an_air_valve_is_dropped_on_the_summit_of_the_profile(start):
    user = start("rising-main")
    hand, profile = Hand(user), user.open_page("Profile").canvas
    hand.carry("air_valve", user.at((1101, 50), profile), profile)
    ring = profile.mapFrom(user.window, hand.palette.ring.geometry().center())
    assert (ring - user.at((1100, 24), profile)).manhattanLength() <= 4
    assert hand.drop().chainage == 1100


def test_a_bar_has_its_own_devices_and_is_split_for_one(start):
    user = start("elastic-bar")
    hand = Hand(user)
    assert "pump" not in hand.palette.kinds
    dashpot = hand.carry("dashpot", hand.along(0.25)).drop()
    first, second = user.space.case.pipes
    assert (dashpot.at, first.length, second.length) == (first.end, 0.5, 1.5)
