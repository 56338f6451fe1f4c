"""A specification gives each figure at its worst, and on the safe side."""

import math
from functools import cache

import pytest
from lines import device, line, pipe, pump, reservoir, valve

from bergeron.graphics.text import specification
from bergeron.graphics.text.prose import Number
from bergeron.graphics.view.scales import Scales
from bergeron.solver import edit
from bergeron.solver.case.validation import validate
from bergeron.solver.studies.design_check import check_design, solve_scenarios

CURVE = [[0, 60], [0.1, 50], [0.2, 20]]
TRIP = {"time": 0, "rated_speed": "1480 rpm", "inertia": 0.3}


def station(*protection, **changes):
    machine = pump("A", CURVE, trip=TRIP | changes, check_valve=True, count=2)
    return line(pipe(friction_factor=0.02), machine, *protection, reservoir("B", 40))


def figures(study, what):
    items = study.to_dict()["specification"]["items"]
    return next(item["figures"] for item in items if item["what"] == what)


@cache
def with_vessel():
    case = edit(station(device("air_vessel", "A", gas_volume=4)), "limits.max_pressure", 60)
    scenarios = [
        {"name": "high sump", "set": {"pump A.suction_head": 8}},
        {"name": "higher", "design": False, "set": {"pump A.suction_head": 20}},
    ]
    return solve_scenarios(validate(case.draft.set(("scenario",), scenarios)))


def test_a_vessel_is_specified_by_the_design_scenario_that_asks_most():
    study = with_vessel()
    vessel, result = figures(study, "air_vessel"), study.results["high sump"]
    gas = max(run.devices["air_vessel A"]["max_gas_volume"] for run in result.runs)
    assert vessel["needed_volume"]["scenario"] == "high sump"
    assert vessel["needed_volume"]["value"] == pytest.approx(gas / 0.8)
    assert vessel["min_fill"]["value"] == pytest.approx(0.2)
    peak = (8 + 60) * result.case.weight  # the pumps against a shut line give more than the surge
    assert vessel["test_pressure"]["value"] == pytest.approx(1.43 * 1.1 * peak)
    # The vessel takes over the whole flow, of which each pump's valve passed half.
    one = figures(study, "check_valve")["peak_flow"]["value"]
    assert vessel["peak_outflow"]["value"] == pytest.approx(2 * one, rel=0.03)


@pytest.mark.parametrize("system", ["SI", "US"])
def test_it_is_rounded_to_the_safe_side_in_the_unit_shown(system):
    study = with_vessel()
    scales = Scales.of_case(validate(study.case.draft.set(("figure", "units"), system)))
    for item in study.specification.items:
        _, (_, *rows), *_ = specification.item_blocks(item, scales)
        for each, (_, cell, _) in zip(item.stipulations, rows, strict=True):
            assert isinstance(cell, Number)
            printed = cell.scale.si(float(str(cell).split()[0]))
            assert each.value.side * (printed - each.value.value) >= -1e-6
            assert printed == pytest.approx(each.value.value, rel=0.02, abs=0.1)


def test_a_design_that_fails_says_so_at_the_head():
    study = with_vessel()
    assert study.to_dict()["specification"]["passes"] is False
    head, *_ = specification.blocks(study.specification, Scales.of_case(study.case))
    assert head.colour == "danger"


def test_an_air_valves_intake_is_that_of_its_orifice_at_the_suction():
    vent = device("air_valve", "B", inflow_diameter=0.05, outflow_diameter=0.005)
    summit = {"name": "B", "elevation": 30}
    case = line(
        pipe(friction_factor=0.02),
        pipe("B", "C"),
        reservoir("A", [[0, 45], [1, 20]]),
        vent,
        reservoir("C", 40),
    )
    case = validate(case.draft.set(("node",), [summit]).set(("run", "duration"), 10))
    found = figures(solve_scenarios(case), "air_valve")
    speed = math.sqrt(-2 * found["min_pressure"]["value"] / 1.204)
    assert found["air_inflow"]["value"] == pytest.approx(
        0.6 * math.pi / 4 * 0.05**2 * speed, rel=0.05
    )


def test_a_closing_law_counts_from_its_start_and_gives_its_quickest_stroke():
    gate = valve(opening=[[0, 1], [2, 1], [6, 0.2], [16, 0]])
    study = solve_scenarios(line(reservoir(), gate, duration=20))
    assert study.specification.items[0].law == ((0, 1), (4, 0.2), (14, 0))
    assert figures(study, "closing_law")["quickest_stroke"]["value"] == pytest.approx(5)


def test_a_tank_a_relief_valve_and_a_flywheel_are_specified():
    tank = device("feed_tank", "A", level=35, area=4)
    relief = device("relief_valve", "A", set_head=60, full_head=66, rated_flow=0.1)
    study = solve_scenarios(edit(station(tank, relief, inertia=6), "run.duration", 30))
    fed = figures(study, "feed_tank")
    assert fed["water_fed"]["value"] == pytest.approx(4 * (35 - fed["min_level"]["value"]))
    assert figures(study, "relief_valve")["set_pressure"]["value"] == 60 * study.case.weight
    assert 3 < figures(study, "rotating_parts")["flywheel"]["value"] < 6


def test_ranges_that_bind_govern_it():
    case = line(reservoir(), valve(opening=[[0, 1], [0.1, 0]]), duration=3)
    ranges = {"range": {"reservoir A.head": [100, 120]}, "usual": False}
    entered = figures(solve_scenarios(case), "closing_law")["peak_flow"]
    within = figures(
        check_design(validate(case.draft.set(("uncertainty",), ranges))), "closing_law"
    )
    assert within["peak_flow"]["value"] == pytest.approx(
        entered["value"] * math.sqrt(1.2), rel=0.01
    )
    assert (bool(entered["condition"]), bool(within["peak_flow"]["condition"])) == (False, True)
