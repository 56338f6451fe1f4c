"""A drawn curve with an opening law, against the devices whose shape it has."""

import math

import numpy as np
import pytest
from lines import AREA, GRAVITY, IMPEDANCE, curve, device, line, reservoir, run_only, valve

from bergeron import api
from bergeron.app.api.questions import worst_start
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import steady_state

FLOWS = np.linspace(0, 0.2, 41)
PARABOLA = np.column_stack((FLOWS, 100 * (FLOWS / 0.1) ** 2)).tolist()
"""What the usual valve passes when open: 0.1 m³/s under 100 m."""
SHUTTING = [[0, 1], [5, 0]]


def drawn(opening, place="B", points=PARABOLA):
    return curve(place, points, "smooth") | {"name": "end", "opening": opening}


@pytest.mark.parametrize(
    "law", [SHUTTING, [[0, 0], [6, 1]], [[0, 0.6], [2, 0], [5, 0], [9, 0.4]]], ids=str
)
def test_it_surges_as_a_nozzle_of_the_same_shape(law):
    """The jet is so narrow that its velocity of approach adds only 0.007 % to the flow."""
    jet = math.sqrt(4 / math.pi * 0.1 / math.sqrt(2 * GRAVITY * 100))
    nozzle = run_only(line(reservoir(), device("nozzle", "B", diameter=jet, opening=law)))
    own = run_only(line(reservoir(), drawn(law)))
    assert own.steady.flow == pytest.approx(0.1 * law[0][1], abs=1e-6)
    for run, other in zip(own.runs, nozzle.runs, strict=True):
        assert run.extremes[1, ::2] == pytest.approx(other.extremes[1, ::2], abs=0.05)


@pytest.mark.parametrize(
    "points", [[[0, 90], [0.2, 110]], [[0, 100], [0.1, 100]], [[0.1, 90], [0.1, 110]]], ids=str
)
@pytest.mark.parametrize("place", ["A", "B"])
def test_shut_at_once_it_gives_joukowsky_s_surge_far_off_its_curve(points, place):
    sign = 1 if place == "B" else -1
    points = [[flow, 100 + sign * (head - 100)] for flow, head in points]
    other = "A" if place == "B" else "B"
    supply = reservoir(other) if points[0][1] != 100 else device("flow", other, flow=0.1)
    result = run_only(line(supply, drawn([[0, 1], [0, 0]], place, points), duration=1.5))
    for run in result.runs:
        assert run.heads[int(place == "B"), -1] == pytest.approx(100 + sign * IMPEDANCE * 0.1)
    assert not {"off_curve", "jump"} & {finding.code for finding in result.findings}


def test_the_opening_also_multiplies_later_curves():
    later = [{"time": 2, "points": [[0, 0], [0.2, 100]]}]
    end = drawn([[0, 1], [2, 0.25]], points=[[0, 0], [0.1, 100]]) | {"later": later}
    for run in run_only(line(reservoir(), end, duration=1.9)).runs:
        time, head = run.times[-1], run.heads[1, -1]
        flow = (1 - 0.375 * time) * (0.1 + 0.05 * time) * head / 100
        assert head == pytest.approx(100 + IMPEDANCE * (0.1 - flow), rel=1e-6)


@pytest.mark.parametrize("opening", [0.5, 0])
def test_its_modes_are_those_of_an_orifice_so_far_open(opening):
    """A wave is reflected by (Z - B) / (Z + B), where Z = 2H/Q, once in each round trip of 2 s."""
    mode = point_stability(steady_state(line(reservoir(), drawn(opening))), modes=1).modes[0]
    ratio = IMPEDANCE * 0.1 * opening / 200
    assert mode.period == pytest.approx(4)
    assert mode.growth_rate == pytest.approx(math.log((1 - ratio) / (1 + ratio)) / 2, abs=1e-4)


def test_it_is_stroked_as_a_rigid_column_asks():
    found = api.stroke(line(reservoir(), drawn(SHUTTING)), "end", max_head=115)
    assert found.best.time == pytest.approx(1000 * 0.1 / AREA / (GRAVITY * 15) + 2, rel=0.005)
    assert found.best.leftover < 0.01 * 15


def test_its_worst_start_and_its_least_closing_time_are_a_valve_s():
    own, usual = (
        line(reservoir(), end) for end in (drawn(SHUTTING), valve(opening=SHUTTING, name="end"))
    )
    worst = worst_start(own, "end").peak
    assert (worst.opening, worst.head) == pytest.approx((0.4, 100 + IMPEDANCE * 0.04), rel=0.01)
    times = [api.size(c, "end.closing_time", max_head=115).answer.value for c in (own, usual)]
    assert times[0] == pytest.approx(times[1], rel=0.01)
