"""A check valve's slam is the pressure at closure plus aV/g, whatever stands beside the valve."""

import math

import pytest
from lines import GRAVITY, device, job, line, pipe, pump, reservoir, valve, with_devices

from bergeron.graphics.text.verdict import margins_and_omissions
from bergeron.graphics.view.scales import Scales
from bergeron.solver import edit, solve, solving
from bergeron.solver.case.corners import AS_ENTERED
from bergeron.solver.studies.range_study import CornerResult
from bergeron.solver.studies.site_test_pressure import site_test_pressure

BAR = 1e5 / 9792  # m of water at 20 °C
QUICK = solving.Plan(look_ahead="never")
CURVE = [[0, 60], [0.1, 50], [0.2, 20]]
TRIP = {"time": 0, "rated_speed": "1480 rpm", "inertia": 0.5}


def station(changes, name="slam-hidden-by-vessel"):
    case = edit(job(f"passes/{name}"), "run.duration", 2)
    for key, value in changes.items():
        case = edit(case, key, value)
    return solving.solve(case, QUICK)


def slam_of(result):
    return next((each for each in result.criteria if each.name == "slam"), None)


def said(result):
    return {f.message.id: f.code for f in result.findings if f.message.id.startswith("slam.")}


def test_the_deceleration_is_that_of_a_rigid_column():
    """A level drops to 10 m below the other, 100 m away: dV/dt = g ΔH / L."""
    check = device("check_valve", "AB", loss_coefficient=0)
    pipes = (pipe(a, b, length=50, friction_factor=1e-4) for a, b in ("SA", "BC"))
    source = reservoir("S", [[0, 50.02], [0.4, 40]])
    result = solving.solve(line(*pipes, source, check, reservoir("C", 50), duration=12), QUICK)
    for engine in ("construction", "moc"):
        (figures,) = result.to_dict()[engine]["devices"].values()
        assert figures["deceleration"] == pytest.approx(GRAVITY * 10 / 100, rel=0.02)


def test_a_vessel_on_the_pumps_node_does_not_hide_the_slam():
    hidden, shown = station({}), station({}, "slam-with-header")
    assert hidden.extremes.max_pressure.head < 8 * BAR
    assert shown.extremes.max_pressure.head == pytest.approx(19.7 * BAR, rel=0.02)
    assert slam_of(hidden).status == slam_of(shown).status == "not_met"
    steady, speed = hidden.steady.nodes["A"].head - 8, hidden.case.pipes[0].wave_speed
    assert slam_of(hidden).value.value == pytest.approx(steady + speed / GRAVITY, abs=2)
    assert slam_of(shown).value.value == pytest.approx(shown.extremes.max_pressure.head, rel=0.04)


def test_the_velocity_that_an_ideal_valve_is_said_to_bear_is_the_one_that_passes():
    ideal = station({"pump.closing_velocity": None})
    assert said(ideal) == {"slam.ideal_decides": "assumed"}
    bearable = ideal.to_dict()["check_valves"]["pump"]["bearable_velocity"]
    assert slam_of(station({"pump.closing_velocity": bearable})).excess < 0
    assert slam_of(station({"pump.closing_velocity": 1.05 * bearable})).status == "not_met"


@pytest.mark.parametrize(
    "changes",
    [
        {"main.rating": "40 bar"},
        {"pump.trip.inertia": 15, "run.duration": 5},
        {"uncertainty": {"range": {"pump.closing_velocity": [0, 0.5]}}},
    ],
)
def test_an_ideal_valve_gets_no_caution_where_it_cannot_decide(changes):
    result = station({"pump.closing_velocity": None} | changes)
    assert slam_of(result)
    assert not said(result)


def test_an_ideal_valve_on_a_soft_main_is_told_of_a_metal_header():
    changes = {"pump.closing_velocity": None, "main.wave_speed": 300}
    assert said(station(changes)) == {"slam.ideal_in_metal": "estimate"}
    assert not said(station(changes | {"main.rating": "40 bar"}))


def test_the_test_pressure_covers_a_hidden_slam():
    result = station({"main.code": "EN 805", "main.rating": "25 bar"})
    found = site_test_pressure([CornerResult("base", AS_ENTERED, result)])
    steady, speed = result.steady.nodes["A"].head - 8, result.case.pipes[0].wave_speed
    assert found.head == pytest.approx(steady + speed / GRAVITY + BAR, abs=2)


def test_a_makers_curve_is_read_at_the_deceleration_in_the_valves_own_bore():
    curve = {"points": [[10, 0.1], [100, 1.0]]}
    changes = {"pump.closing_velocity": None, "pump.closing_curve": curve}
    (shared,) = station(changes).check_valves
    (own,) = station(changes | {"pump.bore": 0.2}).check_valves
    narrower = (0.429 - 2 * 0.0081) ** 2 / (2 * 0.2**2)
    assert own.deceleration == pytest.approx(narrower * shared.deceleration, rel=0.03)
    # An engine reads the curve at the end of the step in which the flow turns.
    assert own.worst.velocity == pytest.approx(own.deceleration / 100, rel=0.05)


def test_a_slow_valve_stops_little_dead():
    changes = {"pump.closing_velocity": None, "pump.closing_time": 5, "run.duration": 7}
    (duty,) = station(changes).check_valves
    opening = 0.05 / 5
    through_the_seat = opening / (1 - opening) * math.sqrt(2 * GRAVITY * (duty.worst.pressure - 2))
    assert duty.worst.velocity == pytest.approx(through_the_seat, rel=0.15)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"main.rating": None}, {"slam.not_in_the_pressures": "assumed"}),
        ({"main.rating": "20 bar"}, {"slam.not_in_the_pressures": "estimate"}),
        ({"main.rating": "20 bar", "limits.reserve": "2 bar"}, {"slam.eats_reserve": "marginal"}),
        ({"main.wave_speed": 300}, {"slam.harder_in_metal": "assumed"}),
    ],
)
def test_a_hidden_slam_within_the_limit_is_still_told(changes, expected):
    assert said(station(changes)).items() >= expected.items()


def test_a_valve_that_stays_open_or_is_shut_in_does_not_slam():
    assert not slam_of(station({"pump.trip": None}))
    running = pump("P", CURVE, check_valve=True, closing_velocity=0.5)
    gate = valve("PA", [[0, 1], [2, 0]], rated_head=1)
    assert not slam_of(solving.solve(line(running, gate, reservoir("B", 50), duration=3), QUICK))


def test_a_valve_in_between_does_not_hide_it_either():
    tripped = pump("P", CURVE, trip=TRIP, check_valve=True, closing_velocity=0.5)
    case = line(tripped, valve("PA", rated_head=0.1), reservoir("B", 50), duration=3)
    result = solve(with_devices(case, device("surge_tank", "A", area=5)))
    assert slam_of(result).value.value == pytest.approx(50 + 1000 * 0.5 / GRAVITY, abs=0.5)


def test_the_headline_quotes_the_margin_of_a_slam_that_the_envelopes_do_not_hold():
    result = station({"main.rating": "25 bar"})
    slam, scales = slam_of(result), Scales.of_case(result.case)
    assert slam.unseen_margin["room"].value == pytest.approx(25 * BAR - slam.value.value, abs=0.1)
    assert scales.say(slam.unseen_margin) in margins_and_omissions(result, scales)
