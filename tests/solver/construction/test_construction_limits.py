from lines import line, pipe, reservoir, valve
from said import refused

from bergeron.solver.base import limits
from bergeron.solver.construction import check_size
from bergeron.solver.solving import steady_state


def test_a_run_of_too_many_steps_is_refused():
    start = steady_state(line(reservoir(), valve()))
    with refused("engine.too_many_steps") as caught:
        check_size(start, 1e8)
    said = caught.value.message
    assert caught.value.place == ("run", "duration")
    assert said["steps"] > said["most"] == limits.STEPS


def test_a_run_far_shorter_than_a_crossing_is_refused():
    with refused("engine.too_brief"):
        check_size(steady_state(line(pipe(), reservoir(), valve())), 1e-9)
