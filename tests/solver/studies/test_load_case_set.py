"""The load cases: which a line gets, what each does, and that they follow the base."""

import pytest
from lines import device, example, job, line, pipe, pump, reservoir, valve, with_devices
from said import refused

from bergeron.solver import edit, loads
from bergeron.solver.case.renaming import renamed, without_device
from bergeron.solver.case.scenarios import in_scenario, without_stale_keys
from bergeron.solver.case.validation import validate
from bergeron.solver.case.writing import dumps
from bergeron.solver.solving import Plan, solve, steady_state
from bergeron.solver.studies.load_case_set import missing_load_cases, with_load_cases

ANSWERS = {"low_level": "0.5 m", "high_level": "3.5 m", "aged_roughness": "1.5 mm"}
ANSWERS |= {"stop_time": "20 s", "start_time": "5 s", "restart_delay": "12 s"}
CURVE = [[0, 60], [0.1, 50], [0.2, 20]]
TRIP = {"rated_speed": "1450 rpm", "inertia": 2}


def case_of(whole, event, level=None, aged=False):
    alike = (own for own in whole.scenarios if (own.event, own.aged) == (event, aged))
    return in_scenario(whole, next(own.name for own in alike if level in (None, own.level)))


def test_a_rising_main_gets_each_event_with_the_values_that_were_given():
    whole = with_load_cases(edit(example("rising-main"), "pump.count", 2), ANSWERS)
    assert len(whole.scenarios) == 8
    for level, head in (("low", 0.5), ("high", 3.5)):
        for aged, roughness in ((False, 0.03e-3), (True, 1.5e-3)):
            case = case_of(whole, "power_failure", level, aged)
            assert (case.devices[0].suction_head, case.devices[0].trip.time) == (head, 0)
            assert case.pipes[0].roughness == pytest.approx(roughness)
    stop, start, restart = (case_of(whole, e).devices[0] for e in ("stop", "start", "restart"))
    assert (stop.trip, stop.speed.rows) == (None, ((0, 1), (20, 0)))
    assert (start.trip, start.speed.rows) == (None, ((0, 0), (5, 1)))
    assert (restart.trip.restart, restart.trip.run_up) == (12, 5)
    assert loads(dumps(whole.draft)) == whole


def test_one_of_a_count_trips_as_one_of_separate_pumps_does():
    keys = {"check_valve": True, "closing_velocity": 0.2, "suction_head": 2}
    main = pipe(length=300, friction_factor=0.02), reservoir("B", 40)
    apart = [pump("A", CURVE, **keys, trip=TRIP) | {"name": name} for name in "pqr"]
    cases = line(*main, pump("A", CURVE, **keys, trip=TRIP, count=3)), line(*main, *apart)
    counted, separate = (case_of(with_load_cases(case, ANSWERS), "one_trips") for case in cases)
    pumps = [(d.count, bool(d.trip), d.suction_head) for d in counted.devices if d.pumping]
    assert pumps == [(1, True, 0.5), (2, False, 0.5)]
    one, other = (solve(case, Plan.moc()).extremes for case in (counted, separate))
    assert one.max_head.head == pytest.approx(other.max_head.head, abs=0.05)
    assert one.min_head.head == pytest.approx(other.min_head.head, abs=0.05)


def test_a_sump_may_be_a_reservoir_and_the_delivery_level_stays():
    suction = reservoir("A", 2), pipe(length=20, friction_factor=0.02)
    station = pump("BC", CURVE, check_valve=True), pipe("C", "D"), reservoir("D", 40)
    case = case_of(with_load_cases(line(*suction, *station), ANSWERS), "power_failure", "high")
    assert [d.head.first for d in case.devices if d.holds_head] == [3.5, 40]


@pytest.mark.parametrize(
    "own", [{"friction_factor": 0.015}, {"roughness": 1e-4}, {"hazen_williams": 140}]
)
@pytest.mark.parametrize("given", [{}, {"aged_roughness": "2 mm"}, {"aged_hazen_williams": 100}])
def test_an_aged_pipe_carries_less_however_its_friction_is_given(own, given):
    main = {key: value for key, value in pipe().items() if key != "friction_factor"} | own
    whole = with_load_cases(line(main, reservoir(), valve(rated_flow=0.4)), given)
    new, aged = (steady_state(case_of(whole, "closure", "low", age)) for age in (False, True))
    assert aged.flows[0] < 0.999 * new.flows[0]


def test_a_gravity_main_keeps_its_own_closure_and_never_loses_it():
    law = [[0, 1], [2, 0.2], [9, 0]]
    whole = with_load_cases(line(reservoir(), valve(opening=law)), {"high_level": 104})
    assert [own.event for own in whole.scenarios] == ["closure", "closure", "start"]
    supply, gate = case_of(whole, "closure", "high").devices
    assert (supply.head.first, gate.opening.rows) == (104, tuple(map(tuple, law)))
    left_open = edit(whole, "valve B.opening", 1)
    assert case_of(left_open, "closure").devices[1].opening.rows == ((0, 1), (20, 0))


def test_they_follow_the_base_and_are_not_made_twice():
    whole = with_load_cases(job("design/trunk-one-of-three"), {})
    whole = edit(edit(whole, "pump 1.trip.inertia", 99), "pump 1.name", "lead")
    for event in ("power_failure", "restart"):
        assert [d.trip.inertia for d in case_of(whole, event).devices if d.pumping] == [99] * 3
    again = with_load_cases(whole, ANSWERS)
    assert again.scenarios == whole.scenarios
    assert case_of(again, "stop").devices[0].speed.rows[-1] == (20, 0)


def test_a_protection_s_comparison_comes_and_goes_with_it():
    whole = with_load_cases(example("rising-main"), {})
    whole = with_devices(whole, device("air_vessel", "A", gas_volume=2) | {"name": "vessel"})
    (table,) = missing_load_cases(whole)
    assert (table["without"], table["design"]) == (["vessel"], False)
    draft = renamed(with_load_cases(whole, {}).draft, ("device", 2), "V1")
    assert validate(draft).scenarios[-1].name == table["name"].replace("vessel", "V1")
    assert validate(without_stale_keys(without_device(draft, 2))).scenarios == whole.scenarios


def test_none_is_unsure_in_a_case_whose_own_run_is_short():
    tables = pipe(length=300, friction_factor=0.02), reservoir("B", 40)
    station = pump("A", CURVE, check_valve=True, suction_head=2, count=2, trip=TRIP)
    whole = with_load_cases(line(*tables, station, duration=3), ANSWERS)
    for event in ("stop", "start", "one_trips", "restart"):
        findings = solve(case_of(whole, event), Plan.full("moc")).findings
        assert not [finding.code for finding in findings if finding.severity == "unsure"]


@pytest.mark.parametrize(
    ("answers", "reason"),
    [
        ({"low_level": 3, "high_level": 1}, "load_case.levels_upside_down"),
        ({"aged_roughness": "0.01 mm"}, "load_case.aged_is_smoother"),
        ({"aged_roughness": 1.5}, "pipe_table.too_rough"),
        ({"stop_time": 0}, "value.not_positive"),
    ],
)
def test_an_answer_that_cannot_be_is_refused(answers, reason):
    with refused(reason):
        with_load_cases(example("rising-main"), answers)
