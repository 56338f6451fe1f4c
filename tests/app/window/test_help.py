"""F1, and the list of shortcuts."""

import pytest
from driver import LEFT, PLAIN
from PySide6.QtTest import QTest


@pytest.mark.parametrize(
    ("tab", "heading"),
    [
        ("Stability map", "The map"),
        ("Worst closure", "The worst manoeuvre"),
        ("Operating points and modes", "Stability"),
    ],
)
def test_f1_opens_the_manual_at_the_panel_in_use(user, tab, heading):
    user.open_page(tab)
    user.press("F1")
    reader = user.window.manual.reader
    found = reader.text.document().find(
        heading, 0, reader.text.document().FindFlag.FindCaseSensitively
    )
    while not found.block().blockFormat().headingLevel():
        found = reader.text.document().find(heading, found)
        assert not found.isNull(), reader.trail
    assert reader.text.viewport().rect().contains(reader.text.cursorRect(found).center())


def test_a_link_leads_on_and_back_returns(user):
    user.menu("Help", "Manual")
    reader = user.window.manual.reader
    link = reader.text.document().find("Sketch a boundary")
    link.setPosition(link.selectionStart() + 3)
    QTest.mouseClick(reader.text.viewport(), LEFT, PLAIN, reader.text.cursorRect(link).center())
    assert reader.trail[-1] == "tutorial.md#sketch-a-boundary-condition"
    QTest.mouseClick(reader.back, LEFT)
    assert reader.text.toPlainText().startswith("The Bergeron manual")


def test_the_shortcuts_are_those_of_the_menus(user):
    user.menu("Help", "Shortcuts")
    assert "Ctrl+R\nWrite the report" in user.window.manual.reader.text.toPlainText()
