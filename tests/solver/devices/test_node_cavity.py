import numpy as np
import pytest
from histories import simulate
from lines import IMPEDANCE, device, example, job, line, pipe, reservoir, valve
from said import ids

from bergeron.solver import edit, solve, solving
from bergeron.solver.results.peak_range import AFTER_A_ZONE

RIG = example("column-separation")


def test_the_moc_finds_the_measured_collapse_and_next_peak_on_every_grid():
    """The bounds are those of docs/validation.md."""
    case = edit(RIG, "run.duration", 0.5)
    for reaches in range(32, 257):
        run = solving.solve(edit(case, "run.reaches", reaches), solving.Plan.moc()).moc
        heads, later = run.head("B"), run.times > 0.2
        top = heads[later].max() + AFTER_A_ZONE * (heads[later].max() - heads[0])
        assert 0.935 * 0.388 < run.times[later & (heads > 60)][0] < 0.96 * 0.388
        assert 0.99 * 205 < top < 1.05 * 205, reaches


def test_the_range_of_the_peak_holds_the_measured_one():
    result, measured = solve(RIG), 205 - RIG.elevations["B"]
    low, high = result.extremes.peak_range
    assert 0.95 * measured < low < measured < high < 1.05 * measured
    assert result.cross_check.agrees


def test_one_cavity_without_friction_gives_the_exact_peak_in_both_engines():
    for run in simulate(job("faults/smoothing-lowers-peak")).runs:
        assert max(extent.highest.max() for extent in run.extents) == pytest.approx(173.3, rel=0.01)


def test_one_cavity_lasts_and_collapses_as_the_epure_by_hand_says():
    """The pipe climbs steeply to the valve, so it parts only there."""
    stop = device("flow", "B", flow=[[0, 0.1], [0, 0]])
    case = line({"name": "A", "elevation": -300}, reservoir(head=10), stop, duration=9)
    drive = (10 - case.vapour_head) / IMPEDANCE
    flows = [-0.1 + drive, -0.1 + 3 * drive, -0.1 + 5 * drive]  # towards the valve, each for 2 s
    collapse = 6 - 2 * (flows[0] + flows[1]) / flows[2]
    result = solve(case)
    for run in result.runs:
        heads = run.head("B")
        assert run.nodes["B"].min_head == pytest.approx(case.vapour_head, abs=1e-3)
        assert run.cavities[1].max() == pytest.approx(-2 * flows[0], rel=0.01)
        assert run.times[(run.times > 3) & (heads > 0)][0] == pytest.approx(collapse, abs=0.03)
    assert result.cavities[0].volume == pytest.approx(-2 * flows[0], rel=0.01)


def test_a_run_above_vapour_pressure_is_the_same_to_the_last_digit():
    on, off = (
        simulate(edit(example("valve-closure"), "run.cavitation", flag)) for flag in (True, False)
    )
    assert all(np.array_equal(a.heads, b.heads) for a, b in zip(on.runs, off.runs, strict=True))


def test_no_head_falls_below_vapour_and_the_moc_is_quoted():
    result = solve(RIG)
    assert result.envelopes[0].min_pressure_head >= RIG.vapour_head - 1e-9
    assert result.leading is result.moc
    assert solve(edit(RIG, "run.cavitation", False)).moc.nodes["B"].min_head < -100


def test_a_line_parts_at_a_summit_between_its_devices():
    summit = {"name": "B", "elevation": 90}
    result = simulate(
        line(pipe(), pipe("B", "C"), summit, reservoir(), valve("C", [[0, 1], [1, 0]]))
    )
    for run in result.runs:
        assert run.nodes["B"].min_head == pytest.approx(90 + result.case.vapour_head, abs=0.01)


def test_a_siphon_that_cannot_run_full_is_named():
    result = solve(
        line(pipe(), pipe("B", "C"), {"name": "B", "elevation": 120}, reservoir(), valve("C"))
    )
    assert "criterion.never_full" in ids(result.findings[0])
