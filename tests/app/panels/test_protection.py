"""Protective devices in the window, and their histories."""

import numpy as np
import pytest
import shapely
from driver import LEFT
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from bergeron.graphics.drawing.figure import Label, Line
from bergeron.graphics.figures.epure import chain_points


@pytest.mark.parametrize(
    ("kind", "title"),
    [
        ("Air vessel", "Gas volume of air vessel"),
        ("Surge tank", "Level of surge tank"),
        ("Relief valve", "Lift of relief valve"),
    ],
)
def test_a_protection_is_added_lowers_the_peak_and_has_its_own_history(start, kind, title):
    user = start("valve-closure")
    user.pick_from(user.click_schematic("node", "B", menu=True), "Add device", kind)
    assert user.peak < 220
    assert user.result.cross_check.agrees
    user.open_page("Device histories")
    assert user.window.devices.titles.currentText() == title
    assert sum(isinstance(mark, Line) for mark in user.window.devices.canvas.figure.marks) == 2


def test_each_point_lies_on_the_moving_characteristic_that_is_drawn_for_it(start):
    for name in ("air-vessel", "pump-trip"):
        user = start(name)
        pixels = user.plane.frame.to_pixels
        curves = shapely.MultiLineString(
            [
                pixels(m.points)
                for m in user.plane.figure.marks
                if isinstance(m, Line) and m.pen.colour.startswith("series")
            ]
        )
        for spot in chain_points(user.space.plane, user.space.chain):
            assert curves.distance(shapely.Point(pixels(np.array([spot.x, spot.y])))) < 0.1


def test_ticking_power_failure_trips_the_pump_on_marked_estimates(user):
    QTest.mouseClick(user.field("trip.on"), LEFT, pos=QPoint(8, 8))
    assert user.result.moc.devices["pump"]["min_speed"] < 0.5
    user.follow("Show 2 notes")
    assert user.reads(user.finding("estimate"), user.findings)
    assert user.field("trip.inertia").placeholderText().endswith("kg m2")
    user.type("trip.inertia", "50")
    assert user.device("pump").trip.inertia == 50


def test_a_separated_column_shows_the_vapour_line_and_fails(start):
    user = start("column-separation")
    assert "vapour at B" in [m.text for m in user.plane.figure.marks if isinstance(m, Label)]
    assert user.window.verdict.badge.text() == "✗ FAIL"


def test_after_a_trip_the_timeline_shows_the_speed_that_was_computed(start):
    user = start("pump-trip")
    lines = [m.points for m in user.timeline.figure.marks if isinstance(m, Line)]
    ends = [points[-1] for points in lines if points[-1, 0] > 0]
    assert [speed for _, speed in ends] == [user.result.leading.devices["pump"]["min_speed"]]
