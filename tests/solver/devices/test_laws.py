"""Each device obeys the law that the case format states, wherever it sits."""

import numpy as np
import pytest
from histories import simulate
from lines import AREA, GRAVITY, IMPEDANCE, curve, device, line, pipe, pump, reservoir, valve

from bergeron.solver import solve

STROKE = [[0, 1], [3, 0.6]]
KINDS = ["closed", "reservoir", "flow", "curve", "pump", "nozzle", "valve", "flexible_valve"]


def devices(kind, node, sense, stroke):
    """`sense` is +1 where the pipe's positive flow runs into the device."""
    return {
        "closed": [],
        "reservoir": [reservoir(node, 90)],
        "flow": [device("flow", node, flow=sense * 0.05)],
        "curve": [curve(node, [[0, 20], [sense * 0.2, 220]])],
        "pump": [pump(node, [[-1, 350], [1, -50]], speed=stroke, suction_head=5)],
        "nozzle": [device("nozzle", node, diameter=0.06, opening=stroke)],
        "valve": [valve(node, stroke, outlet_head=10)],
        "flexible_valve": [
            device(kind, node, area=0.003, deflection=0.1, rated_head=100, opening=stroke)
        ],
    }[kind]


def jet(area, pressure_head):
    return AREA * np.sqrt(2 * GRAVITY * pressure_head / ((AREA / area) ** 2 - 1))


LAWS = {  # the gap, as a head, given the head, the flow drawn and the setting; the node is at 7 m
    "closed": lambda h, q, u: IMPEDANCE * q,
    "reservoir": lambda h, q, u: h - 90,
    "flow": lambda h, q, u: IMPEDANCE * (q - 0.05),
    "curve": lambda h, q, u: h - (20 + 1000 * q),
    "pump": lambda h, q, u: h - (5 + u**2 * (150 + 200 * q / u)),
    "nozzle": lambda h, q, u: IMPEDANCE * (q - jet(u * np.pi * 0.06**2 / 4, h - 7)),
    "valve": lambda h, q, u: IMPEDANCE * (q - u * 0.1 * np.sqrt((h - 10) / 100)),
    "flexible_valve": lambda h, q, u: IMPEDANCE * (q - jet(0.003 * (u - (h - 7) / 1000), h - 7)),
}


def placed(kind, node, direction, stroke, level):
    sense, other = 1 if direction[1] == node else -1, "AB".replace(node, "")
    return line(
        pipe(*direction, friction_factor=0.02),
        {"name": node, "elevation": 7},
        reservoir(other, level),
        *devices(kind, node, sense, stroke),
    )


@pytest.mark.parametrize("direction", ["AB", "BA"])
@pytest.mark.parametrize("node", ["A", "B"])
@pytest.mark.parametrize("kind", KINDS)
class TestAtEitherEnd:
    def test_it_keeps_its_law_through_a_surge(self, kind, node, direction):
        result = solve(placed(kind, node, direction, STROKE, level=[[0, 100], [1, 110]]))
        assert result.warnings == []
        for run in result.runs:
            drawn = run.flow("AB", node) * (1 if direction[1] == node else -1)
            setting = np.interp(run.times, *np.transpose(STROKE))
            assert np.abs(LAWS[kind](run.head(node), drawn, setting)).max() < 0.001 * run.surge

    def test_it_stays_flat_at_rest(self, kind, node, direction):
        result = solve(placed(kind, node, direction, stroke=1, level=100))
        assert result.warnings == []
        assert max(run.surge for run in result.runs) < 1e-8


@pytest.mark.parametrize("place", ["BC", "CB"])
def test_a_valve_in_the_line_raises_one_side_and_lowers_the_other(place):
    gate = valve(place, [[0, 1], [0, 0]], rated_head=10)
    result = solve(line(pipe(), pipe("C", "D"), reservoir(), gate, reservoir("D", 90), duration=1))
    for run in result.runs:
        assert run.nodes["B"].max_head == pytest.approx(100 + IMPEDANCE * 0.1)
        assert run.nodes["C"].min_head == pytest.approx(90 - IMPEDANCE * 0.1)


def test_two_half_valves_at_a_node_act_as_one():
    half = valve(opening=STROKE, rated_flow=0.05)
    whole = simulate(line(reservoir(), valve(opening=STROKE)))
    halves = simulate(line(reservoir(), half, half | {"name": "twin"}))
    for one, two in zip(whole.runs, halves.runs, strict=True):
        assert two.heads == pytest.approx(one.heads, abs=0.001 * one.surge)


@pytest.mark.parametrize("shape", ["linear", "smooth", "quadratic"])
def test_a_check_valve_stops_reverse_flow(shape):
    stopping = pump(
        "A", [[0, 120], [0.1, 110], [0.2, 80]], shape, check_valve=True, speed=[[0, 1], [1, 0]]
    )
    result = simulate(line(stopping, reservoir("B", 110)))
    for run in result.runs:
        assert run.flow("AB", "A").min() == pytest.approx(0, abs=1e-9)
        assert run.nodes["A"].max_head == pytest.approx(110 + IMPEDANCE * 0.1, rel=0.001)


def test_a_valve_to_air_admits_nothing():
    result = simulate(line(reservoir("A", [[0, 3], [1, -3]]), valve()))
    for run in result.runs:
        assert run.nodes["B"].min_head < 0
        assert run.flow("AB", "B").min() == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("check_valve", [False, True])
@pytest.mark.parametrize("shape", ["linear", "quadratic"])
def test_a_pump_starts_from_a_line_that_rests_at_the_datum(shape, check_valve):
    points = [[0, 100], [0.1, 90], [0.2, 60]]
    starting = pump("A", points, shape, speed=[[0, 0], [1, 1]], check_valve=check_valve)
    result = simulate(line(starting, valve(opening=[[0, 0], [4, 0], [5, 1]]), duration=1.9))
    for run in result.runs:
        assert run.heads[0, -1] == pytest.approx(IMPEDANCE * run.flows[0, 0, -1], rel=0.001)


@pytest.mark.parametrize("level", np.linspace(40, 90, 6))
def test_an_outlet_at_a_reservoir_leaves_its_level_alone(level):
    outlets = device("nozzle", "B", diameter=0.08), valve(opening=[[0, 0], [1, 0], [1, 1]])
    inflow = device("flow", "A", flow=[[0, 0.1], [3, 0]])
    for run in simulate(line(inflow, *outlets, reservoir("B", level))).runs:
        assert run.head("B") == pytest.approx(level)


def test_a_state_leaves_a_steep_rising_branch_for_the_only_other_crossing():
    folded = [[-0.04, 190], [0, 130], [0.025, 150], [0.02, 125], [0.08, 60]]
    result = simulate(line(pump("A", folded), valve(opening=[[0, 0], [1, 1]]), duration=3))
    assert all(run.events[0].jumps for run in result.runs)


def test_two_humped_pumps_side_by_side_always_find_a_state():
    first = [[-0.11, 89.6], [0, 62.06], [0.0733, 66.9], [0.132, 58.6], [0.22, 27.6]]
    second = [[-0.125, 89.3], [0, 61.86], [0.0833, 68.04], [0.15, 58.4], [0.25, 27.5]]
    pumps = pump("A", first), pump("A", second, "smooth", name="second")
    result = simulate(line(*pumps, valve(opening=[[0, 1], [2.03, 0.16]], rated_flow=0.4)))
    assert result.cross_check.agrees
