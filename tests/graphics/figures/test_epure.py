"""The épure of real lines."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from lines import device, example, job, with_devices

from bergeron.graphics.drawing.figure import Inset, Label, Line, Paths
from bergeron.graphics.drawing.monochrome import monochrome
from bergeron.graphics.figures.characteristics import operating_point
from bergeron.graphics.figures.epure import CROSSING, arrival
from bergeron.graphics.figures.scene import Scene
from bergeron.graphics.view.choices import View
from bergeron.solver.solving import Plan, solve
from bergeron.solver.stability.analysis import analyse

CASES = {
    "parted": example("rising-main"),
    "pipe by pipe": job("faults/hump-run-too-short"),
    "vessel": with_devices(example("rising-main"), device("air_vessel", "A", gas_volume=2.4)),
    "three pumps": job("design/trunk-one-of-three"),
    "air valves": job("design/iron-air-valves"),
    "tank": example("surge-tank"),
    "hump": example("humped-pump"),
}


@cache
def scene(name):
    result = solve(CASES[name], replace(Plan.full(), look_ahead="to_choose_duration"))
    return Scene.of(result, View(), analyse(result))


@pytest.mark.parametrize("name", CASES)
def test_each_crossing_is_one_path_that_ends_on_its_point(name):
    own = scene(name)
    (drawn,) = (m for m in own.epure().marks if isinstance(m, Paths) and m.pen == CROSSING)
    assert len(own.chain.nodes) <= 3
    for path, leg in zip(drawn.paths, own.chain.legs_in_full, strict=True):
        assert path[-1] == pytest.approx(arrival(own.plane, own.chain, leg)[3:])


@pytest.mark.parametrize("name", CASES)
def test_the_operating_point_lies_where_two_drawn_curves_cross(name):
    figure = scene(name).epure()
    size = np.ptp([figure.x.limits, figure.y.limits], axis=1)
    point = shapely.Point(operating_point(scene(name).plane, scene(name).result.steady)[0] / size)
    curves = [
        m.points / size for m in figure.marks if isinstance(m, Line) and 1.3 < m.pen.width < 5
    ]
    assert sum(shapely.LineString(curve).distance(point) < 2e-3 for curve in curves) >= 2


def test_the_lines_in_full_pass_a_tank_s_crest():
    own = scene("tank")
    times = [own.chain.time(leg.step) for leg in own.chain.legs_in_full]
    assert min(times) < 51.4 < max(times)


def test_a_swing_too_small_to_see_gets_an_inset_and_its_verdict_is_in_words():
    marks = scene("hump").epure().marks
    assert sum(isinstance(mark, Inset) for mark in marks) == 1
    assert "marginal: shrinks 0.59 % each 2 s" in [m.text for m in marks if isinstance(m, Label)]


def test_in_black_and_white_the_two_ends_differ_in_dash():
    bold = [
        m.pen
        for m in monochrome(scene("parted").epure()).marks
        if isinstance(m, Line) and m.pen.width > 2
    ]
    assert len({pen.dash for pen in bold}) == len(bold) == 2
