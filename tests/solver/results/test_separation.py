"""Histories after separation, the range of their peak, and free gas."""

import csv
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from histories import simulate
from lines import GRAVITY, IMPEDANCE, device, example, job, line, pipe, reservoir
from said import ids, part, refused

from bergeron.solver import edit, solve, solving
from bergeron.solver.base import silent
from bergeron.solver.studies.sizing_bounds import Bounds, Limit
from bergeron.solver.studies.sizing_trials import try_draft
from bergeron.solver.verdict.water_balance import water_balance

with (Path(__file__).parents[2] / "cases/design/expected.csv").open() as table:
    CLEAN = {row["case"]: row for row in csv.DictReader(table) if row["clean_highest_m"]}


@cache
def solved(name):
    return simulate(job(f"design/{name}"))


def by_the_moc(name, reaches):
    return solving.solve(edit(job(f"design/{name}"), "run.reaches", reaches), solving.Plan.moc())


def variation(run):
    return np.abs(np.diff(run.head("A"))).sum()


def above_the_reference(name, result):
    """The share of the surge by which the quoted peak lies above that of a separate computation."""
    row = CLEAN[name]
    return (result.extremes.max_pressure.head - float(row["clean_highest_m"])) / float(
        row["surge_m"]
    )


@pytest.mark.parametrize("name", CLEAN)
def test_a_main_that_parts_has_clean_histories_a_safe_peak_and_all_its_water(name):
    result = solved(name)
    for run in result.runs:
        assert variation(run) < 1.5 * float(CLEAN[name]["clean_variation_m"])
        assert water_balance(result.steady, run).error < 0.005
    assert -0.01 < above_the_reference(name, result) < 0.12
    low, high = result.extremes.peak_range
    assert high - low > 0.03 * result.moc.surge


@pytest.mark.parametrize("name", ["iron-bare", "trunk-bare", "trunk-air-valves"])
def test_a_finer_grid_adds_no_teeth_and_one_run_alone_is_safe(name):
    """Sizing and the search of the ranges judge by one run."""
    coarse, fine = (by_the_moc(name, reaches) for reaches in (320, 640))
    assert variation(fine.moc) < 1.25 * variation(coarse.moc)
    assert all(above_the_reference(name, each) > -0.01 for each in (coarse, fine))


def test_a_trial_does_not_pass_on_a_shaved_crest():
    draft = edit(job("design/trunk-bare"), "run.reaches", 100).draft
    limit = Limit(float(CLEAN["trunk-bare"]["clean_highest_m"]) - 2, is_pressure=True)
    assert try_draft(1.0, draft, Bounds(limit), silent).excesses[0] > 0


def test_a_narrow_crest_is_not_filtered_away_once_the_line_is_whole():
    """Without the cushion and the filter, the peak of this main is 205.8 m on 1,000 reaches."""
    assert solved("iron-large-air-valves").extremes.max_pressure.head > 205.8 - 0.01 * 131.4


def test_the_thirteenth_digit_of_gravity_does_not_move_the_peak():
    first = solved("trunk-bare")
    again = simulate(edit(first.case, "run.gravity", 9.81 + 1e-12))
    assert again.extremes.peak_range == pytest.approx(first.extremes.peak_range, abs=0.01)


def test_the_envelopes_the_nodes_and_the_finding_quote_one_range():
    result = solve(job("design/iron-bare"))
    low, high = result.extremes.peak_range
    assert result.envelopes[0].max_pressure_head == high
    assert result.highest_at("A")[:2] == pytest.approx((low, high))
    assert result.highest_at("F")[1] == pytest.approx(60)  # the reservoir
    said = part(next(f for f in result.findings if f.code == "collapse"), "finding.collapse")
    assert [said[end].value for end in ("low", "high")] == [low, high]


def test_the_moc_keeps_the_later_crests_apart_from_an_earlier_peak():
    """On the Adelaide rig the second peak is some 8 % of the surge below the first."""
    result = simulate(edit(example("column-separation"), "run.duration", 0.5))
    extent, later = result.moc.extents[0], result.moc.later_extents[0]
    middle = len(extent.places) // 2
    assert extent.high_times[middle] < result.collapse < later.high_times[middle]
    assert 150 < later.highest[middle] < extent.highest[middle]


def test_one_cavity_is_not_filtered_and_keeps_its_exact_peak():
    result = simulate(job("faults/smoothing-lowers-peak"))
    assert all(run.zone_closure == math.inf for run in result.runs)
    assert 173.3 < result.extremes.max_head.head < 1.01 * 173.3


def test_the_range_holds_kitagawas_first_pulse():
    low, high = simulate(job("kitagawa")).extremes.peak_range
    assert low < 53.4 < high


def test_free_gas_damps_kitagawas_pulses_as_in_a_separate_computation():
    for run in simulate(edit(job("kitagawa"), "fluid.free_gas", 1e-4)).runs:
        pulses = [run.head("A")[abs(run.times - at) < 1].max() for at in (4.3, 6.5)]
        assert pulses == pytest.approx([52.1, 33.4], abs=0.5)


def gassy(free_gas, flow=1e-4, **run):
    """Two pipes under 10 m of head, whose small flow is stopped in a tenth of a second."""
    stop = device("flow", "C", flow=[[0, flow], [0.1, 0]])
    pipes = pipe(length=500), pipe("B", "C", length=500)
    return edit(line(*pipes, reservoir(head=10), stop, **run), "fluid.free_gas", free_gas)


def test_free_gas_slows_the_waves_of_a_line_that_stays_whole():
    """1/a² gains α/(g p), where p is the head above vapour, and α the void fraction there."""
    result = solve(gassy(1e-3, duration=5))
    pressure = 10 - result.case.vapour_head
    void = 1e-3 * result.steady.network.atmosphere / pressure
    slowing = math.sqrt(1 + 1000**2 * void / (GRAVITY * pressure))
    for run in result.runs:
        rise = run.head("C") - 10
        assert np.interp(1.5, run.times, rise) == pytest.approx(
            IMPEDANCE * 1e-4 / slowing, rel=0.01
        )
        returns = run.times[(run.times > 1) & (rise < 0)][0]
        assert returns == pytest.approx(2 * slowing + 0.05, rel=0.01)
        assert water_balance(result.steady, run).error < 0.005
        assert not run.parts
    assert "assumed.free_gas" in {said for f in result.findings for said in ids(f)}


def test_free_gas_does_not_hide_a_separation():
    assert solve(edit(job("kitagawa"), "fluid.free_gas", 1e-3)).findings[0].code == "separation"


def test_the_usual_trace_of_gas_changes_nothing():
    assert all(run.cavities is None for run in simulate(gassy(1e-7)).runs)


def test_free_gas_without_cavitation_is_said_to_be_ignored():
    assert "finding.idle_free_gas" in ids(solve(gassy(1e-3, cavitation=False)).findings[0])


def test_free_gas_is_bounded_and_much_of_it_is_questioned():
    for value in (1e-12, "5 %"):
        with refused("fluid.free_gas_bounds"):
            gassy(value)
    assert "implausible" in [finding.code for finding in solve(gassy(0.01)).findings]
