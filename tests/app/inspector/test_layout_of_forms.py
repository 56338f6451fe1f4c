"""What defines a part comes first, and what is seldom used folds unless it is in use."""

from typing import Annotated

from driver import LEFT, Key
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QScrollArea, QWidget

from bergeron.solver.devices.mounting import Mounted
from bergeron.solver.schema.fields import PLAIN
from bergeron.solver.schema.prominence import SELDOM, form_of_table


def is_shown(user, name):
    QApplication.processEvents()
    return any(each.isVisible() for each in user.window.inspector.findChildren(QWidget, name))


def test_a_new_device_s_form_follows_from_its_keys():
    class Weir(Mounted):
        coefficient: Annotated[float, PLAIN, SELDOM] = 0.6
        crest: Annotated[float, PLAIN] = 0
        width: Annotated[float, PLAIN]

    keys = [row.key for rows in form_of_table(Weir).values() for row in rows if row.key != "kind"]
    assert keys[:5] == ["width", "crest", "coefficient", "name", "at"]


def test_a_pump_shows_its_curve_and_then_its_power_failure_without_scrolling(start):
    user = start("rising-main")
    user.click_schematic("device", "pump")
    fields = [user.field(name) for name in ("curve", "trip", "suction_head", "name")]
    tops = [field.mapTo(user.window, QPoint()).y() for field in fields]
    assert tops == sorted(tops)
    assert all(field.visibleRegion().boundingRect() == field.rect() for field in fields[:2])

    assert not is_shown(user, "closing_time")
    QTest.mouseClick(user.field("Pump.more"), LEFT)
    user.type("closing_time", "none")
    QTest.mouseClick(user.field("Pump.more"), LEFT)
    assert user.document.error
    assert (is_shown(user, "closing_time"), is_shown(user, "family")) == (True, False)

    # A value that has no effect on a curve of several points is not hidden either.
    user.document.history.undo()
    user.document.edit("Give it", user.document.draft.set(("device", 0, "shut_off_ratio"), 1.2))
    user.qtbot.waitUntil(lambda: is_shown(user, "shut_off_ratio"))
    assert not is_shown(user, "closing_time")


def test_another_part_s_form_starts_at_its_top(start):
    user = start("rising-main")
    user.click_schematic("device", "pump")
    bar = user.window.inspector.findChild(QScrollArea).verticalScrollBar()
    QTest.keyClick(bar, Key.Key_End)
    user.type("count", "2")
    assert bar.value() > 0
    user.click_schematic("pipe", "main")
    assert user.field("material").visibleRegion().boundingRect() == user.field("material").rect()
