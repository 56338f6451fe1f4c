"""The tab "Checks": its tables, and where a click on them goes."""

from pathlib import Path

import pytest
from driver import LEFT, PLAIN
from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from bergeron.app.widgets.table_views import CELL

TWO_EXTREMES = Path(__file__).parents[2] / "cases/passes/extremes-of-one-scenario.toml"


def column_of(table, title):
    model, across = table.model(), table.horizontalHeader().orientation()
    titles = [model.headerData(n, across) for n in range(model.columnCount())]
    return next(n for n, each in enumerate(titles) if each.startswith(title))


def cells(table, title):
    model, column = table.model(), column_of(table, title)
    return [model.index(row, column).data(CELL) for row in range(model.rowCount())]


def click(table, row, title):
    table.scrollTo(index := table.model().index(row, column_of(table, title)))
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, table.visualRect(index).center())


def test_a_click_on_a_criterion_goes_to_its_scenario_place_and_instant(start):
    user = start(TWO_EXTREMES)
    user.open_workspace("Report")
    table, assessed = user.window.criteria_page.table, user.space.whole_study.design
    row, (found, scenario) = next(e for e in enumerate(assessed.criteria) if e[1][1] == "Hydrant")
    assert cells(table, "Margin")[row].value == pytest.approx(found.value.value - found.limit.value)
    click(table, row, "Criterion")
    user.wait()
    assert (user.document.scenario, user.space.instant) == (scenario, found.spot.time)
    assert table.isVisible()
    assert table.isEnabled()
    assert user.window.profile.isVisible()
    (ring,) = user.window.profile.canvas.overlays["finding"]
    assert ring.points[0, 0] == pytest.approx(found.spot.chainage)

    table.setFocus()
    user.press("Ctrl+C")
    heading, *rows = (line.split("\t") for line in QGuiApplication.clipboard().text().splitlines())
    assert float(rows[row][heading.index("Time (s)")]) == pytest.approx(found.spot.time)


def test_a_table_is_grey_while_its_answer_is_out_of_date(start):
    user = start("valve-closure")
    user.open_page("Criteria")
    table, limit = user.window.criteria_page.table, user.window.criteria.editors
    user.type(limit["max_pressure"], "nonsense")
    user.wait()
    assert table.model().rowCount()
    assert not table.isEnabled()
    user.type(limit["max_pressure"], "20 bar")
    user.wait()
    assert table.isEnabled()
    value, margin = cells(table, "Value")[0], cells(table, "Margin")[0]
    assert margin.shown == pytest.approx(20 - value.shown)
    assert margin.shown < 0


def test_the_pressures_sort_by_number_follow_the_units_and_lead_to_each_extreme(start):
    user = start(TWO_EXTREMES)
    user.open_page("Criteria")
    user.open_page("Pressures along the line")
    table, design = user.window.pressures.table, user.space.whole_study.design
    header = table.horizontalHeader()
    title = QPoint(header.sectionViewportPosition(column_of(table, "Lowest")) + 20, 10)
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, title)
    lowest = [cell.shown for cell in cells(table, "Lowest")]
    assert lowest == sorted(lowest)
    assert max(lowest) > 5 > min(lowest)

    scenario, result = design.extreme("min_pressure")
    click(table, 0, "Lowest")
    user.wait()
    assert (user.document.scenario, user.space.marked.chainage) == (scenario, pytest.approx(2000))
    assert user.space.instant == result.extremes.min_pressure.spot.time
    assert table.selectionModel().isRowSelected(0)
    click(table, 0, "Highest")
    assert user.document.scenario == "base"

    user.set_units("US")
    assert cells(table, "Lowest")[0].shown == pytest.approx(lowest[0] * 14.5038, rel=1e-5)
