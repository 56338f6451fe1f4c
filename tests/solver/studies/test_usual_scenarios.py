import pytest
from lines import example, job

from bergeron.solver import edit
from bergeron.solver.case.scenarios import in_scenario
from bergeron.solver.case.validation import validate
from bergeron.solver.solving import Plan, solve
from bergeron.solver.studies.usual_scenarios import usual_scenarios


def with_the_usual(case):
    return validate(case.draft.set(("scenario",), usual_scenarios(case)))


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (lambda: job("design/trunk-vessel"), {"Without vessel", "Pump start", "Light rotor"}),
        (lambda: job("faults/parallel-pumps-closing-velocity"), {"One pump"}),
        (lambda: example("pump-and-nozzle"), {"Power failure", "Slow wave"}),
        (lambda: example("humped-pump"), {"Fast wave"}),
        (lambda: example("surge-tank"), {"Rough pipe"}),
    ],
)
def test_each_differs_from_the_base_and_has_a_steady_state(case, expected):
    whole = with_the_usual(case())
    assert expected <= {own.name for own in whole.scenarios}
    for own in whole.scenarios:
        assert solve(in_scenario(whole, own.name), Plan.steady()).case.physics != whole.physics
    assert not usual_scenarios(whole)


def pumps_in(case, scenario):
    devices = in_scenario(with_the_usual(case), scenario).devices
    return [device.pumping for device in devices if device.pumping]


@pytest.mark.parametrize("trip", [None, {"rated_speed": "1450 rpm"}])
@pytest.mark.parametrize(("speed", "running"), [([[0, 0], [5, 0.9]], 0.9), (0, 1)])
def test_the_power_fails_on_a_pump_that_is_running(trip, speed, running):
    case = edit(edit(example("rising-main"), "pump.trip", trip), "pump.speed", speed)
    (pump,) = pumps_in(case, "Power failure")
    assert (pump.trip.time, pump.speed.rows) == (0, ((0, running),))
    (pump,) = pumps_in(case, "Pump start")
    assert (pump.trip, pump.speed.rows) == (None, ((0, 0), (2, running)))


def test_a_start_stays_one_when_the_case_gets_a_trip_afterwards():
    whole = with_the_usual(edit(example("rising-main"), "pump.trip", None))
    tripping = edit(whole, "pump.trip", {"rated_speed": "1450 rpm"})
    assert in_scenario(tripping, "Pump start").devices[0].trip is None


def test_a_standby_pump_neither_starts_nor_trips():
    draft = edit(example("rising-main"), "pump.trip", None).draft
    standby = draft.get(("device", 0)) | {"name": "standby", "speed": 0}
    case = validate(draft.append("device", standby))
    assert [pump.trip_time for pump in pumps_in(case, "Power failure")] == [0, None]
    assert [pump.speed.values[-1] for pump in pumps_in(case, "Pump start")] == [1, 0]
