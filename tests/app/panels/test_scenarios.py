"""Making, editing and comparing scenarios in the window."""

from pathlib import Path

import pypdf
import pytest
from driver import LEFT, PLAIN, Key
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from bergeron import resources
from bergeron.app.panels.scenarios import DESIGN, NAME, VERDICT
from bergeron.app.widgets.table_views import rows_of
from bergeron.solver import load

VESSEL = '[[device]]\nname = "vessel"\nkind = "air_vessel"\nat = "A"\ngas_volume = "4 m3"\n'


@pytest.fixture
def user(start, tmp_path):
    path = tmp_path / "main.toml"
    path.write_text(resources.examples()["rising-main"].read_text("utf-8") + VESSEL, "utf-8")
    return start(path)


def new(user, *titles):
    user.menu("Edit", "New scenario", *titles)
    user.wait()


def cell(user, row, column):
    table = user.window.scenarios.table
    rectangle = table.visualRect(table.model().index(row, column))
    return table.viewport(), LEFT, PLAIN, QPoint(rectangle.left() + 9, rectangle.center().y())


def legend(canvas):
    return " ".join(text for text, _ in canvas.figure.legend)


def test_the_everyday_job_gives_a_figure_and_a_report_with_and_without_its_vessel(user, tmp_path):
    new(user, "Without", "vessel")
    assert "Without vessel" in legend(user.window.profile.canvas)
    assert "Without vessel: max 6." in legend(user.open_page("History").canvas)

    def export(dialog):
        with user.answering(tmp_path / "both.pdf", over=dialog):
            QTest.mouseClick(dialog.buttons["pdf"], LEFT)
        dialog.reject()

    with user.answering(export):
        user.press("Ctrl+E")
    assert "Without vessel" in pypdf.PdfReader(tmp_path / "both.pdf").pages[0].extract_text()
    user.wait()

    def describe(dialog):
        QTest.keyClicks(dialog.fields["client"], "Valley Water")
        QTest.keyClicks(dialog.conclusions, "Buy the vessel.")
        QTest.mouseClick(dialog.save, LEFT)

    with user.answering(describe, tmp_path / "report.pdf"):
        user.press("Ctrl+R")
    user.qtbot.waitUntil(lambda: not user.window.outputs.worker.is_busy, timeout=120_000)
    pages = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "report.pdf").pages]
    for words in ("Valley Water", "power fails", "PASS", "Without vessel", "Buy the vessel."):
        assert words in pages[0]
    assert "Specification" in "".join(pages)
    user.press("Ctrl+S")
    saved = load(tmp_path / "main.toml")
    assert (saved.figure.scenarios, saved.presentation.project.client) == (
        ("Without vessel",),
        "Valley Water",
    )


def test_a_pass_on_show_does_not_hide_a_design_scenario_that_fails(user):
    new(user, "Without", "vessel")
    user.open_page("Scenarios")
    assert "PASS" in user.window.verdict.badge.text()
    QTest.mouseClick(*cell(user, 1, DESIGN))
    user.wait()
    assert "FAIL" in user.window.verdict.badge.text()
    assert [row[VERDICT] for row in rows_of(user.window.scenarios.table)[1:]] == [
        "PASS as entered",
        "FAIL, governs",
    ]
    user.follow("Show")
    assert user.window.scenario_strip.names.currentText() == "Without vessel"
    assert user.result.verdict == "fail"


def test_an_edit_in_a_scenario_stays_there_but_a_name_is_shared(user, tmp_path):
    new(user, "A copy, to edit")
    user.type("suction_head", "3 m")
    user.type("name", "P1")
    user.press("Ctrl+S")
    saved = load(tmp_path / "main.toml")
    assert (saved.devices[0].name, saved.devices[0].suction_head) == ("P1", 2)
    assert saved.scenarios[0].changes == {"P1.suction_head": "3 m"}
    user.choose(user.window.scenario_strip.names, "base")
    assert user.field("suction_head").text() == "2 m"
    user.menu("Edit", "Undo")
    assert (user.document.scenario, user.device("pump").suction_head) == ("Scenario", 3)


def test_the_last_edit_and_a_pinned_run_become_scenarios(user):
    user.press("Ctrl+G")
    user.type("suction_head", "3 m")
    new(user, "From the pinned run")
    user.type("suction_head", "4 m")
    new(user, "From the last edit")
    whole = user.document.whole
    assert whole.devices[0].suction_head == 3
    assert [own.changes["pump.suction_head"] for own in whole.scenarios] == ["2 m", "4 m"]


def test_a_sweep_is_one_step_and_a_scenario_can_be_renamed_and_removed(user):
    def sweep(dialog):
        dialog.values.setText("3; 5000 L")
        QTest.keyClick(dialog.values, Key.Key_Return)

    user.open_page("Scenarios")
    with user.answering(sweep):
        user.menu("Edit", "New scenario", "Sweep one value")
    user.wait()
    results = user.space.whole_study.results.values()
    assert [result.case.devices[2].gas_volume for result in results] == pytest.approx([4, 3, 5])
    QTest.mouseClick(*cell(user, 1, NAME))
    user.wait()
    QTest.mouseDClick(*cell(user, 1, NAME))
    QTest.keyClicks(QApplication.focusWidget(), "Small")
    QTest.keyClick(QApplication.focusWidget(), Key.Key_Return)
    user.wait()
    assert user.document.scenario == "Small"
    QTest.mouseClick(user.window.scenarios.remove, LEFT)
    assert user.document.whole.figure.scenarios == ("Gas volume of vessel 5 m³",)


def test_a_chart_of_a_study_can_be_exported(start, tmp_path):
    user = start("valve-closure")
    user.open_page("Worst closure")
    user.wait_for(user.window.worst)
    canvas = user.window.worst.canvas
    with user.answering(tmp_path / "worst.pdf"):
        menu = user.context_menu(canvas.viewport(), canvas.rect().center())
        user.pick_from(menu, "Export this chart")
    assert canvas.figure.x.title in pypdf.PdfReader(tmp_path / "worst.pdf").pages[0].extract_text()


def test_the_status_line_has_the_design_s_extremes_whichever_scenario_is_on_show(start):
    user = start(Path(__file__).parents[2] / "cases/passes/extremes-of-one-scenario.toml")
    status = user.window.status
    for name in ("Hydrant", "Burst"):
        user.choose(user.window.scenario_strip.names, name)
        user.wait()
        user.qtbot.waitUntil(lambda: status.peak.text().startswith('max 14.51 bar in "base"'))
        design, _, shown = user.findings.partition(f'On show, "{name}"')
        assert '1.49 bar under the rating of 16 bar in "base"' in design
        assert "Margin" in shown
        assert "14.51" not in shown
    assert 'in "Hydrant"' in status.trough.visible_text
    assert (user.window.width(), status.peak.visible_text) == (1366, status.peak.text())


def test_a_size_for_one_scenario_is_not_passed_off_as_the_design_s(user):
    new(user, "A copy, to edit")
    user.click_schematic("device", "vessel")
    user.open_page("Size the protection")
    note = user.window.sizing.note
    user.qtbot.waitUntil(lambda: "Verdict" in note.toPlainText(), timeout=120_000)
    assert 'This holds for "Scenario" alone' in note.toPlainText()


def test_a_count_of_events_belongs_to_the_scenario_in_which_it_is_typed(user):
    user.inspect(user.window.inspector.parts.itemText(0))
    user.type("events_per_day", "24")
    new(user, "A copy, to edit")
    assert user.field("events_per_day").text() == ""
    user.type("events_per_day", "2")
    whole = user.window.workspace.document.whole
    assert (whole.run.events_per_day, whole.scenarios[0].events_per_day) == (24, 2)
    assert not whole.scenarios[0].changes
