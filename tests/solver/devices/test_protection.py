"""Tanks, vessels, relief, check and air valves, against the reference and closed forms."""

import math

import numpy as np
import pytest
from histories import simulate
from lines import (
    AREA,
    GRAVITY,
    IMPEDANCE,
    device,
    example,
    line,
    pipe,
    pump,
    reservoir,
    trace,
    valve,
)
from said import ids, part, refused

from bergeron.solver import edit, solve
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import steady_state

STOP = device("flow", "B", flow=[[0, 0.1], [0, 0]])
ATMOSPHERE = 101325 / (998.2 * GRAVITY)


def remarked(result, wanted):
    return [finding for finding in result.findings if wanted in ids(finding)]


@pytest.mark.parametrize(
    ("name", "node", "steady", "highest", "when", "lowest"),
    [
        ("surge-tank", "B", 148.21, 154.46, 51.4, 146.68),
        ("air-vessel", "B", 138.53, 149.79, 14.5, 132.27),
        ("pump-trip", "A", 162.28, 268.35, 4.05, 50.36),
    ],
)
def test_both_engines_give_the_reference(name, node, steady, highest, when, lowest):
    result = solve(example(name))
    assert result.steady.nodes[node].head == pytest.approx(steady, abs=0.006)
    for run in result.runs:
        assert run.nodes[node][::2] == pytest.approx(
            (highest, lowest), abs=0.01 * (highest - steady)
        )
        assert run.nodes[node].max_time == pytest.approx(when, rel=0.01)
    assert result.warnings == []


def test_the_tank_follows_tsnet():
    times, heads = trace("surge-tank.B.tsnet.csv")
    for run in simulate(example("surge-tank")).runs:
        assert np.interp(times, run.times, run.head("B")) == pytest.approx(heads, abs=0.01 * 6.25)


def test_the_vessels_gas_has_the_range_of_the_reference():
    for run in simulate(example("air-vessel")).runs:
        assert list(run.devices["vessel"].values()) == pytest.approx([8.07, 9.07], abs=0.006)


STORES = {
    "tank": (device("surge_tank", "B", area=2, inflow_loss=300, outflow_loss=50), 2),
    "vessel": (device("air_vessel", "B", gas_volume=1.5, inflow_loss=900, outflow_loss=20), -1),
    "air valve": (device("air_valve", "B", inflow_diameter=0.08, outflow_diameter=0.004), -1),
}


@pytest.mark.parametrize("name", STORES)
def test_a_store_gains_what_its_pipe_brings(name):
    store, volume_per_reading = STORES[name]
    result = simulate(line(reservoir(head=20), STOP, store, duration=30, cavitation=False))
    for run in result.runs:
        arriving = run.flow("AB", "B")[1:]
        brought = np.append(0, np.cumsum(arriving)) * run.times[1]
        held = volume_per_reading * (run.record(2).readings - run.record(2).readings[0])
        assert np.ptp(held) > 0.01
        assert held == pytest.approx(
            brought, abs=0.6 * run.times[1] * np.abs(arriving).max() + 1e-3 * np.ptp(held)
        )
    assert result.cross_check.agrees


@pytest.mark.parametrize(
    ("store", "compliance"),
    [
        (device("surge_tank", "B", area=0.01), 0.01),
        (device("air_vessel", "B", gas_volume=0.5, exponent=1.4), 0.5 / (1.4 * (100 + ATMOSPHERE))),
    ],
)
def test_storage_enters_the_modes_and_the_engines_swing_with_that_period(store, compliance):
    case = line(reservoir(), device("flow", "B", flow=[[0, 1e-4], [0, 0]]), store, duration=60)
    omega = 2 * math.pi / point_stability(steady_state(case)).modes[0].period
    assert omega * compliance * IMPEDANCE * math.tan(omega) == pytest.approx(1, rel=1e-4)
    for run in simulate(case).runs:
        spectrum = np.abs(np.fft.rfft((run.head("B") - 100) * np.hanning(len(run.times)), 1 << 21))
        assert 2 * math.pi * spectrum.argmax() / (run.times[1] * (1 << 21)) == pytest.approx(
            omega, rel=0.005
        )


def test_a_tank_below_thomas_area_is_unstable_against_a_governor():
    def word(area):
        flows = np.linspace(0.3, 0.5, 41)
        governor = {
            "kind": "curve",
            "name": "turbine",
            "at": "B",
            "curve": {
                "shape": "smooth",
                "points": np.column_stack((flows, 0.4 * head / flows)).tolist(),
            },
        }
        case = line(
            pipe(friction_factor=0.02),
            reservoir(),
            governor,
            device("surge_tank", "B", area=area),
            initial_flow=0.4,
        )
        return point_stability(steady_state(case)).word

    loss = 0.02 * 2000 * (0.4 / AREA) ** 2 / (2 * GRAVITY)
    head = 100 - loss
    thoma = 1000 * AREA * (0.4 / AREA) ** 2 / (2 * GRAVITY * loss * head)
    assert (word(0.95 * thoma), word(1.05 * thoma)) == ("unstable", "stable")


def test_a_throttle_takes_its_loss_on_the_first_wave():
    result = simulate(
        line(reservoir(), STOP, device("surge_tank", "B", area=1e4, inflow_loss=4000), duration=1)
    )
    flow = max(np.roots([4000, IMPEDANCE, -IMPEDANCE * 0.1]))
    for run in result.runs:
        assert run.nodes["B"].max_head == pytest.approx(100 + 4000 * flow**2, rel=1e-4)


def test_a_thimble_of_gas_changes_nothing_and_does_not_ring():
    for run in simulate(
        line(reservoir(), STOP, device("air_vessel", "B", gas_volume=1e-9), duration=3)
    ).runs:
        assert run.nodes["B"].max_head == pytest.approx(100 + IMPEDANCE * 0.1, rel=2e-3)


def test_overflow_and_draining_are_warned_of():
    tank = example("surge-tank")
    (overflow,) = remarked(solve(edit(tank, "shaft.top", 154)), "tank.overflows")
    assert 30 <= part(overflow, "device.after")["time"].value < 40
    assert remarked(solve(edit(tank, "shaft.bottom", 147)), "tank.drains")
    assert remarked(solve(edit(example("air-vessel"), "vessel.total_volume", 9)), "vessel.drains")
    assert not solve(edit(example("air-vessel"), "vessel.total_volume", 9.2)).warnings


RELIEF = device("relief_valve", "B", set_head=110, full_head=130, rated_flow=0.2)


@pytest.mark.parametrize("loading", ["spring", "air_spring"])
def test_a_relief_valve_holds_the_head_at_which_its_law_meets_the_line(loading):
    result = simulate(line(reservoir(), STOP, RELIEF | {"loading": loading}, duration=1.9))
    for run in result.runs:
        head = run.nodes["B"].max_head
        boyle = (1 - (110 + ATMOSPHERE) / (head + ATMOSPHERE)) / (
            1 - (110 + ATMOSPHERE) / (130 + ATMOSPHERE)
        )
        lift = (head - 110) / 20 if loading == "spring" else boyle
        flow = lift * 0.2 * math.sqrt(head / 130)
        assert head == pytest.approx(100 + IMPEDANCE * (0.1 - flow), rel=1e-4)
        figures = run.devices["relief_valve B"]
        assert (figures["max_lift"], figures["water_lost"]) == pytest.approx(
            (lift, 1.9 * flow), rel=3e-3
        )


def test_a_weight_lifts_as_newton_says_and_lets_the_first_wave_through():
    weighted = RELIEF | {"loading": "weight", "stroke": 0.05, "rated_flow": 1e-5}
    for run in simulate(line(reservoir(), STOP, weighted, duration=0.1)).runs:
        rise = GRAVITY * (IMPEDANCE * 0.1 - 10) / 110 * 0.1**2 / 2
        assert run.record(2).readings[-1] == pytest.approx(rise / 0.05, rel=0.01)
        assert run.nodes["B"].max_head == pytest.approx(100 + IMPEDANCE * 0.1)


def test_a_light_valve_on_a_short_pipe_chatters_as_its_modes_foretell_and_a_dashpot_calms_it():
    moving = RELIEF | {"mass": 8, "stroke": 0.02, "seat_diameter": 0.08, "rated_flow": 0.03}
    case = line(
        pipe(length=20, diameter=0.1),
        reservoir(head=115),
        moving,
        duration=4,
        disturbance=0.5,
        cavitation=False,
    )
    result = solve(case)
    assert point_stability(result.steady).word == "unstable"
    assert remarked(result, "valve.chatters")
    calm = solve(edit(case, "relief_valve B.damping_time", 0.5))
    assert point_stability(calm.steady).word == "stable"
    assert not remarked(calm, "valve.chatters")


@pytest.mark.parametrize("slam", [0, 0.3])
def test_a_check_valve_slams_with_joukowskys_rise_of_its_closing_velocity(slam):
    """The supply falls away, and the column turns slowly, as if rigid."""
    check = device("check_valve", "BC", closing_velocity=slam, loss_coefficient=20)
    supply = reservoir(head=[[0, 100.5], [2, 99]])
    result = simulate(
        line(
            pipe(length=10), pipe("C", "D", length=100), supply, check, reservoir("D"), duration=18
        )
    )
    for run in result.runs:
        flows = run.flow("CD", "C")
        shut = int((np.abs(flows) < 1e-12).argmax())
        assert flows[shut - 1] == pytest.approx(-slam * AREA, abs=2e-3 * AREA)
        rise = run.head("C")[shut] - run.head("C")[shut - 1]
        assert rise == pytest.approx(1000 * slam / GRAVITY, abs=0.2)


def test_a_check_valve_at_a_node_feeds_the_line_only_below_its_level():
    feed = device("check_valve", "B", suction_head=80)
    for run in simulate(line(reservoir(), STOP, feed)).runs:
        assert run.nodes["B"][::2] == pytest.approx((100 + IMPEDANCE * 0.1, 80))


def test_an_air_valve_holds_the_pressure_at_which_its_orifice_fills_the_gap():
    air = device("air_valve", "B", inflow_diameter=0.03, outflow_diameter=0.003)
    for run in simulate(line(reservoir(head=20), STOP, air, duration=3.9)).runs:
        head = run.head("B")[-1]
        ratio, gap = 1 + head / ATMOSPHERE, 0.1 - (20 - head) / IMPEDANCE
        jet = math.sqrt(7 * 287.05 * 293.15 * (ratio ** (2 / 1.4) - ratio ** (2.4 / 1.4)))
        assert 0.6 * math.pi * 0.015**2 * jet / ratio == pytest.approx(gap, rel=2e-3)


def test_an_air_valve_under_suction_is_refused():
    with refused("steady.never_full"):
        solve(
            line(
                reservoir(head=-2),
                device("air_valve", "B", inflow_diameter=0.03, outflow_diameter=0),
            )
        )


@pytest.mark.parametrize("node", "ABC")
def test_all_of_them_together_rest_quietly_and_then_agree(node):
    guards = (
        device("air_vessel", node, gas_volume=0.2, inflow_loss=500),
        device("surge_tank", node, area=0.002, outflow_loss=2000),
        device(
            "relief_valve", node, set_head=125, full_head=140, rated_flow=0.05, damping_time=0.1
        ),
        device("air_valve", node, inflow_diameter=0.05, outflow_diameter=0.005),
    )
    pipes = pipe(friction_factor=0.02), pipe("B", "C", length=400, diameter=0.4)
    case = line(
        *pipes,
        pump("A", [[0, 120], [0.1, 100], [0.3, 20]], check_valve=True),
        valve("C"),
        *guards,
        duration=30,
    )
    assert all(run.surge < 1e-8 for run in simulate(case).runs)
    result = simulate(edit(case, "valve C.opening", [[0, 1], [1, 0]]))
    assert result.cross_check.agrees
    assert result.moc.devices[f"relief_valve {node}"]["water_lost"] > 0
