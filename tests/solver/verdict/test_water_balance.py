from dataclasses import replace

import pytest
from lines import AREA, GRAVITY, device, example, job, line, pipe, reservoir, run_only, valve

from bergeron.solver import edit
from bergeron.solver.verdict.water_balance import TOLERANCE, unbalanced, water_balance


def test_a_closure_packs_the_line_with_what_came_in():
    """For one crossing, 0.1 m³/s runs on into a shut pipe."""
    result = run_only(line(reservoir(), valve(opening=[[0, 1], [0, 0]]), duration=1))
    for run in result.runs:
        assert water_balance(result.steady, run)[:2] == pytest.approx((0.1, 0.1), rel=0.005)


def test_a_held_rise_is_stored_by_compression():
    """g A L / a² for each metre."""
    rise = reservoir("A", [[0, 100], [40, 110]])
    result = run_only(line(pipe(friction_factor=0.02), rise, duration=60))
    for run in result.runs:
        assert run.line_pack == pytest.approx(10 * GRAVITY * AREA * 1000 / 1000**2, rel=0.01)


@pytest.mark.parametrize(
    "case",
    [
        *map(example, ("surge-tank", "air-vessel", "column-separation", "rising-main")),
        job("passes/pe-creep-counted-twice"),
        job("design/sewer-air-valves"),
    ],
    ids=lambda case: case.title[:20],
)
def test_both_engines_balance_their_water(case):
    result = run_only(case)
    assert all(water_balance(result.steady, run).error < TOLERANCE / 2 for run in result.runs)


def test_a_run_whose_tank_gains_too_much_is_unsure():
    result = run_only(edit(example("surge-tank"), "run.duration", 50))
    (finding,) = unbalanced(
        result.steady, replace(result.moc, device_states=1.1 * result.moc.device_states)
    )
    assert (finding.code, finding.severity) == ("unbalanced", "unsure")


def test_a_line_that_would_run_empty_is_told():
    stop = device("flow", "A", flow=[[0, 0.8], [0, 0]])
    steep = pipe(length=100, friction_factor=0.2), {"name": "A", "elevation": 30}
    result = run_only(line(*steep, stop, reservoir("B", 0), duration=100))
    assert "unbalanced" in [finding.code for finding in result.findings]
