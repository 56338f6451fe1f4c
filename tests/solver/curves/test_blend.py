"""Curves at several instants, and valves with their own characteristic."""

import math

import numpy as np
import pytest
from histories import simulate
from said import refused

from bergeron import resources
from bergeron.solver import edit, load
from bergeron.solver.case.validation import validate

VALVE = load(resources.examples()["valve-closure"])


def with_outlet(**device):
    return validate(VALVE.draft.set(("device", 1), {"name": "gate", "at": "B", **device}))


@pytest.mark.parametrize("shut", [[[0, 0], [0, 900]], [[0, 0], [0, 100], [0, 900]]])
def test_blending_two_upright_lines_is_a_linear_closure_and_gives_michauds_rise(shut):
    case = with_outlet(
        kind="curve", curve={"points": [[0.1, 0], [0.1, 900]]}, later=[{"time": 4, "points": shut}]
    )
    result = simulate(edit(case, "main.friction_factor", 0))
    rise = 2 * 600 * (0.1 / (math.pi * 0.25**2)) / (9.81 * 4)
    for run in result.runs:
        assert run.nodes["B"].max_head == pytest.approx(150 + rise, abs=1e-3 * rise)


def test_curves_over_the_same_flows_blend_at_equal_flow():
    case = with_outlet(
        kind="curve",
        curve={"points": [[0, 100], [0.1, 110], [1, 200]]},
        later=[{"time": "2 s", "points": [[0, 120], [0.7, 130], [0.8, 150], [1, 160]]}],
    )
    flows, heads = case.devices[1].characteristic(case.site("B")).at(1.0)(np.linspace(0, 4)).T
    assert heads == pytest.approx(
        (100 + 100 * flows + np.interp(flows, [0, 0.7, 0.8, 1], [120, 130, 150, 160])) / 2
    )


@pytest.mark.parametrize(
    ("coefficient", "value", "loss"),
    [
        ("Kv", 500, lambda flow: (flow * 3600 / 500) ** 2 * 1e5 / 9810),
        ("Cv", 578, lambda flow: (flow * 15850.32 / 578) ** 2 * 6894.757 / 9810),
        ("K", 400, lambda flow: 400 * (flow / (math.pi * 0.25**2)) ** 2 / (2 * 9.81)),
    ],
)
def test_a_valves_table_gives_the_loss_of_its_definition(coefficient, value, loss):
    table = {"coefficient": coefficient, "stroke": "%", "points": [[100, 2 * value], [60, value]]}
    result = simulate(with_outlet(kind="valve", characteristic=table, opening=[[0, 0.6], [3, 0]]))
    assert result.steady.nodes["B"].head == pytest.approx(loss(result.steady.flow), rel=1e-5)
    assert result.cross_check.agrees


def test_a_capacity_given_twice_is_refused():
    with refused("valve.capacity_given_twice") as caught:
        edit(VALVE, "gate.characteristic", {"coefficient": "Kv", "points": [[1, 400]]})
    assert caught.value.place == ("device", 1, "rated_flow")
