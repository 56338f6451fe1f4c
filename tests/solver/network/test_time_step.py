import numpy as np
import pytest
from histories import simulate
from lines import IMPEDANCE, job, line, pipe, reservoir, valve
from said import ids, refused

from bergeron.solver import edit, solve


def two_pipes(length, opening, **run):
    """A shut valve at the joint keeps them from counting as one."""
    pipes = pipe(), pipe("B", "C", length=length)
    return line(*pipes, reservoir(), valve("B", 0), valve("C", opening), **run)


@pytest.mark.parametrize("length", [31.4, 271.8, 1414.2])
def test_travel_times_are_rounded_within_each_engines_limit(length):
    result = simulate(two_pipes(length, [[0, 1], [3, 0]]))
    for run, limit in ((result.construction, 0.001), (result.moc, 0.01)):
        assert run.grid.delays * run.grid.time_step == pytest.approx([1, length / 1000], rel=limit)
        assert run.grid.pipe_rounding < limit


def test_rounding_leaves_the_impedance_alone():
    result = solve(two_pipes(371, [[0, 1], [0, 0]], reaches=3))
    assert result.moc.grid.pipe_rounding > 0.1
    assert result.moc.nodes["C"].max_head == pytest.approx(100 + IMPEDANCE * 0.1)
    assert any("finding.few_reaches" in ids(finding) for finding in result.findings)


@pytest.mark.parametrize("length", [0.001, 0.1, 2])
def test_a_very_short_pipe_does_not_make_a_run_crawl(length):
    for run in simulate(two_pipes(length, [[0, 1], [1, 0]])).runs:
        assert run.grid.steps < 200_000
        assert run.nodes["C"].max_head - 100 == pytest.approx(IMPEDANCE * 0.1, rel=0.001)


def test_an_endless_run_is_refused_with_a_remedy():
    with refused("engine.too_many_steps"):
        solve(line(reservoir(), valve(), duration=1e9))


def test_a_survey_written_as_150_pipes_runs_on_the_grid_of_one():
    result = simulate(edit(job("faults/surveyed-main"), "run.cavitation", False))
    for run in result.runs:
        arrivals = np.cumsum(run.grid.delays * run.grid.time_step - run.network.travel_times)
        assert run.grid.delays.sum() < 1500
        assert np.abs(arrivals).max() < 0.6 * run.grid.time_step
    assert result.cross_check.agrees
