"""Short ways of writing a device against the long way, and new devices against theory."""

import math

import numpy as np
import pytest
from histories import simulate
from lines import AREA, GRAVITY, device, job, line, pipe, pump, reach, reservoir, valve
from said import ids, refused

from bergeron.solver import edit, solve
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.studies.design_parameters import design_parameter
from bergeron.solver.studies.find_size import find_size
from bergeron.solver.studies.search_range import SearchRange
from bergeron.solver.studies.sizing_bounds import Bounds

CURVE = [[0, 80], [0.1, 72], [0.2, 48]]
TRIP = {"time": 0, "inertia": 2, "rated_speed": "1480 rpm"}
STOP = device("flow", "A", flow=[[0, 0.1], [0, 0]])


def station(*names, points=CURVE, **keys):
    pumps = (
        pump("A", points, "quadratic", check_valve=True, trip=TRIP, **keys) | {"name": name}
        for name in names
    )
    return line(pipe(friction_factor=0.02), *pumps, reservoir("B", 65), cavitation=False)


@pytest.mark.parametrize(
    "valve", [{}, {"closing_velocity": 0.2}, {"closing_time": 0.3, "bore": 0.2}]
)
def test_a_count_of_pumps_is_so_many_pumps(valve):
    counted, listed = station("p", count=3, **valve), station("p", "q", "r", **valve)
    assert reach(counted) == pytest.approx(reach(listed), abs=0.1)
    result = simulate(counted)
    assert result.moc.devices["p"]["flow"] == pytest.approx(result.steady.flow / 3)


def test_a_duty_point_is_its_parabola_and_is_marked():
    point = station("p", points=[[0.12, 66]])
    assert reach(point) == pytest.approx(
        reach(station("p", points=[[0, 88], [0.12, 66], [0.24, 0]]))
    )
    assert any("pump.curve_estimated" in ids(finding) for finding in solve(point).findings)


def test_an_efficiency_curve_gives_the_power():
    flows, shares = np.array([0.05, 0.1, 0.15, 0.2]), np.array([0.55, 0.78, 0.82, 0.7])
    powers = station("p").weight * flows * (80 - 800 * flows**2) / shares
    by_power = station("p", power={"shape": "smooth", "points": np.c_[flows, powers].tolist()})
    rows = [[0, 0], *np.c_[flows, 100 * shares].tolist()]
    assert reach(station("p", efficiency={"efficiency": "%", "points": rows})) == pytest.approx(
        reach(by_power)
    )
    with refused("pump_data.efficiency_over_one"):
        station("p", efficiency=80)


def guarded(**keys):
    return line(
        STOP, reservoir("B", 50), device("air_vessel", "A", **keys), duration=60, cavitation=False
    )


def test_a_bladder_starts_with_the_gas_of_boyle_s_law():
    air = guarded(gas_volume=1).site().atmosphere
    bladder = guarded(precharge="20 m", total_volume=8)
    assert reach(bladder) == pytest.approx(reach(guarded(gas_volume=8 * (20 + air) / (50 + air))))


def test_an_empty_bladder_stops_and_fails():
    result = solve(guarded(precharge="45 m", total_volume=2))
    assert "drains" in [finding.code for finding in result.findings]
    assert result.cross_check.agrees
    for run in result.runs:
        given = -np.cumsum(run.outflows[2]) * run.grid.time_step
        assert given.max() == pytest.approx(2 * 5 / 60.35, rel=0.01)
        assert run.nodes["A"].min_head < 20


def test_a_bladder_is_sized_by_its_shell():
    case = edit(guarded(precharge="20 m", total_volume=8), "limits.min_pressure", "35 m")
    sizing = find_size(
        SearchRange.of(design_parameter(case, "air_vessel A.total_volume"), 1, 9), Bounds.of(case)
    )
    assert sizing.total_volume == sizing.answer.value
    assert sizing.result.extremes.min_pressure.head == pytest.approx(35, abs=0.1)


def test_a_throat_s_diameter_gives_the_loss_of_an_orifice():
    loss = 1 / (2 * GRAVITY * (0.61 * math.pi * 0.1**2 / 4) ** 2)
    assert reach(guarded(gas_volume=2, inflow_diameter="100 mm")) == pytest.approx(
        reach(guarded(gas_volume=2, inflow_loss=loss))
    )


def test_a_feed_tank_gives_what_a_rigid_column_takes_to_stop():
    """Against 5 m, that is L Q² / 2 g A ΔH."""
    tank = device("feed_tank", "A", level=45, area=500)
    result = simulate(line(STOP, reservoir("B", 50), tank, duration=30))
    for run in result.runs:
        assert run.devices["feed_tank A"]["water_fed"] == pytest.approx(
            1000 * 0.01 / (2 * GRAVITY * AREA * 5), rel=0.01
        )
        assert run.nodes["A"].min_head == pytest.approx(45, abs=0.01)
        assert run.outflows[2].max() == 0


def test_a_small_feed_tank_drains():
    case = line(
        STOP,
        reservoir("B", 8),
        device("feed_tank", "A", level=2, area=0.1, outflow_loss=50),
        duration=20,
    )
    result = solve(case)
    assert "drains" in [finding.code for finding in result.findings]
    assert result.cross_check.agrees


def reduced(*outlet, duration=10, **keys):
    own = {"set_pressure": 40, "rated_flow": 0.2, "rated_head": 3, "stroke_time": 10} | keys
    pipes = pipe(friction_factor=0.02), pipe("C", "D", friction_factor=0.02)
    return line(
        *pipes, reservoir(), device("reducing_valve", "BC", **own), *outlet, duration=duration
    )


@pytest.mark.parametrize(
    ("outlet", "head"),
    [
        (valve("D", rated_head=40), 40),
        (device("flow", "D", flow=0.1), 40),
        (reservoir("D", 30), 40),
        (reservoir("D", 55), 55),
        (valve("D", 0), 40),
    ],
    ids=["valve", "demand", "tank", "shut by a tank", "dead end"],
)
def test_a_reducing_valve_holds_its_pressure_and_the_line_rests(outlet, head):
    result = simulate(reduced(outlet))
    assert result.steady.nodes["C"].head == pytest.approx(head, abs=1e-5)
    assert max(run.surge for run in result.runs) < 1e-4


def test_a_reducing_valve_set_too_high_stands_wide_open():
    result = simulate(reduced(device("flow", "D", flow=0.2), set_pressure=120))
    assert result.steady.heads[1] - result.steady.heads[2] == pytest.approx(3)


def test_a_reducing_valve_follows_the_demand_no_faster_than_its_stroke():
    result = simulate(
        reduced(
            valve("D", [[0, 1], [2, 0.6]], rated_head=40, rated_flow=0.2),
            duration=200,
            stroke_time=60,
        )
    )
    assert result.cross_check.agrees
    for run in result.runs:
        assert np.abs(np.diff(run.device_states[1]) / np.diff(run.times)).max() == pytest.approx(
            1 / 60
        )
        assert run.head("C")[-1] == pytest.approx(40, abs=0.3)


@pytest.mark.parametrize("backwards", [False, True])
def test_the_modes_tell_how_a_reducing_valve_hunts(backwards):
    case = reduced(device("flow", "D", flow=0.1), duration=200, stroke_time=6)
    if backwards:
        case = line(
            pipe("D", "C", friction_factor=0.02),
            pipe("B", "A", friction_factor=0.02),
            *case.draft.get(("device",)),
            duration=200,
        )
        case = edit(case, "flow D.flow", -0.1)
    result = solve(edit(edit(case, "reducing_valve BC.band", 80), "run.disturbance", 0.001), "moc")
    swing = np.abs(result.moc.heads - result.steady.heads[:, None]).max(axis=0)
    early, late = (part.max() for part in np.array_split(swing, 4)[2:])
    assert point_stability(result.steady).growth_rate == pytest.approx(
        math.log(late / early) / 50, abs=0.003
    )


def reversing(**keys):
    """The column slows evenly under 10 m, and turns after L V / g ΔH."""
    supply = reservoir("A", [[0, 100], [2, 90]])
    pipes = pipe(length=50, wave_speed=1000, friction_factor=0.002), pipe("C", "D", length=50)
    ends = supply, reservoir("D", 100 - 0.2 / (2 * GRAVITY) * 9)
    return simulate(line(*pipes, *ends, device("check_valve", "BC", **keys), cavitation=False))


def test_a_maker_s_curve_gives_the_reverse_velocity_of_the_deceleration():
    result = reversing(closing_curve={"points": [[0.5, 0.1], [2, 0.4]]})
    for run in result.runs:
        assert run.outflows[2].max() / AREA == pytest.approx(0.2 * GRAVITY * 9.9 / 100, rel=0.03)


def test_a_timed_check_valve_passes_reverse_flow_for_that_long():
    result = reversing(closing_time=0.8)
    assert result.cross_check.agrees
    for run in result.runs:
        turns, shuts, *_ = run.times[1:][np.diff(run.outflows[2] > 0)]
        assert shuts - turns == pytest.approx(0.8, abs=0.01)
        assert 0.6 < run.outflows[2].max() / AREA < 0.8 * GRAVITY * 10 / 100


def test_an_air_valve_s_curve_of_an_orifice_is_that_orifice():
    """At 0.1 bar a 50 mm orifice of Cd 0.6 passes 0.143 m³/s of free air, by the nozzle formula."""
    ratio = 1 - 1e4 / 101_325
    flow = (
        0.6
        * math.pi
        * 0.025**2
        * math.sqrt(7 * 287.05 * 293.15 * (ratio ** (10 / 7) - ratio ** (12 / 7)))
    )

    def vented(**keys):
        air = device("air_valve", "A", outflow_diameter="5 mm", **keys)
        return simulate(line(STOP, reservoir("B", 5), air, duration=15))

    curve = {"pressure": "bar", "flow": "m3/s", "points": [[0, 0], [-0.1, -flow]]}
    for charted, plain in zip(
        vented(inflow_curve=curve).runs, vented(inflow_diameter=0.05).runs, strict=True
    ):
        assert charted.extremes[0, 2] == pytest.approx(plain.extremes[0, 2], rel=1e-3)
        assert charted.device_states[2].max() == pytest.approx(
            plain.device_states[2].max(), rel=1e-3
        )


def test_a_stroke_in_degrees_is_its_share_of_a_quarter_turn():
    case = job("faults/valve-degrees")
    rows = [[a / 90, cv] for a, cv in case.draft.get(("device", 1, "characteristic", "points"))]
    long = edit(case, "v.characteristic", {"coefficient": "Cv", "points": rows})
    short = edit(case, "v.opening", {"unit": "deg", "points": [[0, 90], [5, 0]]})
    assert reach(short) == pytest.approx(reach(long))


SUMMIT = job("faults/refused-start-summit-air-valve")


def test_a_summit_above_the_outfall_starts_with_its_falling_leg_drained():
    result = solve(edit(SUMMIT, "p0.speed", 0))
    assert result.steady.nodes["B"].head == pytest.approx(50)
    assert result.extremes.min_pressure.head == pytest.approx(0, abs=1e-4)
    for run in result.runs:
        assert run.surge < 1e-4
        assert run.device_states[2] == pytest.approx(3 / 5 * 800 * math.pi * 0.15**2)


def test_a_pump_starts_against_that_summit_and_drives_the_air_out():
    case = edit(edit(SUMMIT, "avB.outflow_diameter", 0.05), "run.duration", 1500)
    result = solve(edit(case, "tank.head", 49))
    assert result.cross_check.agrees
    full = solve(edit(edit(case, "tank.head", 49), "p0.speed", 1), "moc").steady
    for run in result.runs:
        assert run.device_states[2][-1] == 0
        assert run.flows[1, 1, -1] == pytest.approx(full.flow, rel=0.01)


def test_a_pump_that_runs_over_such_a_summit_lifts_only_to_it():
    running = edit(edit(SUMMIT, "p0.speed", 1), "C.elevation", 20)
    result = simulate(edit(running, "tank.head", 25))
    assert result.steady.nodes["B"].head == pytest.approx(50)
    assert max(run.surge for run in result.runs) < 1e-3
