"""Drawing curves and laws, and building a line, with the mouse and the keys."""

import numpy as np
import pytest
from driver import LEFT, PLAIN, Key
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QColor, QDragEnterEvent, QDropEvent, QGuiApplication, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from bergeron.graphics.drawing.figure import Image, Label
from bergeron.solver import load

OK = QDialogButtonBox.StandardButton.Ok


def points(user, name="pump"):
    return np.array(user.device(name).curve.points)


def test_from_a_new_case_to_a_saved_epure_and_back(user, tmp_path):
    user.new("Bare pipe")
    user.press("F")
    flows = np.linspace(0, 0.12, 60)
    tremor = np.random.default_rng(1).normal(0, 0.15, 60)
    user.drag(*user.space.plane.points(flows, 80 - 2500 * flows**2 + tremor))
    assert 3 <= len(points(user)) <= 10
    drawn_flows, heads = user.device("pump").curve.spline.at(np.linspace(0, len(points(user)) - 1))
    assert heads == pytest.approx(80 - 2500 * drawn_flows**2, abs=1.0)

    user.pick_from(user.click_schematic("vacancy", "B"), "Nozzle")
    user.press("P")
    user.click((0, 1), user.timeline)
    user.double_click((4, 0), user.timeline)
    assert np.array(user.device("nozzle").opening.rows) == pytest.approx(
        np.array([(0, 1), (4, 0)]), abs=0.04
    )
    result = user.result
    assert user.peak > result.steady.nodes["B"].head + 30
    assert result.cross_check.agrees

    with user.answering(tmp_path / "drawn.toml"):
        user.press("Ctrl+S")
    user.new("Bare pipe")
    with user.answering(tmp_path / "drawn.toml"):
        user.press("Ctrl+O")
    assert user.result is not result
    assert user.result.to_dict() == result.to_dict()


def test_the_pen_replaces_the_selected_curve_in_one_undo_step_and_snaps(user):
    case = user.space.case
    user.menu("View", "Axes", "Flow across")
    user.plane.setFocus()
    user.press("G")
    user.press("P")
    for point in ((0.4, 80.3), (30, 99), (39.7, 60.4), (80.2, 40.2)):
        user.click(point)
        if point == (30, 99):
            user.press("Backspace")
    user.press("Return")
    assert user.document.draft.get(("device", 0, "curve", "points")) == [
        [0, 78],
        [40, 58],
        [80, 38],
    ]
    user.press("Ctrl+Z")
    assert user.space.case == case


def test_handles_are_added_nudged_and_deleted_and_the_table_follows(user):
    before = points(user)
    user.double_click(user.state(0.070, 51))
    assert points(user)[5] == pytest.approx((0.070, 49), rel=0.02)
    table = user.field("curve.points")
    assert [index.row() for index in table.selectionModel().selectedRows()] == [5]
    added = points(user)[5]
    user.press("Up")
    assert 0 < points(user)[5][1] - added[1] <= 1
    assert float(table.model().index(5, 1).data()) == points(user)[5][1]
    user.press("Delete")
    assert (points(user) == before).all()


def test_a_cell_takes_any_unit_and_a_decimal_comma(user):
    table = user.field("curve.points")
    for row, column, text in ((6, 0, "396 m3/h"), (6, 1, "28,5"), (7, 0, "120")):
        QTest.mouseClick(
            table.viewport(),
            LEFT,
            PLAIN,
            table.visualRect(table.model().index(row, column)).center(),
        )
        QTest.keyClick(table, Key.Key_F2)
        QTest.keyClicks(QApplication.focusWidget(), text)
        QTest.keyClick(QApplication.focusWidget(), Key.Key_Return)
        QApplication.processEvents()
    assert points(user)[6:] == pytest.approx(np.array([(0.110, 28.5), (0.120, 28.5)]))


def test_a_curve_that_crosses_itself_is_marked_there(user):
    user.plane.setFocus()
    user.press("P")
    for flow, head in ((0, 70), (0.06, 40), (0.06, 70), (0, 40), (0.1, 30)):
        user.click(user.state(flow, head))
    user.press("Return")
    mark = next(m for m in user.plane.figure.marks if isinstance(m, Label) and "crosses" in m.text)
    assert mark.anchors[0] == pytest.approx(user.state(0.03, 55), rel=0.02)


def test_dragging_a_nozzle_puts_its_parabola_through_the_pointer(user):
    user.drag(user.grip("Size jet"), user.state(0.05, 90))
    area = np.pi * 0.25**2 / 4
    phi = np.pi * user.device("jet").diameter ** 2 / 4 / area
    assert (1 / phi**2 - 1) * (0.05 / area) ** 2 / (2 * 9.81) == pytest.approx(90, rel=0.02)


def test_dragging_a_level_a_bend_and_a_slope(start):
    user = start("flexible-valve")
    level = user.grip("Move the level of lake")
    user.drag(level, level + np.array((0, 10)))
    assert user.device("lake").head.first == pytest.approx(110, abs=0.5)
    bend = user.grip("Bend seal")
    user.drag(bend, bend * (1.1, 1))
    velocity, head = bend * (1.1, 1)
    gap = 0.002 * (1 - user.device("seal").deflection * head / 100)
    assert gap * np.sqrt(2 * 9.81 * head) == pytest.approx(velocity * np.pi * 0.25**2, rel=0.02)

    user = start("valve-closure")
    slope = user.grip("Set the wave speed of main")
    user.drag(slope, slope + np.array((0.15, 0)))
    assert user.space.case.pipes[0].wave_speed != pytest.approx(1200, rel=0.05)
    assert user.document.history.count() == 1


@pytest.mark.parametrize(
    ("example", "device"),
    [
        ("valve-closure", "Valve: gate"),
        ("valve-closure", "Reservoir: lake"),
        ("pump-and-nozzle", "Nozzle: jet"),
        ("pump-and-nozzle", "Pump: pump"),
        ("two-pipes", "Imposed flow: outlet"),
    ],
)
def test_a_law_converts_to_a_free_curve_that_gives_the_same_surge(start, example, device):
    user = start(example)
    before = user.result.moc
    user.inspect(device)
    QTest.mouseClick(user.field("Edit as curve"), LEFT)
    assert user.device(device.split()[-1]).kind == "curve"
    assert user.result.cross_check.agrees
    assert user.result.moc.extremes[:, ::2] == pytest.approx(
        before.extremes[:, ::2], abs=0.015 * before.surge
    )


def test_a_schedule_is_dragged_on_the_timeline_and_takes_presets(user):
    user.drag((3, 0.3), (6, 0.3), canvas=user.timeline)
    assert user.device("jet").opening.rows[1] == pytest.approx((6, 0.3), abs=0.04)
    assert user.peak < 95
    user.menu("Edit", "Usual law for the timeline", "Two-stage")
    assert len(user.device("jet").opening.rows) == 3
    user.menu("Edit", "Usual law for the timeline", "Power law")
    user.drag(
        user.grip("Move the bend of the opening of jet", user.window.timeline),
        (3, 0.825),
        canvas=user.timeline,
    )
    assert user.device("jet").opening.at(np.array([3.0])) == pytest.approx(0.825, abs=0.04)


def test_a_later_curve_has_its_own_handles(user):
    QTest.mouseClick(user.field("Add a later curve"), LEFT)
    user.type("later.time", "5")
    user.drag(user.state(0.08, 32), user.state(0.08, 27))
    time, later = user.device("pump").later[0]
    assert time == 5
    assert later.points[-1] == pytest.approx((0.08, 25), abs=0.4)
    assert points(user)[-1] == pytest.approx((0.1, 30))


def test_a_valve_keeps_its_flow_through_every_kind_of_characteristic(start):
    user = start("valve-closure")
    peaks = []
    for choice in ("butterfly (typical)", "table of Kv", "table of K", "table of Cv", "linear"):
        user.choose(user.field("characteristic.kind"), choice)
        assert user.result.steady.flow == pytest.approx(0.477, rel=1e-4)
        codes = [finding.code for finding in user.result.findings]
        assert ("typical" in codes) == ("typical" in choice)
        peaks.append(user.peak)
    assert peaks[1:4] == pytest.approx([peaks[0]] * 3, rel=1e-4)
    assert peaks[4] == pytest.approx(285.1, abs=0.2)


def test_pipes_are_split_added_and_removed_in_the_schematic(user):
    peak = user.peak
    user.pick_from(user.click_schematic("pipe", "main", menu=True), "Split")
    assert [pipe.length for pipe in user.space.case.pipes] == [500, 500]
    assert user.peak == pytest.approx(peak, abs=0.2)
    user.pick_from(user.click_schematic("node", "B", menu=True), "Add pipe")
    assert user.device("jet").at == user.space.case.pipes[-1].end != "B"
    for _ in range(2):
        user.click_schematic("pipe", user.space.case.pipes[-1].name)
        user.press("Delete")
    assert len(user.space.case.pipes) == 1
    assert user.result.steady.flow > 0.06


@pytest.mark.parametrize(
    "kind", ["Reservoir", "Pump", "Valve", "Nozzle", "Flexible valve", "Imposed flow", "Free curve"]
)
def test_any_device_can_take_an_end_and_the_line_still_solves(user, kind):
    user.pick_from(user.click_schematic("device", "jet", menu=True), "Replace", kind)
    assert user.result.cross_check.agrees
    assert kind == "Pump" or user.result.steady.flow == pytest.approx(0.061, rel=0.01)


def test_pasted_cells_become_the_curve_in_their_own_units(user):
    QGuiApplication.clipboard().setText("Débit (m³/h)\tHMT (m)\n0\t70\n180\t62,5\n360\t35\n")
    user.plane.setFocus()
    with user.answering(
        lambda dialog: QTest.mouseClick(dialog.findChild(QDialogButtonBox).button(OK), LEFT)
    ):
        user.press("Ctrl+V")
    assert points(user) == pytest.approx(np.array([(0, 70), (0.05, 62.5), (0.1, 35)]))
    assert user.document.draft.get(("device", 0, "curve", "flow")) == "m3/h"


def test_a_dropped_datasheet_is_calibrated_traced_and_saved(user, tmp_path):
    sheet = QImage(600, 400, QImage.Format.Format_RGB32)
    sheet.fill(QColor("ivory"))
    sheet.save(str(tmp_path / "sheet.png"))

    def calibrate(dialog):
        for (x, y), value in (
            ((50, 350), "0"),
            ((550, 350), "100"),
            ((50, 350), "0"),
            ((50, 50), "60"),
        ):
            assert not dialog.buttons.button(OK).isEnabled()
            user.click((x, -y), dialog.canvas)
            QTest.keyClicks(dialog.focusWidget(), value)
        QTest.keyClicks(dialog.flow.unit, "L/s")
        QTest.mouseClick(dialog.buttons.button(OK), LEFT)

    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(tmp_path / "sheet.png"))])
    how = Qt.DropAction.CopyAction, content, LEFT, PLAIN
    with user.answering(calibrate):
        QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(600, 300), *how))
        QApplication.sendEvent(user.window, QDropEvent(QPointF(600, 300), *how))

    origin, right, down = next(m for m in user.plane.figure.marks if isinstance(m, Image)).corners
    for x, y in ((50, 100), (300, 150), (550, 300)):
        user.click(origin + x * (right - origin) + y * (down - origin))
    user.plane.setFocus()
    user.press("Return")
    assert points(user) * (1000, 1) == pytest.approx(
        np.array([(0, 50), (50, 40), (100, 10)]), abs=0.6
    )
    with user.answering(tmp_path / "traced.toml"):
        user.press("Ctrl+S")
    assert (
        QImage.fromData(load(tmp_path / "traced.toml").presentation.picture.data).size()
        == sheet.size()
    )
