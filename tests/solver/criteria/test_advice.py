"""Advice fits the place and the event, and the design gets better if it is followed."""

from dataclasses import replace

import pytest
from following import followed, remedies
from lines import device, example, job, line, pipe, pump, reservoir, valve
from said import ids

from bergeron.solver import edit
from bergeron.solver.solving import Plan, solve

QUICK = replace(Plan.moc(), effort=0.3)
TRIP = {"time": 0, "rated_speed": "1450 rpm", "inertia": 0.5}
CURVE = [[0, 65], [0.2, 50], [0.3, 30]]
SHUTS = [[0, 1], [0.5, 0]]


def rough(*ends, **keys):
    return pipe(*ends, friction_factor=0.02, **keys)


def limited(case, **limits):
    for key, value in limits.items():
        case = edit(case, f"limits.{key}", value)
    return case


def station():
    """The vessel turns the flow at once, and the late check valve slams on the suction pipe."""
    machine = pump("SD", CURVE, trip=TRIP, check_valve=True, closing_velocity=0.6)
    pipes = rough("W", "S", length=30, diameter=0.4), rough("D", "A", length=30), rough()
    vessel = device("air_vessel", "A", gas_volume=5)
    return line(*pipes, reservoir("W", 2), machine, vessel, reservoir("B", 48), duration=1.5)


def header():
    machine, flap = pump("P", CURVE, trip=TRIP), device("check_valve", "CA")
    vessel = device("air_vessel", "A", gas_volume=5)
    tables = rough("P", "C", length=30), rough(), machine, flap, vessel, reservoir("B", 48)
    return limited(line(*tables, duration=3), min_pressure=5)


def valve_in_the_line(**limits):
    gate = valve("BC", SHUTS, rated_flow=0.1, rated_head=5)
    tables = rough(), rough("C", "D"), reservoir("A", 100), gate, reservoir("D", 94)
    return limited(line(*tables, duration=3), **limits)


def main(*protection, **limits):
    machine = pump("A", CURVE, trip=TRIP, check_valve=True)
    return limited(line(rough(), machine, *protection, reservoir("B", 48), duration=40), **limits)


def vessel(**keys):
    return device("air_vessel", "A", gas_volume=1, **keys)


def air_valve_on_a_summit():
    air = device("air_valve", "B", inflow_diameter=0.01, outflow_diameter=0.005)
    pipes = rough(), rough("B", "C"), {"name": "B", "elevation": 30}
    inlet = device("flow", "A", flow=[[0, 0.1], [2, 0]])
    return limited(line(*pipes, inlet, air, reservoir("C", 60), duration=3.5), min_pressure=-1)


def found(result, code):
    return next(finding for finding in result.findings if finding.code == code)


def names(finding):
    return [remedy.id.removeprefix("advice.") for remedy in remedies(finding)]


def harm(result, code):
    if code == "separation":
        return 0.0 if result.moc.vapour is None else result.moc.vapour.max()
    extremes = result.extremes
    return extremes.max_pressure.head if code == "over_pressure" else -extremes.min_pressure.head


ADVISED = {
    "the suction side": (station, "separation", "quicker_check_valve flywheel suction_pipe"),
    "before the check valve": (header, "under_pressure", "flywheel"),
    "behind a valve": (
        lambda: valve_in_the_line(min_pressure=60),
        "under_pressure",
        "close add_vessel",
    ),
    "before a valve": (
        lambda: valve_in_the_line(max_pressure=130),
        "over_pressure",
        "close add_relief add_vessel",
    ),
    "a summit": (
        lambda: job("design/iron-bare"),
        "separation",
        "add_vessel flywheel add_air_valve",
    ),
    "a small vessel": (
        lambda: main(vessel(), min_pressure=30),
        "under_pressure",
        "enlarge flywheel",
    ),
    "its return swing": (
        lambda: main(vessel(), max_pressure=70),
        "over_pressure",
        "throttle enlarge",
    ),
    "a narrow outlet": (
        lambda: main(vessel(outflow_loss=3000), min_pressure=30),
        "under_pressure",
        "wider_outflow enlarge flywheel",
    ),
    "a small air valve": (air_valve_on_a_summit, "under_pressure", "more_air change add_vessel"),
}


@pytest.mark.parametrize(("case", "code", "wanted"), ADVISED.values(), ids=ADVISED)
def test_each_remedy_makes_the_design_better(case, code, wanted):
    result = solve(case(), QUICK)
    finding = found(result, code)
    assert names(finding) == wanted.split()
    for remedy in remedies(finding):
        assert harm(solve(followed(result, finding, remedy), QUICK), code) < harm(result, code)


def test_a_vessel_is_put_on_the_side_of_the_valve_that_needs_it():
    result = solve(valve_in_the_line(min_pressure=60, max_pressure=130), QUICK)
    nodes = [remedies(found(result, c))[-1]["node"] for c in ("over_pressure", "under_pressure")]
    assert nodes == ["B", "C"]


@pytest.mark.parametrize(
    ("case", "code", "reason"),
    [
        (station, "separation", "suction_side"),
        (header, "under_pressure", "before_check_valve"),
        (lambda: valve_in_the_line(max_pressure=99), "over_pressure", "already_at_rest"),
        (lambda: valve_in_the_line(min_pressure=96), "under_pressure", "already_at_rest"),
        (
            lambda: limited(job("design/iron-bare"), max_pressure=150),
            "over_pressure",
            "after_collapse",
        ),
    ],
)
def test_it_says_why_the_usual_protection_would_not_do(case, code, reason):
    finding = found(solve(case(), QUICK), code)
    assert f"advice.{reason}" in ids(finding)
    assert not {"add_vessel", "enlarge"} & {*names(finding)}


def test_a_pump_against_a_shut_valve_is_not_cured_by_a_slower_closure():
    tables = rough(), pump("A", CURVE), valve("B", [[0, 1], [20, 0]], rated_flow=0.2, rated_head=48)
    finding = found(
        solve(limited(line(*tables, duration=40), max_pressure=60), QUICK), "over_pressure"
    )
    assert names(finding) == ["add_relief", "less_head"]


def test_a_summit_above_the_outfall_needs_air_and_no_vessel():
    pipes = rough(length=100), rough("B", "C", length=300), {"name": "B", "elevation": 45}
    inlet = device("flow", "A", flow=[[0, 0.7], [20, 0]])
    case = limited(line(*pipes, inlet, reservoir("C", 39), duration=25), min_pressure=-3)
    assert names(found(solve(case, QUICK), "under_pressure"))[0] == "add_air_valve"


def test_a_stronger_pipe_is_advised_against_its_rating_and_not_against_the_cases_limit():
    by_limit = solve(valve_in_the_line(max_pressure=130), QUICK)
    by_rating = solve(edit(valve_in_the_line(), "AB.rating", 130), QUICK)
    assert "stronger_pipe" not in names(found(by_limit, "over_pressure"))
    assert names(found(by_rating, "over_pressure"))[-1] == "stronger_pipe"


def test_a_wall_that_buckles_behind_a_valve_gets_no_flywheel():
    case = edit(edit(valve_in_the_line(), "reservoir D.head", 45), "reservoir A.head", 51)
    finding = found(solve(edit(case, "CD.collapse_rating", 2), QUICK), "buckling")
    assert names(finding) == ["thicker_wall", "close", "add_vessel"]


def test_fatigue_names_the_event():
    pvc = rough(material="pvc", wall=0.5 / 16, modulus="4 GPa", rating="30 bar")
    case = line(pvc, reservoir(), valve(opening=SHUTS), events_per_day=500)
    assert names(found(solve(case, QUICK), "fatigue")) == ["thicker_wall", "close", "rarer"]


@pytest.mark.parametrize(("top", "advice"), [(154, "tank.wider_or_taller"), (140, "tank.taller")])
def test_no_width_helps_a_tank_that_overflows_at_rest(top, advice):
    result = solve(edit(example("surge-tank"), "shaft.top", top), QUICK)
    assert advice in ids(found(result, "overflows"))
