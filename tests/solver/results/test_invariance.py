"""What must not matter, on random lines. This covers what the cross-check is blind to."""

from functools import cache

import numpy as np
import pytest
import random_lines as lines
from lines import run_only
from random_lines import case_of, random_line

from bergeron.solver import solve
from bergeron.solver.media import LIQUID

SEEDS = range(lines.PULSED + 1)
HIGH = 1500.0


@cache
def original(seed):
    return solve(case_of(random_line(seed, cavitation=seed % 2 == 1)))


def assert_same(seed, change, tolerance=1e-5, rise=0.0, name=str, solver=run_only):
    before = original(seed)
    after = solver(case_of(change(before.case.draft.data)))
    assert after.stopped is None
    for node, state in before.steady.nodes.items():
        assert after.steady.nodes[name(node)].head - rise == pytest.approx(state.head, abs=1e-6)
    for one, other in zip(before.runs, after.runs, strict=True):
        for node, extremes in one.nodes.items():
            moved = np.array(other.nodes[name(node)][::2]) - rise
            assert moved == pytest.approx(extremes[::2], abs=tolerance * one.surge)
    return before, after


def test_the_lines_hold_every_kind_of_device():
    kinds = {device["kind"] for seed in SEEDS for device in random_line(seed)["device"]}
    assert kinds == set(LIQUID.kinds)


@pytest.mark.parametrize("seed", SEEDS)
class TestNothingChanges:
    def test_with_the_datum(self, seed):
        def on_a_lower_datum(data):
            return lines.raised(data, HIGH) | {"fluid": data.get("fluid", {}) | {"altitude": 0}}

        before, after = assert_same(seed, on_a_lower_datum, rise=HIGH, solver=solve)
        assert len(after.warnings) == len(before.warnings)
        assert after.cross_check.deviation == pytest.approx(before.cross_check.deviation, abs=1e-5)

    def test_with_the_order_of_the_tables(self, seed):
        assert_same(seed, lines.reordered)

    def test_with_the_direction_of_the_pipes(self, seed):
        before, after = assert_same(seed, lines.reversed_pipes)
        assert after.steady.flows == pytest.approx(-before.steady.flows)

    def test_with_a_pipe_split_in_two(self, seed):
        """The grids differ, so the engines' own tolerance holds."""
        assert_same(seed, lines.split, tolerance=0.01)

    def test_with_the_names(self, seed):
        assert_same(seed, lines.renamed, name=lines.new_name)

    def test_with_the_units(self, seed):
        assert_same(seed, lines.in_us_units)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_water_is_conserved(seed):
    """What the ends have let in is stored by compression, gA/a² for each metre of pipe and head."""
    result = original(seed)
    run, case = result.moc, result.case
    ends = [index for index, device in enumerate(case.devices) if not device.in_line]
    last = round(run.times[-1] / run.frame_interval - 1) * run.frame_interval
    during = run.times <= last + 1e-9
    let_in = -np.trapezoid(run.outflows[ends].sum(axis=0)[during], run.times[during])
    stored = sum(
        np.trapezoid(now - then, dx=pipe.length / (len(now) - 1))
        * 9.81
        * pipe.area
        / pipe.wave_speed**2
        for pipe, then, now in zip(
            case.pipes, run.grade_lines(0), run.grade_lines(last), strict=True
        )
    )
    capacity = sum(9.81 * pipe.area * pipe.length / pipe.wave_speed**2 for pipe in case.pipes)
    assert let_in == pytest.approx(stored, abs=0.005 * capacity * run.surge)
    for engine in result.runs:
        for node, meeting in enumerate(engine.network.ends):
            inflow = sum((2 * side - 1) * engine.flows[pipe, side] for pipe, side in meeting)
            signs = [(e.node == node) - (e.other == node) for e in engine.network.elements]
            assert np.abs(inflow - signs @ engine.outflows).max() < 1e-8
