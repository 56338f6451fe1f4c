"""A pass needs a line that is shown to be done, however slowly it gets there."""

import pytest
import tomlkit
from lines import device, job, line, pipe, pump, reservoir, run_only, valve
from random_designs import design
from said import part

from bergeron.solver import edit, loads, solve
from bergeron.solver.results.envelope import envelopes
from bergeron.solver.solving.duration_check import needed_duration
from bergeron.solver.solving.look_ahead import LookAhead
from bergeron.solver.studies.design_parameters import design_parameter
from bergeron.solver.studies.find_size import find_size
from bergeron.solver.studies.search_range import SearchRange
from bergeron.solver.studies.sizing_bounds import Bounds

ROUGH = pipe(friction_factor=0.02)


def codes(result):
    return [finding.code for finding in result.findings]


@pytest.mark.parametrize(
    ("name", "peak"), [("pump-valve-shuts-after-the-run", 182.7), ("late-slam", 126.8)]
)
def test_a_run_waits_for_a_check_valve_that_shuts_late(name, peak):
    result = solve(job(f"passes/{name}"))
    reached = max(each.max_pressure_head for each in envelopes(result.case, result.runs))
    assert reached == pytest.approx(peak, abs=0.2)
    assert codes(result)[0] == "over_pressure"
    assert "too_short" not in codes(result)


def test_a_valve_that_is_drawn_open_again_is_followed_through_its_later_slams():
    """A separate computation gives 218.2 m for the first. The line then works as a ram."""
    result = solve(job("passes/valve-shuts-after-the-run"))
    for run in result.runs:
        assert run.head("A")[run.times < 60].max() == pytest.approx(218.2, abs=0.6)
    longer = run_only(edit(result.case, "run.duration", 5 * result.duration))
    assert result.extremes.max_pressure.head > longer.extremes.max_pressure.head - 1.2
    assert codes(result) == ["over_pressure", "slam", "chatter"]


def test_a_given_duration_that_ends_before_the_valve_shuts_is_unsure():
    assert codes(solve(edit(job("passes/late-slam"), "run.duration", 30))) == ["too_short"]


def test_sizing_waits_for_the_valve_too():
    case = job("passes/pump-valve-shuts-after-the-run")
    span = SearchRange.of(design_parameter(case, "pump.closing_time"), 28, 40)
    assert find_size(span, Bounds.of(case)).answer.value == pytest.approx(30.9, abs=0.1)


def test_a_check_valve_that_never_gets_its_closing_velocity_is_unsure():
    """Under 0.5 m the flow turns to 1.17 m/s, and no further."""
    case = edit(job("passes/late-slam"), "s.head", [[0, 102], [2, 99.5]])
    result = solve(edit(case, "cv.closing_velocity", 1.3))
    assert codes(result) == ["too_short"]
    assert part(result.findings[0], "duration.shuts")["subject"]["name"] == "cv"


def test_a_vessel_that_leaks_away_for_an_hour_fails():
    """0.3 L/s empties its 1 m³ of water long after every wave has died."""
    trip = {"time": 0, "inertia": 1, "rated_speed": "1480 rpm"}
    case = line(
        ROUGH,
        pump("A", [[0, 80], [0.05, 70]], check_valve=True, trip=trip),
        device("air_vessel", "A", gas_volume=2, total_volume=3),
        device("flow", "B", flow=0.0003),
    )
    result = solve(edit(case, "run.duration", None))
    drains = next(finding for finding in result.findings if finding.code == "drains")
    assert drains.spot.time > 1 / 0.0003
    assert solve(edit(case, "run.duration", 60)).verdict == "unsure"


def test_a_tank_that_fills_for_ever_never_passes():
    inflow = device("flow", "A", flow=0.01)
    outlet = valve("B", [[0, 1], [5, 0]], rated_flow=0.01, rated_head=20)
    case = line(ROUGH, inflow, outlet, device("surge_tank", "B", area=50))
    assert solve(edit(case, "run.duration", None)).verdict == "unsure"


@pytest.mark.parametrize("friction", [0, 0.02])
def test_a_swing_that_only_repeats_or_dies_is_done_and_keeps_its_run_short(friction):
    case = line(pipe(friction_factor=friction), reservoir(), valve(opening=[[0, 1], [1, 0]]))
    result = solve(edit(case, "run.duration", None))
    assert (result.verdict, result.duration) == ("pass", 9)  # the closure, and two periods of 4 s
    assert result.to_dict()["followed_until"] >= 4 * 9


def test_the_construction_alone_looks_ahead_by_itself():
    result = solve(job("passes/late-slam"), "construction")
    assert result.extremes.max_pressure.head == pytest.approx(126.8, abs=0.3)


def test_a_leak_is_not_hidden_under_a_swing():
    """5 mL/s lowers 1 km of pipe by q a² / g A L, which is 9 m in an hour."""
    shut = device("valve", "SA", rated_flow=0.1, rated_head=1, opening=[[0, 1], [3, 0]])
    ends = reservoir("S"), shut, valve("B", [[0, 1], [1, 0]]), device("flow", "B", flow=5e-6)
    assert solve(line(ROUGH, *ends)).verdict == "unsure"
    assert solve(line(ROUGH, *ends[:-1])).verdict == "pass"


def test_a_caution_that_comes_after_a_given_duration_is_told():
    """A flywheel keeps the pump delivering until after 64 s. Its valve then slams at the vessel."""
    curve = [[0, 80], [0.04, 74], [0.08, 60], [0.12, 36]]
    trip = {"time": 0, "inertia": 100, "rated_speed": "1480 rpm"}
    station = (
        pump("A", curve, "smooth", check_valve=True, closing_velocity=0.6, trip=trip),
        device("air_vessel", "A", gas_volume=10, total_volume=40),
    )
    main = pipe(length=1500, diameter=0.3, friction_factor=0.02)
    result = solve(line(main, *station, reservoir("B", 38), duration=64))
    late = [f for f in result.findings if f.message.id == "duration.later"]
    assert [(finding.code, finding.device) for finding in late] == [("assumed", "pump A")]


def test_a_free_bar_may_gather_speed_for_ever():
    bar = {"name": "rod", "from": "A", "to": "B", "length": 5, "area": 1e-4}
    ends = [device("force", "A", force=[[0, 0], [1e-4, 1000]]), device("free", "B")]
    data = {"format": 1, "medium": "bar", "device": ends}
    data["section"] = [bar | {"modulus": 2e11, "density": 7850}]
    assert solve(loads(tomlkit.dumps(data))).verdict == "pass"


def test_in_a_network_a_coarse_look_ahead_does_not_date_the_extremes_of_single_nodes():
    """Its grid alone moves them, and a longer run of a large network would be a coarser one."""

    def needed(ends):
        pipes = [pipe("B", end, friction_factor=0.02) for end in ends]
        valves = [valve(end, [[0, 1], [5, 0.5]], rated_flow=0.02) for end in ends]
        result = solve(edit(line(ROUGH, *pipes, reservoir(), *valves), "run.duration", None), "moc")
        return needed_duration(result, LookAhead(result, last_extreme=2 * result.duration))

    assert needed("CD") > 0
    assert needed("CDEFGHIJ") == 0


def test_a_trickle_of_air_is_not_hidden_by_a_quicker_drift_that_has_died():
    """A leg fills in half an hour, but its last air takes four hours to pass a small orifice."""
    result = solve(edit(design(689), "run.duration", 4640), "moc")
    assert codes(result)[0] == "too_short"
