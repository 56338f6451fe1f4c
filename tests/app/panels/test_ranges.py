"""The register of uncertain inputs and the tornado chart, in the tab "Checks"."""

import pytest
from driver import LEFT, PLAIN, Key
from lines import marginal_main
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from bergeron.app.panels.checks.ranges import HIGH, LOW

EXPONENT, WAVE_SPEED = "vessel.exponent", "main.wave_speed"


@pytest.fixture
def user(start, tmp_path):
    user = start(marginal_main(tmp_path))
    user.follow("Uncertain inputs")
    return user


@pytest.fixture
def page(user):
    return user.window.ranges


def click(page, key, column=0):
    index = page.rows.index([entry.key for entry in page.entries].index(key), column)
    page.table.scrollTo(index)
    QTest.mouseClick(page.table.viewport(), LEFT, PLAIN, page.table.visualRect(index).center())


def type_end(page, key, column, text, finish=True):
    click(page, key, column)
    page.table.setFocus()
    QTest.keyClick(page.table, Key.Key_F2)
    QTest.keyClicks(editor := QApplication.focusWidget(), text)
    if finish:
        QTest.keyClick(editor, Key.Key_Return)
        QApplication.processEvents()


def table_of(user):
    return user.document.whole.draft.get(("uncertainty",))


def test_a_usual_range_is_typed_over_fixed_and_restored(user, page):
    assert page.isVisible()
    type_end(page, EXPONENT, HIGH, "1.3")
    assert table_of(user) == {"range": {EXPONENT: [1, 1.3]}}
    assert page.binds.isChecked()
    assert user.space.colours["caution"] in page.note.styleSheet()  # the ranges now bind
    type_end(page, WAVE_SPEED, LOW, "x0.9")
    assert table_of(user)["scale"] == {WAVE_SPEED: [0.9, 1.15]}
    type_end(page, "main.roughness", HIGH, "0.5")
    assert table_of(user)["range"]["main.roughness"] == ["0.009 mm", "0.5 mm"]

    click(page, EXPONENT)
    QTest.mouseClick(page.fix, LEFT)
    assert (table_of(user)["scale"][EXPONENT], EXPONENT in table_of(user)["range"]) == (
        [1, 1],
        False,
    )
    QTest.mouseClick(page.remove, LEFT)
    restored = next(entry.varied for entry in page.entries if entry.key == EXPONENT)
    assert (restored.source, restored.low, restored.high) == ("assumed", 1, 1.4)
    QTest.mouseClick(page.binds, LEFT, pos=page.binds.rect().adjusted(0, 0, -100, 0).center())
    assert table_of(user) is None
    assert user.document.history.count() == 6
    user.press("Ctrl+Z")
    assert table_of(user)["scale"] == {WAVE_SPEED: [0.9, 1.15]}


def test_a_bad_end_is_refused_with_its_key_and_changes_nothing(user, page):
    for text in ("0.9", "wide", "3 bar", "x-1", " ", "1e400"):
        type_end(page, EXPONENT, HIGH, text)
        assert EXPONENT in page.note.text(), text
        assert page.rows.item(page.table.currentIndex().row(), HIGH).text() == "1.4"
    for key, high in (("vessel.gas_volume", "7"), ("main.lenght", "3"), ("main.material", "3")):
        page.key.setEditText(key)
        user.type(page.high, high)
        assert key in page.note.text()
    assert (table_of(user), user.document.history.count()) == (None, 0)


def test_any_number_takes_a_range_from_any_scenario_and_so_does_a_guess_without_one(user, page):
    scenario = {"name": "Bare", "without": ["vessel"], "design": False}
    user.document.edit_whole("Add", user.document.whole.draft.append("scenario", scenario), "Bare")
    page.key.setFocus()
    assert page.key.findText("pump.trip.rated_speed") >= 0
    QTest.keyClicks(page.key, "vessel.gas_volume")
    user.type(page.low, "2500 L")
    user.type(page.high, "3")
    type_end(page, "pump.closing_velocity", HIGH, "0.2")
    type_end(page, "pump.closing_velocity", LOW, "0.1")
    assert table_of(user)["range"] == {
        "vessel.gas_volume": ["2500 L", "3 m3"],
        "pump.closing_velocity": ["0.1 m/s", "0.2 m/s"],
    }


def test_a_click_on_a_bar_loads_its_corner_in_place_of_the_last(user, page):
    type_end(page, EXPONENT, HIGH, "1.3", finish=False)
    user.wait_for_ranges()
    assert QApplication.focusWidget().text() == "1.3"  # the answer does not end the typing
    QTest.keyClick(QApplication.focusWidget(), Key.Key_Escape)

    user.open_page("Effect of each input")
    chart = user.window.tornado
    assert chart.criterion.currentData() == "min_pressure"
    for exponent in (1.0, 1.4):
        bar = next(
            own for own in chart.tornado.bars if own.corner.to_dict() == {EXPONENT: exponent}
        )
        user.click((bar.value, -bar.row), chart.canvas)
        assert user.device("vessel").exponent == exponent
        lowest = user.result.extremes.min_pressure.head * user.space.case.weight / 1e5
        assert lowest == pytest.approx(bar.value, abs=0.005)
        assert len(user.document.whole.scenarios) == 1
    assert user.document.history.count() == 2
    user.choose(chart.criterion, chart.criterion.itemText(chart.criterion.findData("draining")))
    assert (user.space.view.criterion, chart.tornado.limit) == ("draining", 6)
