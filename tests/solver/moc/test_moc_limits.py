"""The MOC never goes on from a step that it could not solve, nor on a grid that cannot serve."""

import pytest
from lines import curve, device, line, pipe, reservoir, valve
from said import refused

from bergeron.solver.construction import construct
from bergeron.solver.moc import check_size, on_other_grids, simulate
from bergeron.solver.solving import steady_state


@pytest.mark.parametrize("engine", [simulate, construct])
def test_a_step_without_a_solution_ends_the_run(engine):
    """The curve falls more steeply than the line on both sides of its crest."""
    crest = curve("B", [[-0.1, 0], [0, 100], [0.01, 110], [0.02, 0]])
    rising = reservoir(head=[[0, 100], [1, 100], [1, 200]])
    run = engine(steady_state(line(rising, crest, cavitation=False)), 5)
    assert run.stopped["time"].value == pytest.approx(2, abs=0.01)
    assert run.times[-1] < run.stopped["time"].value


def test_each_pipe_needs_a_reach():
    start = steady_state(line(pipe(), pipe("B", "C"), reservoir(), valve("C")))
    with refused("engine.reach_for_each_pipe") as caught:
        check_size(start, 1, 1)
    assert (caught.value.message["least"], caught.value.place) == (2, ("run", "reaches"))


def test_too_much_friction_in_one_reach_is_refused():
    start = steady_state(line(pipe(friction_factor=50), reservoir(), valve()))
    with refused("engine.too_few_reaches") as caught:
        simulate(start, 5, reaches=1)
    assert caught.value.message["reaches"] == 1


def test_a_repeat_on_a_grid_too_coarse_for_the_friction_is_refused_when_it_diverges():
    """Friction takes 1000 times Joukowsky's head, which 4000 reaches can bear and 340 cannot."""
    stopping = device("flow", "B", flow={"points": [[0, 0.1], [1, 0]]})
    rough = pipe(friction_factor=2000)
    start = steady_state(line(rough, reservoir(head=1e5), stopping, cavitation=False))
    run = simulate(start, 1, reaches=4000)
    with refused("engine.diverges") as caught:
        on_other_grids(start, run, 1)
    assert caught.value.place == ("run", "reaches")


def test_a_run_of_too_many_updates_is_refused():
    with refused("engine.too_many_updates") as caught:
        check_size(steady_state(line(reservoir(), valve())), 1000, 100_000)
    assert caught.value.message["steps"] == 1000 * 100_000
