"""A pipe's length follows the slopes and risers of its profile, and its chainages do not."""

import math
from functools import cache

import numpy as np
import pytest
from lines import example, job, line, pipe, reach, reservoir, valve
from said import part

from bergeron.app.editing.pipes import split
from bergeron.graphics.figures.profile import profile
from bergeron.graphics.view.route import Route
from bergeron.graphics.view.scales import Axes, Scales
from bergeron.solver import edit, solve, solving
from bergeron.solver.case.validation import validate
from bergeron.solver.solving import Plan

SHAFT = [[0, 140], [40, 110], [40, 10], [90, 10]]
"""A slope of 50 m, a riser of 100 m and a level leg of 50 m."""
ENDS = reservoir("A", 150), valve("D", [[0, 1], [0.7, 0]], rated_flow=0.2)
reach_once = cache(reach)


def shaft(*devices, **keys):
    own = {"length": None, "profile": {"points": SHAFT}, "friction_factor": 0.02} | keys
    return line(pipe("A", "D", **own), *ENDS, *devices, duration=3)


@cache
def solved_shaft():
    return solve(job("passes/shaft-has-no-length"))


def probe(chainage):
    return {"name": "probe", "kind": "flow", "on": "AD", "chainage": chainage, "flow": 0}


def test_a_shaft_has_its_length_and_the_surge_that_goes_with_it():
    result = solved_shaft()
    assert result.case.pipes[0].length == pytest.approx(math.hypot(100, 5) + 290 + 50)
    assert result.extremes.max_pressure.head == pytest.approx(370.4, abs=0.2)
    assert result.verdict == "fail"


def test_a_given_length_is_kept_and_questioned_if_the_fall_cannot_fit_in_it():
    result = solve(edit(job("passes/shaft-has-no-length"), "p.length", 150))
    assert result.extremes.max_pressure.head == pytest.approx(329.0, abs=0.2)
    doubt = part(result.findings[0], "pipe_table.length_against_profile")
    assert doubt["along"].value == pytest.approx(440.1, abs=0.05)


def test_the_hydro_plant_s_peak_is_11_m_above_that_of_its_span():
    case = example("hydro-plant")
    assert case.pipes[1].length == pytest.approx(math.hypot(300, 183) + math.hypot(500, 220))
    assert reach(case)[0] - reach(edit(case, "penstock.length", 800))[0] == pytest.approx(
        11, abs=0.5
    )


@pytest.mark.parametrize("length", [None, 200])
def test_it_is_the_same_line_as_a_pipe_for_each_leg(length):
    nodes = [{"name": name, "elevation": z} for name, (_, z) in zip("ABCD", SHAFT, strict=True)]
    legs = zip("ABC", "BCD", (50, 100, 50), strict=True)
    pipes = [pipe(a, b, length=n, friction_factor=0.02) for a, b, n in legs]
    by_legs = line(*nodes, *pipes, *ENDS, duration=3)
    assert reach(shaft(length=length)) == pytest.approx(reach_once(by_legs), abs=0.2)


def test_chainages_and_fractions_of_the_length_follow_each_other_leg_by_leg():
    (main,) = shaft().pipes
    places = np.array([0, 0.125, 0.25, 0.5, 0.75, 0.875, 1])
    assert main.chainages_at(places) == pytest.approx([0, 20, 40, 40, 40, 65, 90])
    assert [main.place_of(x) for x in (0, 20, 40, 65, 90)] == pytest.approx(places[[0, 1, 4, 5, 6]])


def test_chainages_that_already_run_along_the_pipe_lie_evenly_on_it():
    along = {"points": [[0, 140], [50, 110], [200, 110]]}
    assert shaft(length=200, profile=along).pipes[0].place_of(50) == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("chainage", "before", "level"), [(20, 25, 125), (40, 150, 10), (65, 175, 10)]
)
def test_a_cut_shares_out_the_length_and_the_local_loss_and_changes_no_result(
    chainage, before, level
):
    case = shaft(probe(chainage), local_loss=8)
    assert [p.length for p in case.pipes] == pytest.approx([before, 200 - before])
    assert [p.profile.length for p in case.pipes] == pytest.approx([before, 200 - before])
    assert case.pipes[0].local_loss == pytest.approx(8 * before / 200)
    assert case.elevations["probe"] == level
    whole = reach_once(shaft(local_loss=8))
    assert reach(case) == pytest.approx(whole, abs=0.01 * (whole[0] - 140))


def route_of(result):
    return Route(result.steady.network, Scales(result.case, Axes()))


def test_the_figure_draws_the_survey_at_its_own_chainages():
    result = solving.solve(shaft(probe(20)), Plan.steady())
    route = route_of(result)
    drawn = np.vstack([route.above_centreline(index, 0) for index in route.pipes])
    assert drawn == pytest.approx(np.array([SHAFT[0], [20, 125], [20, 125], *SHAFT[1:]]))
    assert route.locate(65) == (1, pytest.approx(150 / 175))


def test_the_drawn_grade_line_loses_half_its_head_in_the_riser():
    result = solving.solve(shaft(), Plan.steady())
    top, bottom = result.steady.heads
    drawn = route_of(result).grade_line([result.steady.heads])
    assert drawn[:, 0] == pytest.approx([0, 40, 40, 90])
    assert (top - drawn[:, 1]) / (top - bottom) == pytest.approx([0, 0.25, 0.75, 1])


def test_the_lowest_pressure_is_told_by_chainage_and_marked_at_the_top_of_the_shaft():
    result = solved_shaft()
    head, spot = result.extremes.min_pressure
    assert spot.chainage == pytest.approx(100)
    (label,) = (
        m for m in profile(result, route_of(result)).marks if getattr(m, "key", "") == "min"
    )
    assert label.anchors[0] == pytest.approx((100, 290 + head))


def test_a_pipe_that_is_mostly_its_last_riser_is_split_at_half_its_chainage():
    case = shaft(profile={"points": [[0, 140], [40, 140], [40, 10]]}, local_loss=17)
    halves = validate(split(case, 0)).pipes
    assert [(own.length, own.local_loss) for own in halves] == [(20, 2), (150, 15)]
