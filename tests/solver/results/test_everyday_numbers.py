"""What both engines share, and so could get wrong together. The values come from a separate MOC."""

import numpy as np
import pytest
from lines import job, run_only, shared_data

from bergeron.solver import edit, solve
from bergeron.solver.case.validation import validate
from bergeron.solver.studies.design_parameters import design_parameter
from bergeron.solver.studies.find_size import find_size
from bergeron.solver.studies.search_range import SearchRange
from bergeron.solver.studies.sizing_bounds import Bounds, Limit


def extremes(case):
    """The highest and the lowest head of each engine."""
    runs = run_only(case).runs
    assert not any(run.stopped for run in runs)
    return np.array([(run.extremes[:, 0].max(), run.extremes[:, 2].min()) for run in runs])


@pytest.mark.parametrize(
    ("name", "highest", "lowest", "surge"),
    [
        ("inline-valve-wrong-area", 206.6, 40.1, 106),
        ("barrel-is-31.5-gal", 604.7, 195.3, 204),
        ("mH2O-with-diesel", 47.6, 47.6, 5),
        ("stopped-pump-has-no-loss", None, -1.0, 36),
        ("trip-without-check-valve", 85.7, None, 55),
        ("parallel-pumps-closing-velocity", 231.4, None, 109),
        ("laminar-line-pack", 327.6, None, 282),
    ],
)
def test_both_engines_are_within_a_hundredth_of_the_surge(name, highest, lowest, surge):
    for found, expected in zip(extremes(job(f"faults/{name}")).T, (highest, lowest), strict=True):
        assert expected is None or found == pytest.approx(expected, abs=0.01 * surge)


def test_a_valve_that_shuts_high_above_the_datum_does_not_stop_the_moc():
    case = job("faults/moc-stops-above-datum")
    assert run_only(case).moc.times[-1] == pytest.approx(99, abs=0.1)


def test_a_pump_that_is_slowed_to_rest_resists_the_backflow():
    for run in run_only(job("faults/stop-no-check")).runs:
        assert run.flow("main", "A")[-1] == pytest.approx(-0.101, rel=0.02)


def test_so_does_one_with_a_quadratic_curve():
    """39 m are lost in the pipe, and in a radial pump at rest: 0.69 of its rated head and flow."""
    result = run_only(edit(job("faults/stop-no-check"), "pump.curve.shape", "quadratic"))
    flow, head, _ = result.case.devices[0].rotor().rated
    pipe = 0.02 * 800 / 0.3 / (2 * 9.81 * (np.pi * 0.15**2) ** 2)
    for run in result.runs:
        expected = -((39 / (pipe + 0.69 * head / flow**2)) ** 0.5)
        assert run.flow("main", "A")[-1] == pytest.approx(expected, rel=0.02)


def test_a_trip_by_the_tested_pumps_own_table():
    rows = np.loadtxt(shared_data("suter-radial.csv"), delimiter=",", skiprows=1)[:, 2:]
    table = {"angle": "deg", "points": rows.tolist(), "rated_flow": 0.5}
    case = edit(job("faults/trip-without-check-valve"), "pump.quadrants", table)
    assert extremes(case)[:, 0] == pytest.approx(85.7, abs=0.55)


def test_a_check_valve_that_barely_opens_does_not_slam_in_full():
    case = job("faults/check-valve-slams-for-ever")
    assert extremes(edit(case, "run.duration", 10))[:, 0] == pytest.approx(181.3, abs=0.88)
    assert extremes(edit(case, "run.duration", 300)).max() < 186


def test_slams_beside_a_vessel_do_not_build_up():
    case = job("faults/slam-repeats")
    first = extremes(edit(case, "run.duration", 2)).max()
    assert extremes(edit(case, "run.duration", 300)).max() < 1.02 * first


def test_a_one_way_tank_without_a_level_says_so_and_one_fed_at_its_level_does_not():
    case = job("faults/one-way-tank-starts-at-line-head")
    said = solve(case).findings[0].message
    assert (said.id, said["device"]) == ("plausibility.level_behind_valve", "feed")
    level = {"name": "feed", "kind": "reservoir", "at": "T", "head": 34}
    fed = validate(case.draft.set(("device", 3), level))
    assert extremes(fed)[:, 1] == pytest.approx(13.1, abs=0.5)
    assert not any(own.message.id.startswith("plausibility.level") for own in solve(fed).findings)


def test_eight_branches_draw_what_the_reservoir_gives():
    steady = run_only(job("faults/eight-branches")).steady
    assert steady.flows[0] == pytest.approx(steady.outflows[1:].sum())


def test_a_closure_high_above_the_datum_is_sized_as_at_the_datum():
    case = job("faults/moc-stops-above-datum")
    span = SearchRange.of(design_parameter(case, "v.closing_time"), 30, 60)
    assert find_size(span, Bounds(Limit(260))).answer.value == pytest.approx(41.5, rel=0.01)
