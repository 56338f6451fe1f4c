import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from lines import AREA, GRAVITY, curve, device, example, line, pipe, pump, reservoir, valve
from said import ids, refused

from bergeron.solver import edit, solve, solving
from bergeron.solver.base import limits
from bergeron.solver.network.model import Network
from bergeron.solver.solving import Plan, steady_state
from bergeron.solver.steady.search import steady_states


def flows(case):
    return [state.flow for state in solving.solve(case, Plan.steady()).operating_points]


def test_a_humped_pump_crosses_twice():
    assert flows(example("humped-pump")) == pytest.approx([0.01794, 0.03622], abs=1e-5)


@pytest.mark.parametrize(
    ("name", "flow"), [("pump-and-nozzle", 0.06104), ("flexible-valve", 0.05315)]
)
def test_examples_rest_at_the_reference_flow(name, flow):
    assert flows(example(name)) == pytest.approx([flow], abs=1e-5)


def test_every_crossing_of_a_folded_curve_is_found():
    folded = curve("B", [[0, 80], [0.4, 120], [0.2, 80], [0.05, 120], [0.6, 90], [0.7, 110]])
    expected = [0.125, 0.2, 0.3, 0.05 + 0.55 * 2 / 3, 0.65]
    assert flows(line(reservoir(), folded)) == pytest.approx(expected)


def test_the_greatest_flow_starts_unless_another_is_asked_for():
    case = example("humped-pump")
    assert steady_state(case).flow == pytest.approx(0.03622, abs=1e-5)
    lower = edit(case, "run.initial_flow", "20 L/s")
    assert steady_state(lower).flow == pytest.approx(0.01794, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "key", "value", "flow"),
    [
        ("humped-pump", "basin.head", 52.4, 0.018),
        ("humped-pump", "basin.head", 52.4, 0.036),
        ("flexible-valve", "seal.opening", 1, 0.053),
    ],
)
def test_even_an_unstable_point_stays_flat_at_rest(name, key, value, flow):
    result = solve(edit(edit(example(name), key, value), "run.initial_flow", flow))
    assert max(run.surge for run in result.runs) < 1e-8
    unstable = [each for each in result.findings if "hunting.starts_unstable" in ids(each)]
    assert [each for each in result.findings if each.code != "marginal"] == unstable


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (
            [pump("A", [[0, 50], [1, 55], [2, 50]], "quadratic"), reservoir("B")],
            "steady.never_cross",
        ),
        ([reservoir(), reservoir("B", 90)], "steady.add_friction"),
        ([device("flow", "A", flow=0.1), valve(opening=0)], "steady.never_cross"),
        (
            [device("flow", "A", flow=0.1), device("flow", "B", flow=0.1)],
            "steady.no_head",
        ),
        ([pipe()], "steady.no_device"),
    ],
)
def test_a_line_that_cannot_rest_says_why(tables, cause):
    with refused(cause):
        solve(line(*tables))


def test_humped_pumps_side_by_side_are_found_sharing_evenly_and_unevenly():
    """H = 50 + 200 Q - 2000 Q² is 52 m at (200 ± √24000) / 4000, and a check valve may be shut."""
    hump = [[0, 50], [0.05, 55], [0.1, 50]]
    pumps = [pump("A", hump, "quadratic", check_valve=True, name=name) for name in "pq"]
    shares = (0, (200 - 24000**0.5) / 4000, (200 + 24000**0.5) / 4000)
    expected = sorted(one + other for one in shares for other in shares)
    assert flows(line(*pumps, reservoir("B", 52))) == pytest.approx(expected)


def test_a_pump_against_a_shut_valve_stands_at_its_shut_off_head():
    humped = pump("A", [[0, 50], [0.05, 55], [0.1, 50]], "quadratic", check_valve=True)
    (state,) = solving.solve(line(humped, valve(opening=0)), Plan.steady()).operating_points
    assert state.heads == pytest.approx(50)


def test_twin_mains_share_the_flow_by_their_resistances():
    case = line(pipe(friction_factor=0.02), reservoir(), reservoir("B", 90))
    network = Network.of(case)
    (main,) = network.pipes
    twin = main._replace(
        name="twin", start=main.end, end=main.start, resistance=4 * main.resistance
    )
    (state,) = steady_states(replace(network, pipes=(main, twin)))
    alone = AREA * (2 * GRAVITY * 10 / (0.02 * 1000 / 0.5)) ** 0.5
    assert state.flows == pytest.approx([alone, -alone / 2])


def test_a_humped_pump_crosses_twice_through_a_loop():
    """Two pipes of four times the resistance lose what the example's one does."""
    network = Network.of(example("humped-pump"))
    half = network.pipes[0]._replace(resistance=4 * network.pipes[0].resistance)
    states = steady_states(replace(network, pipes=(half, half._replace(name="twin"))))
    assert [state.flow for state in states] == pytest.approx([0.01794, 0.03622], abs=1e-5)


def test_the_largest_tree_that_is_allowed_balances_in_little_memory():
    rng = np.random.default_rng(1)
    parents = [int(rng.integers(max(child - 30, 0), child)) for child in range(1, limits.PIPES + 1)]
    pipes = [
        pipe(f"n{parent}", f"n{child}", friction_factor=0.02, name=f"p{child}")
        for child, parent in enumerate(parents, 1)
    ]
    leaves = sorted(set(range(1, limits.PIPES + 1)) - set(parents))[: limits.TABLES["device"] - 1]
    taps = [valve(rated_flow=0.002, name=f"v{leaf}", at=f"n{leaf}") for leaf in leaves]
    tracemalloc.start()
    state = steady_state(line(*pipes, reservoir() | {"at": "n0"}, *taps))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6
    heads, flow = {name: node.head for name, node in state.nodes.items()}, state.flows
    drops = [heads[table["from"]] - heads[table["to"]] for table in pipes]
    assert drops == pytest.approx(0.02 * 2000 * (flow / AREA) ** 2 / (2 * GRAVITY), abs=1e-9)
    drawn = sum(0.002 * (heads[f"n{leaf}"] / 100) ** 0.5 for leaf in leaves)
    assert -state.outflows[0] == pytest.approx(drawn)
