import csv

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from python_calamine import CalamineWorkbook

from tests.support.bent_lines import JOUKOWSKY, bent_text
from tests.support.driver import LEFT, PLAIN, Key, texts
from tests.support.shell import bergeron


@pytest.fixture
def path(tmp_path):
    return tmp_path / "case.toml"


def peaks(path):
    """The greatest value in each column of a CSV file, by its heading."""
    heading, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    return {title: max(map(float, own)) for title, *own in zip(heading, *rows, strict=True)}


def test_bends_are_added_pasted_saved_and_removed_in_the_window(start, path):
    path.write_text(bent_text(), "utf-8")
    user = start(path)
    user.open_page("Forces")
    page = user.window.forces

    def fill(dialog):
        user.type(dialog.values["chainage"], "2000")
        assert dialog.isVisible()
        assert dialog.problem.text()
        user.type(dialog.values["chainage"], "200")

    with user.answering(fill):
        page.add_button.menu().popup(page.add_button.pos())
        user.pick_from(page.add_button.menu(), "One bend")
    user.focus_window()
    first_row = page.table.visualRect(page.table.model().index(0, 0)).center()
    QTest.mouseClick(page.table.viewport(), LEFT, PLAIN, first_row)
    QGuiApplication.clipboard().setText("Name\tChainage\tAngle\nroad\t700\t45")
    user.press("Ctrl+V")
    user.qtbot.waitUntil(lambda: bool(page.study.answer and page.study.answer.legs), timeout=60_000)
    with user.answering(table := path.with_suffix(".csv")):
        QTest.mouseClick(page.save_button, LEFT)
    assert list(peaks(table).values())[1] == pytest.approx(JOUKOWSKY / 1000, rel=1e-3)

    user.focus_window()
    QTest.mouseClick(page.table.viewport(), LEFT, PLAIN, first_row)
    QTest.keyClick(page.table, Key.Key_Delete)
    assert [each.name for each in user.space.case.bends] == ["road"]
    user.open_page("Profile")
    assert "road" in texts(user.window.profile.canvas)


def test_the_commands_write_the_forces_in_the_case_s_units(path):
    path.write_text(bent_text(200, 700, more='[figure]\nunits = "US"'), "utf-8")
    for command, ending in (("export", ".csv"), ("report", ".xlsx")):
        assert bergeron(command, path, "-o", path.with_suffix(ending)).status == 0
    (_, end), (title, peak), *bends = peaks(path.with_suffix(".csv")).items()
    pounds = pytest.approx(JOUKOWSKY / 4.44822, rel=1e-3)
    assert (end, peak, len(bends), "(lbf)" in title) == (pytest.approx(2.2), pounds, 2, True)
    sheet = CalamineWorkbook.from_path(path.with_suffix(".xlsx")).get_sheet_by_name("Forces")
    assert next(row[3] for row in sheet.to_python() if row[:2] == ["b0", "b1"]) == pounds
