"""The compiled intersection against shapely's, and the lines and curves kept with each point."""

import numpy as np
import pytest
import shapely
from lines import IMPEDANCE, curve, example, line, reservoir

from bergeron.solver.construction import construct
from bergeron.solver.solving import steady_state


def constructed(case, stations=None):
    return construct(steady_state(case), case.run.duration, stations)


def polyline(rows):
    """In a plane where flows count as heads, so that distances mean something."""
    return shapely.LineString(np.asarray(rows) * (IMPEDANCE, 1))


@pytest.mark.parametrize("seed", range(8))
def test_each_point_is_a_crossing_that_shapely_finds(seed):
    scribble = np.random.default_rng(seed).uniform((0, 50), (0.3, 150), (8, 2)).tolist()
    points = [[-5, -900], *scribble, [5, 1100]]
    level = [[0, 100], [2, 160], [5, 40]]
    case = line(reservoir("A", level), curve("B", points), cavitation=False)
    built = constructed(case)
    for step in range(1, built.grid.steps, 97):
        arriving = built.line(0, 1, step)
        intercept = arriving.origin.head + IMPEDANCE * arriving.origin.flow
        ray = polyline([(flow, intercept - IMPEDANCE * flow) for flow in (-9, 9)])
        point = shapely.Point(IMPEDANCE * arriving.target.flow, arriving.target.head)
        assert ray.intersection(polyline(points)).distance(point) < 1e-6


@pytest.mark.parametrize("name", ["valve-closure", "pump-and-nozzle", "flexible-valve"])
def test_each_point_lies_on_the_curve_that_made_it(name):
    built = constructed(example(name))
    for index, element in enumerate(built.network.elements):
        for step in range(0, built.grid.steps, 211):
            first, second, *_ = vertices = built.curve(index, step)
            if len(vertices) == 2:  # a straight line goes on for ever
                vertices = first + np.outer([-1e3, 1e3], second - first)
            outflow, head = built.outflows[index, step], built.heads[element.node, step]
            assert polyline(vertices).distance(shapely.Point(IMPEDANCE * outflow, head)) < 1e-6


@pytest.mark.parametrize("name", ["three-sections", "valve-closure", "two-pipes"])
def test_each_line_joins_its_points_but_for_the_friction_at_the_outlet(name):
    built = constructed(example(name), stations=1)
    for index, pipe in enumerate(built.network.pipes):
        for step in range(0, built.grid.steps, 211):
            down, up = built.line(index, pipe.end, step), built.line(index, pipe.start, step)
            loss = pipe.resistance * down.target.flow * abs(down.target.flow)
            assert down.leaving_head == down.origin.head
            assert down.arriving_head == pytest.approx(down.target.head + loss)
            assert up.arriving_head == pytest.approx(up.target.head)
