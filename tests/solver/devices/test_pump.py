"""Pump trips and starts."""

import math

import numpy as np
import pytest
from histories import simulate
from lines import AREA, GRAVITY, example, line, pipe, pump, reservoir, shared_data
from said import ids, refused

from bergeron.solver import edit, solve
from bergeron.solver.readers import SUTER, interpret, read_sheets
from bergeron.solver.schema.pump_quadrants import typical_pump

TRIP = example("pump-trip")
FREE = edit(edit(TRIP, "pump.check_valve", False), "run.duration", 90)


def table():
    imported = interpret(read_sheets(shared_data("suter-radial.csv")), SUTER).imported()
    return {"angle": imported.units[0], "points": imported.numbers.tolist()}


def test_against_a_shut_valve_the_speed_falls_as_a_hyperbola():
    case = edit(
        edit(edit(TRIP, "basin.head", 400), "pump.trip.time", 1.5),
        "pump.power.points",
        [[0, 190], [300, 420]],
    )
    run_down = 20 * (1480 * math.pi / 30) ** 2 / 190e3
    for run in simulate(case).runs:
        expected = 1 / (1 + (run.times - 1.5).clip(0) / run_down)
        assert run.record(0).readings == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize(
    ("family", "rms", "most"),
    [
        ("radial", (0.007, 0.014), (0.03, 0.08)),
        ("mixed", (0.037, 0.034), (0.14, 0.14)),
        ("axial", (0.022, 0.028), (0.07, 0.08)),
    ],
)
def test_each_typical_pump_is_as_near_its_table_as_the_manual_says(family, rms, most):
    rows = np.genfromtxt(shared_data(f"suter-{family}.csv"), delimiter=",", names=True)
    fitted = [typical_pump(family, np.radians(rows["x_deg"]), column) for column in (0, 1)]
    errors = np.abs(fitted - np.array([rows["WH"], rows["WB"]]))
    assert (errors.max(axis=1) <= most).all()
    assert np.sqrt((errors**2).mean(axis=1)) == pytest.approx(rms, abs=1e-3)


@pytest.mark.parametrize(("rpm", "family"), [(1480, "radial"), (12000, "mixed"), (25000, "axial")])
def test_the_family_follows_the_specific_speed_unless_it_is_given(rpm, family):
    """The example's pump is best near 0.2 m³/s and 150 m, so N √Q / H^¾ is about N / 100."""
    case = edit(TRIP, "pump.trip.rated_speed", f"{rpm} rpm")
    assert case.devices[0].rotor().family == family
    assert edit(case, "pump.family", "mixed").devices[0].rotor().family == "mixed"


@pytest.mark.parametrize(("family", "locked"), [("radial", 0.69), ("mixed", 2.18), ("axial", 1.08)])
@pytest.mark.parametrize("shape", ["linear", "smooth", "quadratic"])
def test_a_pump_at_rest_loses_what_its_family_does(family, locked, shape):
    """`locked` is WH of each published table at 90°."""
    points = [[0, 60], [0.05, 55], [0.1, 45], [0.15, 28]]
    result = simulate(line(pump("A", points, shape, speed=0, family=family), reservoir("B", 20)))
    flow, head, _ = result.case.devices[0].rotor().rated
    assert result.steady.flow == pytest.approx(-flow * math.sqrt(20 / head / locked), rel=0.02)
    assert max(run.surge for run in result.runs) < 1e-6


def test_a_table_that_states_its_rated_point_is_scaled_by_it():
    stated = table() | {"rated_flow": "150 L/s", "rated_head": "170 m"}
    case = edit(edit(edit(FREE, "pump.trip", None), "pump.speed", 0), "pump.quadrants", stated)
    steady = simulate(case).steady
    locked = np.interp(np.pi / 2, *np.array(case.devices[0].quadrants.rows).T[:2])
    drop = steady.nodes["A"].head - 10
    assert steady.flow == pytest.approx(-0.15 * math.sqrt(drop / 170 / locked), rel=5e-3)


def test_without_a_check_valve_it_runs_away_backwards_where_the_tables_torque_is_zero():
    rows = np.loadtxt(shared_data("suter-radial.csv"), delimiter=",", skiprows=1)[:20]
    angle = np.interp(0, rows[:, 4], rows[:, 1])
    suter = np.interp(angle, rows[:, 1], rows[:, 3])
    result = solve(edit(FREE, "pump.quadrants", table()))
    flow, head, _ = result.case.devices[0].rotor().rated
    for run in result.runs:
        speed, share = run.record(0).readings[-1], run.flow("main", "A")[-1] / flow
        assert math.pi + math.atan2(share, speed) == pytest.approx(angle, abs=2e-3)
        assert run.head("A")[-1] - 10 == pytest.approx(
            head * suter * (speed**2 + share**2), rel=3e-3
        )
    assert result.cross_check.agrees
    assert result.warnings == []


def test_without_a_table_it_warns_and_stays_near_the_tables_answer():
    analytic, tabulated = solve(FREE), solve(edit(FREE, "pump.quadrants", table()))
    assert any("pump.follows_typical" in ids(finding) for finding in analytic.findings)
    assert analytic.cross_check.agrees
    assert analytic.steady.flow == pytest.approx(solve(TRIP).steady.flow, rel=1e-9)
    assert analytic.moc.nodes["A"][::2] == pytest.approx(
        tabulated.moc.nodes["A"][::2], abs=0.02 * tabulated.moc.surge
    )


def test_a_missing_power_and_inertia_are_estimated_and_marked():
    result = solve(edit(edit(TRIP, "pump.power", None), "pump.trip.inertia", None))
    estimates = [finding.message.id for finding in result.findings if finding.code == "estimate"]
    assert estimates == ["pump.power_estimated", "pump.inertia_estimated"]
    pump_ = result.case.devices[0]
    assert pump_.rotor(result.case.weight).rated[2] == pytest.approx(373e3, rel=0.15)  # the maker's
    assert result.cross_check.agrees


def test_a_pumps_check_valve_slams_at_its_velocity():
    result = simulate(edit(edit(TRIP, "pump.closing_velocity", 0.3), "pump.trip.inertia", 100))
    for run in result.runs:
        assert run.flow("main", "A").min() == pytest.approx(-0.3 * AREA, rel=0.02)
    assert result.cross_check.agrees


def test_a_pump_starts_to_deliver_when_its_shut_off_head_reaches_the_static_head():
    starting = pump(
        "A", [[0, 80], [0.1, 70], [0.2, 40]], "quadratic", check_valve=True, speed=[[0, 0], [10, 1]]
    )
    result = simulate(line(pipe(friction_factor=0.02), starting, reservoir("B", 45), duration=60))
    duty = math.sqrt(35 / (1000 + 0.02 * 2000 / (2 * GRAVITY * AREA**2)))
    for run in result.runs:
        flows = run.flow("AB", "A")
        assert run.times[(flows > 1e-9).argmax()] == pytest.approx(7.5, abs=0.01)
        assert flows[-1] == pytest.approx(duty, rel=1e-3)


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("pump.trip.rated_speed", "25 Hz", "unit.wrong_dimension"),
        ("pump.trip.rated_speed", 1480, "pump.bare_speed"),
        ("pump.trip.inertai", 3, "error.did_you_mean"),
    ],
)
def test_a_doubtful_trip_is_refused(key, value, cause):
    with refused(cause):
        edit(TRIP, key, value)
