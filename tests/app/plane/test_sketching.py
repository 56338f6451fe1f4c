"""Sketching a line's two ends, and working them by their curves, with the mouse alone."""

import numpy as np
import pytest
from driver import LEFT, PLAIN
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from bergeron import resources
from bergeron.graphics.figures.moving_curves import TimedCurve

BARE = resources.FOLDER / "starts" / "empty.toml"
AREA = np.pi * 0.25**2 / 4
FLOWS = np.linspace(0, 0.12, 40)
PUMP = 80 - 2500 * FLOWS**2
JET = 6500 * FLOWS**2


def stroke(user, heads, flows=FLOWS, backwards=False):
    tremor = np.random.default_rng(1).normal(0, 1, (len(flows), 2)) * user.plane.frame.pixel
    points = user.space.plane.points(flows, heads) + tremor
    user.drag(*points[:: -1 if backwards else 1])
    user.wait()


def offers(user):
    buttons = user.window.plane.sketching.bar.findChildren(QPushButton)
    return {button.text(): button for button in buttons if button.isVisible()}


def take(user, start):
    (button,) = (button for text, button in offers(user).items() if text.startswith(start))
    QTest.mouseClick(button, LEFT)


def layout(user):
    return sorted((device.node, device.kind) for device in user.space.case.devices)


class Presses(QObject):
    def __init__(self):
        super().__init__()
        self.times = set()  # an event that is passed on to a parent counts once

    def eventFilter(self, watched, event):
        if event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.KeyPress):
            self.times.add((event.type(), event.timestamp()))
        return False


def test_a_newcomer_gets_from_an_empty_case_to_an_epure_in_under_ten_mouse_actions(user):
    QApplication.instance().installEventFilter(presses := Presses())
    user.new("Bare pipe")
    axes, size = user.plane.limits, user.plane.size()
    stroke(user, PUMP)
    assert (user.plane.limits, user.plane.size()) == (axes, size)
    stroke(user, JET)
    take(user, "Nozzle")
    user.wait()
    user.drag((6, 0), (4, 0), canvas=user.timeline)
    QApplication.instance().removeEventFilter(presses)

    assert 4 <= len(presses.times) < 10
    assert {kind for kind, _ in presses.times} == {QEvent.Type.MouseButtonPress}
    assert layout(user) == [("A", "pump"), ("B", "nozzle")]
    assert user.device("nozzle").opening.rows[-1] == pytest.approx((4, 0), abs=0.1)
    friction = 0.02 * 1000 / 0.25 / (2 * 9.81 * AREA**2)
    assert user.result.steady.flow == pytest.approx((80 / (9000 + friction)) ** 0.5, rel=0.01)
    assert user.result.cross_check.agrees
    assert user.peak > 80
    assert len(user.space.chain.legs_in_full) >= 4
    assert user.plane.size() == size


def test_the_outlet_may_come_first_and_from_right_to_left(start):
    user = start(BARE)
    stroke(user, JET, backwards=True)
    stroke(user, 60 + 600 * FLOWS - 7000 * FLOWS**2)  # a hump, begun on the shut outlet's curve
    assert layout(user) == [("A", "pump"), ("B", "curve")]
    assert user.device("outlet").opening.rows == ((0, 1), (6, 0))
    assert user.document.history.count() == 2
    take(user, "Outlet: Nozzle")
    assert layout(user) == [("A", "pump"), ("B", "nozzle")]

    user.plane.setFocus()
    user.press("P")
    for flow, head in ((0, 70), (0.06, 60), (0.12, 30)):
        user.click(user.state(flow, head))
    user.press("Return")
    assert (len(user.device("pump").curve.points), user.device("pump").curve.shape) == (3, "smooth")


def test_a_second_falling_stroke_loses_nothing_and_one_click_corrects_it(start):
    user = start(BARE)
    stroke(user, PUMP)
    first = user.device("pump").curve
    stroke(user, 80 - 4000 * FLOWS**2)  # from the first one's handle
    assert layout(user) == [("A", "pump"), ("A", "pump")]
    assert user.device("pump").curve == first
    take(user, "Outlet")
    assert layout(user) == [("A", "pump"), ("B", "curve")]
    take(user, "Curve of")
    assert layout(user) == [("A", "pump")]
    assert user.device("pump").curve.points[-1] == pytest.approx((0.12, 22.4), rel=0.04)
    user.press("Ctrl+Z")
    assert not offers(user)


def test_a_level_stroke_is_a_reservoir_and_an_upright_one_a_fixed_flow(start):
    user = start(BARE)
    stroke(user, np.full(40, 40))
    stroke(user, PUMP)
    assert layout(user) == [("A", "pump"), ("B", "reservoir")]
    assert user.device("reservoir").head.first == pytest.approx(40, abs=0.5)
    user.press("Ctrl+Z")
    stroke(user, np.linspace(10, 90, 40), np.full(40, 0.02))
    assert layout(user) == [("A", "reservoir"), ("B", "flow")]
    assert np.ravel(user.device("flow").flow.rows) == pytest.approx([0, 0.02, 6, 0], abs=5e-4)


def test_curves_that_do_not_cross_are_kept_with_a_word_of_advice(start):
    user = start(BARE)
    stroke(user, PUMP - 30)
    stroke(user, 70 + JET / 3)
    sketching = user.window.plane.sketching
    assert layout(user) == [("A", "pump"), ("B", "curve")]
    assert user.result.steady.flow == pytest.approx(0, abs=1e-9)
    assert sketching.advice
    assert sketching.advice in sketching.bar.note.text()


def test_drawing_over_a_nozzle_keeps_its_law_and_offers_the_fit(user):
    law, pump = user.device("jet").opening, user.device("pump")
    user.plane.setFocus()
    user.press("F")
    flows = np.linspace(0, 0.09, 40)
    stroke(user, 9000 * flows**2, flows)
    assert (user.device("jet").kind, user.device("jet").opening) == ("curve", law)
    take(user, "Nozzle")
    phi = (1 + 9000 * 2 * 9.81 * AREA**2) ** -0.5
    assert user.device("jet").diameter == pytest.approx(0.25 * phi**0.5, rel=0.005)
    assert (user.device("jet").opening, user.device("pump")) == (law, pump)


def test_a_bow_over_a_flexible_valve_gives_its_area_and_its_deflection(start):
    user = start("flexible-valve")
    heads = np.linspace(*np.clip(user.plane.limits[1], 20, 140), 44)[2:-2]
    flows = 0.002 * (1 - 0.45 * heads / 100) * np.sqrt(2 * 9.81 * heads)
    user.plane.setFocus()
    user.press("F")
    stroke(user, heads, flows)
    take(user, "Flexible")
    seal = user.device("seal")
    assert (seal.area, seal.deflection) == pytest.approx((0.002, 0.45), rel=0.02)


def test_the_pump_s_curve_is_dragged_to_another_speed_by_the_affinity_laws(user):
    curve = user.device("pump").curve
    flows, heads = curve.spline.at(np.array([4.5]))
    here, there = (user.state(n * flows[0], 2 + n**2 * heads[0]) for n in (1, 0.9))
    user.drag(here, there, release=False)
    speed = user.device("pump").speed.first
    assert speed == pytest.approx(0.9, abs=0.005)
    assert f"{100 * speed:g} %" in user.plane.readout
    QTest.mouseRelease(user.plane.viewport(), LEFT, PLAIN, user.at(there))
    assert (user.device("pump").curve, user.document.history.count()) == (curve, 1)


def test_a_thin_curve_is_dragged_to_bend_the_closing_law(start):
    user = start("valve-closure")
    user.wait()
    gate, edits = user.device("gate"), user.document.history.count()
    steps = (mark.step for mark in user.plane.figure.marks if isinstance(mark, TimedCurve))
    time = np.array([min(map(user.space.chain.time, steps), key=lambda time: abs(time - 1))])
    head, opening = 110, gate.opening.at(time)[0]
    assert opening > 0.2
    flow = opening * gate.rated_flow * (head / gate.rated_head) ** 0.5
    user.drag(user.state(flow, head), user.state(0.8 * flow, head))
    assert user.device("gate").opening.at(time)[0] == pytest.approx(0.8 * opening, abs=0.01)
    assert user.device("gate").opening.rows[-1] == gate.opening.rows[-1]
    assert user.document.history.count() == edits + 1


def test_coordinates_follow_the_cursor(user):
    for canvas, point in ((user.plane, (1.8, 70)), (user.timeline, (8, 0.8))):
        user.hover(point, canvas)
        shown = [float(part.split()[0]) for part in canvas.readout.split(",")]
        assert (np.abs((shown - np.array(point)) / canvas.frame.pixel) < 1.5).all()


def test_with_shift_held_a_pump_s_curve_moves_as_a_whole(user):
    before, viewport = np.array(user.device("pump").curve.points), user.plane.viewport()
    here, there = (user.at(user.state(0.090, head)) for head in (39, 45))
    QTest.mousePress(viewport, LEFT, Qt.KeyboardModifier.ShiftModifier, here)
    QTest.mouseMove(viewport, there)
    QTest.mouseRelease(viewport, LEFT, PLAIN, there)
    moved = np.array(user.device("pump").curve.points)
    assert moved - before == pytest.approx(np.tile((0, 6), (7, 1)), abs=0.3)
    corner = user.grip("Scale the curve of pump")
    user.drag(corner, corner * (0.8, 1))
    assert np.array(user.device("pump").curve.points) == pytest.approx(moved * (0.8, 1), rel=0.01)
