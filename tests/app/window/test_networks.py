"""Loops in the editor, and an EPANET model from its file to its plan."""

import numpy as np
import pytest
from driver import LEFT, PLAIN
from models import grid
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from said import ids
from shell import bergeron

from bergeron.graphics.drawing.figure import Segments
from bergeron.graphics.drawing.palette import PRESSURES
from bergeron.graphics.figures.catalogue import figures_of
from bergeron.graphics.figures.plan import graded
from bergeron.solver import edit, save


def give_speeds(dialog):
    QTest.keyClicks(dialog.usual, "1100")
    QTest.keyClick(dialog.usual, Qt.Key.Key_Return)


def trip_the_pump(dialog):
    say = dialog.conversion.case.wording.say
    (match,) = (note for note in dialog.conversion.notes if "epanet.matches" in ids(note))
    assert say(match) in dialog.notes.toPlainText()
    QTest.keyClick(dialog.choice, Qt.Key.Key_Down)
    assert dialog.events[0][:2] == ("trip", "lift")
    assert dialog.choice.currentText() == say(dialog.events[0])
    dialog.accept()


@pytest.fixture
def town(user, tmp_path):
    pytest.importorskip("epanet_plus")
    (path := tmp_path / "town.inp").write_text(grid())
    with user.answering(path, give_speeds, trip_the_pump):
        user.menu("File", "Open")
    user.focus_window()
    user.wait()
    return user


def route(user):
    return [user.space.plane.network.nodes[node] for node in user.space.plane.nodes]


def test_an_imported_model_is_unsaved_and_followed_from_its_event(town):
    assert town.document.is_modified
    assert town.document.path is None
    assert {pipe.wave_speed for pipe in town.space.case.pipes} == {1100}
    assert town.result.moc.surge > 10
    assert route(town)[:2] == ["well", "N00"]
    assert route(town)[-1] == "tower"


def test_two_clicks_pick_a_route_and_escape_drops_it(town):
    town.open_page("Profile")
    for node in ("N30", "N03"):
        town.click_schematic("node", node)
    assert (route(town)[0], route(town)[-1], len(route(town))) == ("N30", "N03", 7)
    assert len(town.space.scene.route.pipes) == 6
    town.press("Esc")
    assert route(town)[0] == "well"


def test_the_plan_zooms_about_the_pointer_and_pans(town):
    plan = town.window.schematic
    held, other = (plan.centre_of("node", name) for name in ("N11", "N12"))
    turn = QPoint(), QPoint(0, 120), Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(plan, QWheelEvent(QPointF(held), QPointF(held), *turn, False))
    assert (plan.centre_of("node", "N11") - held).manhattanLength() <= 1
    assert plan.centre_of("node", "N12").x() > other.x() + 5
    QTest.mousePress(plan, LEFT, PLAIN, QPoint(5, 5))
    QTest.mouseMove(plan, QPoint(45, 5))
    QTest.mouseRelease(plan, LEFT, PLAIN, QPoint(45, 5))
    assert abs(plan.centre_of("node", "N11").x() - held.x() - 40) <= 1


def test_only_the_pipe_past_its_rating_fails_on_the_plan_and_every_figure_exports(town, tmp_path):
    case = edit(edit(town.space.case, "lift.trip", None), "P3.rating", "2 bar")
    town.document.edit("Rate a pipe", case.draft)
    grades = dict(zip((pipe.name for pipe in case.pipes), graded(town.result), strict=True))
    assert grades.pop("P3") == "fails"
    assert set(grades.values()) == {"no limit set"}
    town.type(town.window.criteria.editors["max_pressure"], "16 bar")
    assert set(graded(town.result)) == {"fails", "clear"}
    town.inspect("Demand: demand N22")
    town.pick_from(town.click_schematic("device", "lift", menu=True), "Trip")
    save(edit(town.space.case, "run.duration", 5), path := tmp_path / "town.toml")
    for figure in {*figures_of(town.space.case)} - {"tornado"}:  # the report has that
        assert bergeron("export", path, "--figure", figure, "-o", tmp_path / "a.svg").status == 0
    assert bergeron("report", path, "-o", tmp_path / "a.pdf").status == 0


def test_a_twin_is_drawn_solved_and_removed_again(start):
    user = start("valve-closure")
    before, peak = user.space.case, user.peak
    user.pick_from(user.click_schematic("pipe", "main", menu=True), "Twin")
    assert user.peak < 0.9 * peak
    for name in ("main", "main 2"):
        user.click_schematic("pipe", name)
        assert user.space.selection == ("pipe", name)
    user.press("Del")
    assert user.space.case == before


def test_a_turbine_s_curve_is_drawn_with_the_pen_and_its_speed_is_shown(start):
    user = start("hydro-plant")
    assert "limit 150 %" in user.window.status.speed.text()
    user.click_schematic("device", "unit")
    user.menu("Draw", "Pen")
    points = [user.state(flow, head) for flow, head in ((20, 1200), (24, 1230), (26, 1310))]
    for point in points[:-1]:
        user.click(point)
    user.double_click(points[-1])
    assert user.device("unit").kind == "turbine"
    assert user.device("unit").curve.points[1] == pytest.approx((24, 427), rel=0.02)
    assert user.result.steady.flow == pytest.approx(24, rel=0.02)


def test_the_whole_plan_plays_and_takes_a_device(town):
    plan, count = town.window.schematic, len(town.space.case.devices)
    town.press("PgDown")
    bands = [s for s in plan.shapes if isinstance(s, Segments) and s.pen.colour in PRESSURES]
    middles = np.vstack([band.ends.mean(axis=1) for band in bands if band.pen.width > 2])
    painted = {plan.schematic.nearest_pipe(*middle)[0] for middle in middles}
    assert len(painted) == len(town.space.case.pipes)

    palette = plan.device_palette
    there = palette.mapFromParent(QPointF(*plan.schematic.point_on(3, 0.5)).toPoint())
    QTest.mousePress(palette, LEFT, PLAIN, palette.cell_of("air_vessel").center().toPoint())
    QTest.mouseRelease(palette, LEFT, PLAIN, there)
    assert len(town.space.case.devices) == count + 1
    assert town.space.device.on == town.space.case.pipes[3].whole
