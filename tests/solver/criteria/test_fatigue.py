"""The fatigue of PVC, against Folkman's curve by hand."""

import math

import numpy as np
import pytest
from lines import AREA, IMPEDANCE, device, line, pipe, reservoir, run_only
from said import ids, refused

from bergeron.solver import edit, solve
from bergeron.solver.base import silent
from bergeron.solver.case.validation import validate
from bergeron.solver.results.ringing import crossing_samples, heads_inside
from bergeron.solver.studies.design_check import check_design, solve_scenarios
from bergeron.solver.studies.sizing_bounds import Bounds
from bergeron.solver.studies.sizing_trials import try_draft

PVC = {"material": "pvc", "wall": 0.5 / 16, "modulus": "4 GPa", "rating": "30 bar"}  # PVC-O, DR 18
WEIGHT = line(reservoir()).weight
BAR = 1e5 / WEIGHT


def by_hand(head_range, per_day=24, years=50):
    """Miner's sum of one cycle in each event."""
    psi = head_range * WEIGHT / 6894.757 * (18 - 1) / 4
    return per_day * 365.25 * years / 10 ** (17.76 - 4.196 * math.log10(psi))


def ramp(*bars):
    """Ramps that last whole periods of the pipe leave no ringing behind."""
    return [[100 * index, bar * BAR] for index, bar in enumerate(bars)]


def pressurised(*bars, main=PVC, **run):
    """A closed pipe, so short that it follows the reservoir's level."""
    level = reservoir(head=ramp(*bars)) | {"name": "level"}
    return line(pipe(length=100, **main), level, duration=100 * len(bars), **run)


def fatigue(case):
    return {each.name: each for each in solve(case, "moc").criteria}.get("fatigue")


def of_design(case, *scenarios):
    check = solve_scenarios(validate(case.draft.set(("scenario",), list(scenarios))))
    return check, next(own for own, _ in check.design.criteria if own.name == "fatigue")


def event(name, *bars, **keys):
    return {"name": name, "set": {"level.head": ramp(*bars)}, **keys}


@pytest.mark.parametrize("bars", [(0, 12, 0), (12, 0), (0, 12)])
def test_from_0_to_12_bar_24_times_a_day_is_a_sum_of_0_832(bars):
    """An event that does not end where it began must return there before it can recur."""
    found = fatigue(pressurised(*bars, events_per_day=24))
    assert (found.value.value, found.limit.value) == (pytest.approx(0.832, rel=0.005), 0.5)
    assert (found.status, found.findings[0].code) == ("not_met", "fatigue")


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("limits.life", "25 year", 0.416),
        ("limits.fatigue_sum", 1, 0.832),
        ("AB.fatigue_strength", "1270 psi", 0.832 / 2**4.196),  # Folkman's is 635 psi
    ],
)
def test_each_figure_can_be_replaced(key, value, expected):
    found = fatigue(edit(pressurised(1, 13, events_per_day=24), key, value))
    assert (found.status, found.value.value) == ("met", pytest.approx(expected, rel=0.005))


def test_an_exponent_that_no_material_has_is_refused():
    with refused("pipe_table.no_fatigue_exponent"):
        edit(pressurised(1, 2), "AB.fatigue_exponent", 0.24)


def test_a_lesser_cycle_within_a_greater_is_counted_by_rainflow():
    found = fatigue(pressurised(1, 11, 3, 9, 1, events_per_day=24))
    assert found.value.value == pytest.approx(by_hand(10 * BAR) + by_hand(6 * BAR), rel=0.005)


def test_it_is_not_checked_without_a_count_or_a_wall_and_pe_needs_no_check():
    assert fatigue(pressurised(1, 2)).status == "not_checked"
    assert (
        fatigue(pressurised(1, 2, main={"material": "pvc"}, events_per_day=1)).status
        == "not_checked"
    )
    assert fatigue(pressurised(1, 2, main=PVC | {"material": "pe"}, events_per_day=1)) is None


STOP = device("flow", "B", flow=[[0, 0.1], [0, 0]])


@pytest.mark.parametrize("engine", ["moc", "construction"])
def test_the_head_inside_a_pipe_is_that_of_a_node_put_there(engine):
    closing = device("flow", "B", flow=[[0, 0.1], [0.7, 0]])
    whole = run_only(line(pipe(friction_factor=0.03), reservoir(), closing), engine).runs[0]
    parts = (pipe(*ends, length=500, friction_factor=0.03) for ends in ("AC", "CB"))
    cut = run_only(line(*parts, reservoir(), closing), "moc").runs[0]
    lag = crossing_samples(whole, 0)
    (inside,) = heads_inside(whole, 0, [lag // 2])
    expected = np.interp(whole.times[: len(inside)], cut.times, cut.head("C"))
    assert inside == pytest.approx(expected, abs=0.02 * cut.surge)


def test_the_worst_place_may_lie_inside_a_pipe():
    """Two reservoirs hold both ends, and a pulse rings between them."""
    pulse = reservoir(head=[[0, 100], [0.5, 130], [1, 100]])
    main = pipe(friction_factor=0.5, **PVC)
    found = fatigue(line(main, pulse, reservoir("B", 99), events_per_day=24))
    assert found.spot.node is None
    assert found.value.value > 3 * by_hand(30)


@pytest.mark.parametrize("duration", [6, 200])
def test_the_ringing_counts_however_long_the_run_is(duration):
    """Quadratic friction leaves 1/(1 + k t) of a square wave, with k = f V/4D."""
    case = line(pipe(friction_factor=0.02, **PVC), reservoir(), STOP, duration=duration)
    found = fatigue(edit(case, "run.events_per_day", 1))
    rate = 0.02 * (0.1 / AREA) / (4 * 0.5)
    peaks = IMPEDANCE * 0.1 / (1 + rate * 4 * (np.arange(20_000) + 0.5))
    expected = sum(by_hand(2 * peak, 1) for peak in peaks)
    assert (found.value.value, found.spot.node) == (pytest.approx(expected, rel=0.05), "B")


def test_ringing_that_never_dies_is_counted_for_the_run_alone_and_says_so():
    case = line(pipe(**PVC), reservoir(), STOP, duration=19.9, events_per_day=1)
    found = fatigue(case)
    assert found.value.value == pytest.approx(5 * by_hand(2 * IMPEDANCE * 0.1, 1))
    assert (found.status, [each.id for each in found.omissions]) == (
        "not_checked",
        ["criterion.rings_on"],
    )


def test_a_design_fails_by_the_sum_of_scenarios_that_each_pass():
    base = pressurised(1, 13, events_per_day=10)
    check, found = of_design(base, {"name": "again", "events_per_day": 8}, {"name": "rare"})
    assert {outcome.verdict for outcome in check.outcomes} == {"pass"}
    assert found.value.value == pytest.approx(by_hand(12 * BAR, 18), rel=0.005)
    said = check.to_dict()
    assert (said["verdict"], said["findings"][0]["code"]) == ("fail", "fatigue")


def test_occasional_scenarios_and_those_for_comparison_add_nothing():
    others = (
        event("daily", 1, 13, events_per_day=10),
        event("if", 1, 13, events_per_day=99, design=False),
    )
    check, found = of_design(pressurised(1, 20), *others)
    assert (found.status, found.value.value) == (
        "met",
        pytest.approx(by_hand(12 * BAR, 10), rel=0.005),
    )
    assert check.design.is_unqualified


def test_the_sums_add_up_place_by_place():
    """A shut valve parts the line, and each event tires its own half."""
    halves = pipe("A", "C", length=100, **PVC), pipe("D", "B", length=100, **PVC)
    shut = device("valve", "CD", rated_flow=0.1, rated_head=1, opening=0)
    ends = reservoir(head=ramp(1, 13)), reservoir("B", BAR)
    other = {"reservoir A.head": BAR, "reservoir B.head": ramp(1, 13)}
    case = line(*halves, shut, *ends, duration=200, events_per_day=10)
    _, found = of_design(case, {"name": "other", "set": other, "events_per_day": 10})
    assert (found.status, found.value.value) == (
        "met",
        pytest.approx(by_hand(12 * BAR, 10), rel=0.005),
    )


def test_two_events_that_may_take_turns_are_not_green_if_that_would_fail():
    """Each swings by 8 bar, but from the trough of one to the peak of the other is 12 bar."""
    check, found = of_design(
        pressurised(9, 1, events_per_day=24), event("start", 5, 13, events_per_day=24)
    )
    assert found.value.value == pytest.approx(2 * by_hand(8 * BAR), rel=0.005)
    (omission,) = found.omissions
    assert omission["sum"].value == pytest.approx(by_hand(12 * BAR) + by_hand(4 * BAR), rel=0.005)
    assert not check.design.is_unqualified


def test_the_ranges_find_the_friction_at_which_the_ringing_lasts_too_long():
    case = line(pipe(friction_factor=0.1, **PVC), reservoir(), STOP, duration=6, events_per_day=2)
    ranges = {"range": {"AB.friction_factor": [0.01, 0.2]}}
    design = check_design(validate(case.draft.set(("uncertainty",), ranges))).design
    assert (design.word_as_entered, design.word) == ("pass", "fail")
    assert "criterion.tires" in ids(design.findings[0][1])


@pytest.mark.parametrize(("each", "passes"), [(7, True), (7.5, False)])
def test_a_trial_of_a_size_is_held_to_the_sum_over_the_scenarios(each, passes):
    """A sum of 0.5 allows 14.4 such events a day."""
    case = pressurised(1, 13, events_per_day=each)
    draft = case.draft.set(("scenario",), [{"name": "again", "events_per_day": each}])
    trial = try_draft(0, draft, Bounds.of(case), silent)
    assert (trial.passes, trial.other.name) == (passes, "fatigue")
