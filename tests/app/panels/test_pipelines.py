"""The table of sections, the profile, and building branches."""

import numpy as np
import pytest
from driver import LEFT, texts
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from bergeron.graphics.drawing.figure import Area


def paste(user, text, row=0, column=0):
    user.open_page("Table of pipes")
    table = user.window.sections.table
    QTest.mouseClick(
        table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, column)).center()
    )
    table.setFocus()
    QGuiApplication.clipboard().setText(text)
    user.press("Ctrl+V")


def test_a_table_under_headings_replaces_the_sections_in_one_step(start):
    user = start("valve-closure")
    paste(
        user,
        "Conduite forcée\n"
        "Tronçon\tLongueur\tDiamètre\tÉpaisseur\tMatériau\tCote\n\tm\tmm\tmm\t\tm\n"
        "haut\t1 200,5\t600\t6\tacier\t80\nbas\t300\t500\t41\tacier\t0\nTotal\t1 500,5\n",
    )
    upper, lower = user.result.case.pipes
    assert (upper.name, upper.start, upper.length, lower.diameter, lower.end) == (
        "haut",
        "A",
        1200.5,
        0.5,
        "B",
    )
    assert (upper.wave_speed, lower.wave_speed) == pytest.approx(
        (1000, 1342), rel=0.035
    )  # Allievi's, in cold water
    assert user.result.case.elevations[upper.end] == 80
    assert user.document.history.count() == 1


def test_a_copied_table_pastes_back_as_the_same_line(start):
    user = start("three-sections")
    case = user.space.case
    user.open_page("Table of pipes")
    user.window.sections.table.setFocus()
    user.press("Ctrl+C")
    paste(user, QGuiApplication.clipboard().text())
    assert user.space.case == case


def test_bare_cells_fill_from_the_cursor_in_the_columns_units_and_add_rows(start):
    user = start("valve-closure")
    paste(user, "400\t550\n200\t450\n", column=3)
    assert [(p.length, p.diameter) for p in user.space.case.pipes] == [(400, 0.55), (200, 0.45)]
    assert user.device("gate").at == user.space.case.pipes[1].end


def test_a_column_without_a_unit_is_not_guessed(start):
    user = start("valve-closure")
    with user.answering(QMessageBox.StandardButton.Ok):
        paste(user, "Length (m)\tDiameter\n400\t550\n")
    assert "Bore (mm)" in user.last_message
    assert not user.document.is_modified


def test_typing_a_wall_derives_the_wave_speed(user):
    user.inspect("Pipe: main")
    user.type("wall", "2.5")
    assert user.field("wave_speed").text() == ""
    assert float(user.field("wave_speed").placeholderText().split()[0]) == pytest.approx(
        1029, abs=2
    )


def test_the_profile_marks_what_exceeds_and_gives_each_joints_factors(start):
    user = start("three-sections")
    user.inspect("Pipe: lower")
    user.type("rating", "60")
    user.open_workspace("Protect")
    user.open_page("Profile")
    user.wait()
    canvas = user.window.profile.canvas
    assert any(isinstance(m, Area) and m.pen.colour == "danger" for m in canvas.figure.marks)
    factors = "C: passes 76.8 %, reflects -23.2 %"
    assert factors not in texts(canvas)
    user.menu("View", "Reflections at the joints")
    assert factors in texts(canvas)


def test_the_wave_moves_with_the_timeline_and_the_probe_gives_its_history(start, qtbot):
    user = start("two-pipes")
    user.open_workspace("Protect")
    user.open_page("Timeline")
    user.click((1.5, 50), user.timeline)
    wave = user.window.profile.canvas.overlays["wave"][0].points
    front = 3600 - 1200 * user.space.instant
    rise = 1200 / (9.81 * np.pi * 0.36) * 0.025 * (wave[:, 0] - front).clip(0) / 1200
    assert wave[wave[:, 0] > 1200, 1] - 749.94 == pytest.approx(rise[wave[:, 0] > 1200], abs=0.1)

    user.click((3000, 400), user.window.profile.canvas)
    qtbot.waitUntil(lambda: user.window.profile.probe.figure is not None)
    for history in user.window.profile.probe.figure.marks:
        assert np.interp(1.5, *history.points.T) - 749.94 == pytest.approx(2.70, abs=0.05)


def test_nodes_are_taken_off_show(start):
    user = start("three-sections")
    for name in "BC":
        user.menu("View", "Nodes on show", name)
    assert {"A", "D"} <= set(texts(user.plane))
    assert not {"B", "C"} & set(texts(user.plane))
    slopes = {
        line.pipe for leg in user.space.chain.legs[:2] for line in user.space.chain.lines(leg)
    }
    assert slopes == {0, 1, 2}


@pytest.mark.parametrize("kind", ["Valve", "Orifice", "Pump"])
def test_a_device_goes_into_a_pipe_and_comes_out_again(user, kind):
    flow = user.result.steady.flows[0]
    user.pick_from(user.click_schematic("pipe", "main", menu=True), "Insert", kind)
    assert user.result.cross_check.agrees
    assert (user.result.steady.flows[0] > flow) == (kind == "Pump")
    QTest.mouseClick(user.field("Remove"), LEFT)
    assert user.result.steady.flows[0] == pytest.approx(flow)


def test_a_branch_gets_its_own_row_and_its_own_nozzle(user):
    user.pick_from(user.click_schematic("pipe", "main", menu=True), "Split")
    user.pick_from(user.click_schematic("node", "C", menu=True), "Branch")
    user.pick_from(user.click_schematic("vacancy", "D"), "Nozzle")
    assert (
        user.window.schematic.centre_of("node", "D").y()
        > user.window.schematic.centre_of("node", "B").y()
    )
    flows = user.result.steady.flows
    assert flows[0] == pytest.approx(flows[1] + flows[2])
    assert user.result.cross_check.agrees
