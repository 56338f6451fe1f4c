"""A device's own limits, checked against histories that are written out here."""

import math

import numpy as np
import pytest
from lines import device, line, reservoir
from said import ids, part

from bergeron.solver.base.messages import Role
from bergeron.solver.devices.history import DeviceHistory

TURBINE = {"rated_head": 100, "rated_flow": 1, "rated_speed": "750 rpm", "inertia": 1000}


def checks(kind, readings, **keys):
    """The checks of a device at a node 7 m up, whose reading is given once a second."""
    case = line({"name": "B", "elevation": 7}, reservoir(), device(kind, "B", **keys))
    times, subject = np.arange(float(len(readings))), case.devices[1]
    history = DeviceHistory(case.site_of(subject), times, 0 * times, np.array(readings, float), 2)
    return {limit.code: limit.check(history) for limit in subject.limits}


def test_a_tank_within_its_walls_has_a_margin_to_each():
    found = checks("surge_tank", [100, 104, 97, 101], area=1, top=110, bottom=95)
    top, floor = found["overflows"], found["drains"]
    assert (top.start.value, top.reached.value, top.limit.value) == (100, 104, 110)
    assert (top.margin, top.time, top.reached.kind) == (6, 1, Role.HEAD)
    assert (floor.reached.value, floor.margin, floor.time) == (97, 2, 2)
    assert (top.breach, floor.breach) == (None, None)


def test_a_breach_is_dated_at_its_start_and_the_margin_at_its_worst():
    top = checks("surge_tank", [100, 111, 113, 100], area=1, top=110)["overflows"]
    assert (top.breach.code, top.breach.time, top.time, top.margin) == ("overflows", 1, 2, -3)
    assert part(top.breach, "device.after")["time"].value == 1
    assert top.excess == -math.inf


@pytest.mark.parametrize(("kind", "keys"), [("surge_tank", {}), ("feed_tank", {"level": 9})])
def test_a_floor_that_is_not_given_lies_at_the_node(kind, keys):
    floor = checks(kind, [6, 9], area=1, **keys)["drains"]
    assert (floor.limit.value, floor.margin) == (7, -1)
    assert "device.in_the_steady_state" in ids(floor.breach)


@pytest.mark.parametrize(("volumes", "fails"), [([2, 2, 1], False), ([2, 1, 2], True)])
def test_a_bladder_fails_only_if_it_empties_after_holding_water(volumes, fails):
    shell = checks("air_vessel", volumes, precharge=50, total_volume=2)["drains"]
    assert (shell.margin, bool(shell.breach)) == (0, fails)


@pytest.mark.parametrize(("fastest", "excess"), [(1.3, -10), (1.45, 5)])
def test_overspeed_is_weighed_by_the_rated_head(fastest, excess):
    speed = checks("turbine", [1, fastest], **TURBINE, rejection=0, speed_limit=1.4)["overspeed"]
    assert speed.excess == pytest.approx(excess)
    assert bool(speed.breach) == (excess > 0)


@pytest.mark.parametrize(
    ("kind", "keys", "unchecked"),
    [
        ("surge_tank", {"area": 1}, ["tank.overflow_unchecked"]),
        ("surge_tank", {"area": 1, "top": 110}, []),
        ("air_vessel", {"gas_volume": 1}, ["vessel.draining_unchecked"]),
        ("turbine", {**TURBINE, "rejection": 0}, ["turbine.speed_unchecked"]),
        ("turbine", TURBINE, []),
    ],
)
def test_a_limit_that_applies_and_is_not_given_is_unchecked(kind, keys, unchecked):
    limits = line(reservoir(), device(kind, "B", **keys)).devices[1].limits
    assert [limit.unchecked.id for limit in limits if limit.unchecked] == unchecked
