"""A PDF is cropped and traced with the mouse, and its curves enter the pump as one edit."""

import numpy as np
import pytest
from driver import LEFT, Key
from makers_sheets import CROP, STYLES, draw, head, place_of, power
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from bergeron.app.tracing.chart import Graduation, PrintedChart
from bergeron.app.tracing.curves import read_off
from bergeron.app.tracing.pages import white_image
from bergeron.app.widgets.dialogs import OK

STYLE, SIZE, IMPELLER = STYLES["black grid"], np.array((2400 * 8.27 / 11.69, 2400)), 0.93


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    with PdfPages(path := tmp_path_factory.mktemp("sheets") / "catalogue.pdf") as pages:
        pages.savefig(Figure())
        pages.savefig(draw(STYLE))
    return path


def at(key, flow, value):
    return place_of(STYLE, SIZE, key, flow, value) * (1, -1)


def mark(user, dialog, key, *ticks):
    for tick in ticks:
        user.click(at(key, *tick), dialog.canvas)
        QTest.keyClicks(dialog.focusWidget(), str(max(tick)))
        QTest.keyClick(dialog.focusWidget(), Key.Key_Return)


def choose_page(user, dialog):
    QTest.mouseClick(dialog.bar.next, LEFT)
    user.drag(*(SIZE * CROP * (1, -1)), canvas=dialog.canvas)
    assert dialog.bar.picture.corners == pytest.approx(SIZE * CROP, abs=6)


def choose_power(dialog):
    tabs = dialog.tabs.tabBar()
    QTest.mouseClick(tabs, LEFT, pos=tabs.tabRect(1).center())


def said(dialog):
    return {message.id.removeprefix("tracing."): message for message in dialog.said}


def test_head_and_power_go_from_a_pdf_into_the_pump_in_one_step(start, catalogue):
    user = start("rising-main")
    before = user.document.draft

    def trace(dialog):
        choose_page(user, dialog)
        mark(user, dialog, "head", (0, 0), (300, 0), (0, 0), (0, 60))
        QTest.keyClicks(dialog.flow.unit, "m3/h")
        user.click(at("head", 110, head(110, IMPELLER)), dialog.canvas)

        line = dialog.pages[0].places
        user.drag(line[-1] * (1, -1), at("head", 250, 58), canvas=dialog.canvas)
        assert "rising" in said(dialog)
        QTest.keySequence(dialog.canvas, "Ctrl+Z")
        menu = user.right_click(line[2] * (1, -1), dialog.canvas)
        user.pick_from(menu, "Remove all to its right")
        assert len(dialog.pages[0].places) == 3
        shift = Qt.KeyboardModifier.ShiftModifier
        user.click(at("head", 230, head(230, IMPELLER)), dialog.canvas, shift)

        choose_power(dialog)
        mark(user, dialog, "power", (0, 0), (0, 40))
        QTest.keyClicks(dialog.pages[1].axis.unit, "hp")
        user.click(at("power", 110, power(110, IMPELLER)), dialog.canvas)
        assert said(dialog)["impossible"]["efficiency"].value > 1
        QTest.keyClick(dialog.pages[1].axis.unit, Key.Key_Home)
        assert list(said(dialog)) == ["correct", "best", "check_speed"]
        QTest.mouseClick(dialog.buttons.button(OK), LEFT)

    with user.answering(catalogue, trace):
        user.press("Ctrl+T")
    pump = user.device("pump")
    for curve, true, top, unit in ((pump.curve, head, 60, 1), (pump.power, power, 40, 1000)):
        flows, values = curve.spline.at(np.linspace(*curve.spline.drawn, 50))
        assert 3600 * flows[[0, -1]] == pytest.approx((0, 270 * IMPELLER), abs=3)
        assert values / unit == pytest.approx(true(3600 * flows, IMPELLER), abs=0.005 * top)
    user.press("Ctrl+Z")
    assert user.document.draft.data == before.data


def test_a_power_curve_alone_is_held_against_the_head_that_the_pump_has(start, catalogue):
    user = start("rising-main")
    curve = user.device("pump").curve

    def trace(dialog):
        choose_page(user, dialog)
        choose_power(dialog)
        QTest.keyClick(dialog.pages[1].has_own_flow, Key.Key_Space)
        mark(user, dialog, "power", (0, 0), (300, 0), (0, 0), (0, 40))
        QTest.keyClicks(dialog.pages[1].own_flow.unit, "m3/h")
        QTest.keyClicks(dialog.pages[1].axis.unit, "kW")
        user.click(at("power", 110, power(110, 0.79)), dialog.canvas)
        QTest.mouseClick(dialog.buttons.button(OK), LEFT)
        warnings.append(said(dialog)["impossible"])

    warnings = []
    user.click_schematic("device", "pump")
    with user.answering(catalogue, trace):
        QTest.mouseClick(user.field("Import"), LEFT)
        user.pick_from(QApplication.activePopupWidget(), "Trace a datasheet")
    assert user.device("pump").curve == curve
    assert user.device("pump").power
    assert user.space.scales.say(warnings[0]) in user.space.edit_remarks[0].text


def test_a_pasted_picture_gives_the_selected_device_points_that_are_placed_by_hand(user):
    user.click_schematic("device", "jet")
    QGuiApplication.clipboard().setImage(white_image(600, 400))

    def trace(dialog):
        for place, value in (((50, 350), 0), ((550, 350), 100), ((50, 350), 0), ((50, 50), 60)):
            user.click(np.multiply(place, (1, -1)), dialog.canvas)
            QTest.keyClicks(dialog.focusWidget(), str(value))
        QTest.keyClicks(dialog.flow.unit, "L/s")
        QTest.keyClick(dialog.receiver, Key.Key_End)
        assert not dialog.tabs.isTabVisible(1)
        user.click((300, -300), dialog.canvas)
        assert "no_line" in said(dialog)
        QTest.keyClick(dialog.by_hand, Key.Key_Space)
        for place in ((550, -50), (50, -350), (300, -275)):
            user.click(place, dialog.canvas)
        QTest.mouseClick(dialog.buttons.button(OK), LEFT)

    with user.answering(trace):
        user.menu("Edit", "Paste points or a picture")
    points = user.space.device.curve.array * (1000, 1)
    assert not user.space.device.pumping
    assert points == pytest.approx(np.array([(0, 0), (50, 15), (100, 60)]), abs=0.3)


@pytest.mark.parametrize(("rise", "has_a_hump"), [(0.05, False), (0.5, True)])
def test_only_a_hump_that_a_page_can_show_is_kept(rise, has_a_hump):
    across = Graduation(np.array([(0, 0), (100, 0)]), np.array((0, 100)), "L/s")
    up = Graduation(np.array([(0, 0), (0, -100)]), np.array((0, 100)), "m")
    places = np.array([(0.2, -50), (20, -50 - rise), (60, -40)])
    numbers = read_off(PrintedChart.of(across, up, up), places, "head").numbers
    assert numbers[0, 0] == 0
    assert (numbers[1, 1] > numbers[0, 1]) == has_a_hump


def test_a_curve_of_npsh_is_traced_and_brings_its_criterion(start, catalogue):
    """The sheet's chart of power stands in for one of NPSH, on an axis that ends at 8 m."""
    user = start("rising-main")

    def trace(dialog):
        choose_page(user, dialog)
        mark(user, dialog, "head", (0, 0), (300, 0))
        QTest.keyClicks(dialog.flow.unit, "m3/h")
        tabs = dialog.tabs.tabBar()
        QTest.mouseClick(tabs, LEFT, pos=tabs.tabRect(3).center())
        QTest.keyClicks(dialog.pages[3].axis.unit, "m")
        for tick, typed in (((0, 0), "0"), ((0, 40), "8")):
            user.click(at("power", *tick), dialog.canvas)
            QTest.keyClicks(dialog.focusWidget(), typed)
            QTest.keyClick(dialog.focusWidget(), Key.Key_Return)
        user.click(at("power", 110, power(110, IMPELLER)), dialog.canvas)
        QTest.mouseClick(dialog.buttons.button(OK), LEFT)

    with user.answering(catalogue, trace):
        user.press("Ctrl+T")
    found = next(each for each in user.result.criteria if each.name == "npsh")
    required = power(3600 * user.result.steady.flow, IMPELLER) / 5
    assert found.limit.value == pytest.approx(required + 0.5, abs=0.05)
