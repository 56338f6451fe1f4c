"""A reducing valve that is given by its flow coefficient."""

import math

import pytest
from lines import GRAVITY, device, line, pipe, reservoir
from said import refused

from bergeron.solver import solve
from bergeron.solver.case.scenarios import with_value
from bergeron.solver.case.validation import validate


def zone(**keys):
    """The valve takes 10 bar down to 6 bar, for a demand of 100 m³/h."""
    bar = 1e5 / (1000 * GRAVITY)
    valve = device("reducing_valve", "BC", set_pressure=6 * bar, **keys) | {"name": "prv"}
    demand = device("demand", "D", flow="100 m3/h", pressure=6 * bar)
    return line(reservoir("A", 10 * bar), pipe(), valve, pipe("C", "D"), demand, duration=1)


@pytest.mark.parametrize("keys", [{"kv": 200}, {"cv": 200 * 1.1561}])
def test_it_stands_open_by_the_coefficient_that_its_duty_needs(keys):
    for run in solve(zone(**keys)).runs:
        assert run.device_states[1] == pytest.approx(100 / math.sqrt(4) / 200, rel=1e-4)


def test_its_capacity_is_given_in_one_way():
    with refused("valve.no_capacity"):
        zone(rated_flow=0.1)
    with refused("value.excluded_by"):
        zone(kv=200, rated_head=1)
    case = zone(rated_flow=0.1, rated_head=1)
    valve = validate(with_value(case, case.draft, ("device", 1, "kv"), 200)).devices[1]
    assert (valve.kv, valve.rated_flow, valve.rated_head) == (200, None, None)
