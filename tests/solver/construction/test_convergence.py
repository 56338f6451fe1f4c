"""An iteration of the construction that runs out of passes says so, and no other does."""

import pytest
from lines import device, line, pipe, reservoir, valve

from bergeron.solver import solve
from bergeron.solver.construction import construct, engine, layout
from bergeron.solver.solving import steady_state

SHUT_AT_TWO = [[0, 1], [2, 1], [2, 0]]


def cushioned():
    vessel = device("air_vessel", "B", gas_volume=0.002)
    return line(reservoir(), valve(opening=SHUT_AT_TWO), vessel, duration=3, cavitation=False)


def viscous():
    """Friction takes twice Joukowsky's head."""
    ends = reservoir(head=300), valve(opening=SHUT_AT_TWO, rated_head=200)
    return line(pipe(friction_factor=4), *ends, duration=5, cavitation=False)


@pytest.mark.parametrize("case", [cushioned, viscous])
def test_a_run_that_converges_tells_of_nothing(case):
    assert construct(steady_state(case()), 5).unconverged == ()


def test_tangents_that_do_not_settle_are_told_from_their_first_step(monkeypatch):
    start = steady_state(cushioned())
    converged = construct(start, 3)
    monkeypatch.setattr(layout, "MOST_PASSES", 1)
    run = construct(start, 3)
    (told,) = run.unconverged
    assert told.node == "B"
    assert told.time == pytest.approx(2, abs=2 * run.grid.time_step)
    assert 1 <= told.steps < run.grid.steps / 3
    first = round(told.time / run.grid.time_step)
    assert 0 < abs(run.head("B")[first] - converged.head("B")[first]) < told.residual


def test_a_search_for_friction_stations_that_reaches_its_limit_is_told(monkeypatch):
    start = steady_state(viscous())
    three, four = (construct(start, 5, stations) for stations in (3, 4))
    monkeypatch.setattr(engine, "MOST_SPANS", 3)
    (told,) = construct(start, 5).unconverged
    assert told.node == "B"
    assert told.residual == pytest.approx(abs(three.nodes["B"].max_head - four.nodes["B"].max_head))


def test_the_verdict_hears_of_it(monkeypatch):
    monkeypatch.setattr(layout, "MOST_PASSES", 1)
    result = solve(cushioned(), "construction")
    assert "unconverged" in {finding.code for finding in result.findings}
    assert result.verdict != "pass"
