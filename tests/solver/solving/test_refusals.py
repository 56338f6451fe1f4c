"""Each remedy in a refusal is followed, and the case must then be solved."""

import pytest
from lines import device, line, pipe, pump, reservoir, valve
from said import ids, part, refused

from bergeron.solver import edit, solve
from bergeron.solver.base import limits

CLOSURE = [[0, 1], [3, 0]]


@pytest.fixture(autouse=True)
def low_limits(monkeypatch):
    """So that a run at the limit is quick."""
    monkeypatch.setattr(limits, "STEPS", 50_000)


def gravity_main(opening=CLOSURE, *more, duration=10, **run):
    case = line(pipe(friction_factor=0.02), reservoir(), valve(opening=opening), *more, **run)
    return edit(case, "run.duration", duration)


def remedy(case, cause, wanted, engine=None):
    with refused(cause) as caught:
        solve(case, engine)
    return part(caught.value, wanted), caught.value.place


def as_printed(time):
    return float(f"{time.value:.{time.digits}g}")


@pytest.mark.parametrize(
    ("run", "cause", "engine"),
    [
        ({"duration": 1e9}, "engine.too_many_steps", None),
        ({"duration": 1e9}, "engine.too_many_updates", "moc"),
        ({"duration": 1e-9}, "engine.too_brief", None),
        ({"duration": 1e-9}, "engine.too_many_updates", "moc"),
        ({"reaches": 10**6}, "engine.too_many_updates", None),
        ({"reaches": 10**6, "duration": None}, "engine.too_many_updates", None),
    ],
)
def test_a_key_that_is_past_a_limit_can_be_left_out(run, cause, engine):
    case = gravity_main(**run)
    _, place = remedy(case, cause, "engine.leave_out", engine)
    assert place == ("run", next(iter(run)))
    assert solve(edit(case, ".".join(place), None), engine).verdict == "pass"


@pytest.mark.parametrize(
    ("pipes", "cause"),
    [
        ((pipe(friction_factor=50),), "engine.too_few_reaches"),
        ((pipe(end="C"), pipe("C", "B")), "engine.reach_for_each_pipe"),
    ],
)
def test_too_few_reaches_can_be_left_out(pipes, cause):
    case = line(*pipes, reservoir(), valve(opening=CLOSURE), reaches=1)
    assert remedy(case, cause, "engine.leave_out")[1] == ("run", "reaches")
    assert solve(edit(case, "run.reaches", None)).cross_check.agrees


def test_two_keys_that_are_both_past_a_limit_are_both_named():
    case = gravity_main(duration=1e9, reaches=10**6)
    remedy(case, "engine.too_many_updates", "engine.and_leave_out")
    assert solve(edit(edit(case, "run.duration", None), "run.reaches", None)).verdict == "pass"


def test_a_duration_that_is_advised_outlasts_the_manoeuvre():
    """The tank would swing for hours."""
    case = gravity_main([[0, 1], [150, 0]], device("surge_tank", "B", area=1e5), duration=None)
    said, _ = remedy(case, "engine.too_many_steps", "engine.give_duration")
    result = solve(edit(case, "run.duration", as_printed(said["duration"])))
    assert result.duration > 150
    assert not any("duration.given_too_short" in ids(finding) for finding in result.findings)


@pytest.mark.parametrize("duration", [None, 1e6])
def test_a_manoeuvre_that_no_run_can_outlast_is_named(duration):
    case = gravity_main([[0, 1], [86_400, 0]], duration=duration)
    said, _ = remedy(case, "engine.too_many_steps", "engine.operate_sooner")
    assert list(said["devices"]) == ["valve B"]
    sooner = gravity_main(
        [[0, 1], [as_printed(said["time"]), 0]], duration=as_printed(said["duration"])
    )
    assert solve(sooner).verdict == "pass"


def test_friction_that_no_grid_can_serve_is_named():
    def starting(factor):
        start = pump("A", [[0, 150], [0.3, 50]], speed=[[0, 0], [1, 1]], check_valve=True)
        return line(pipe(friction_factor=factor), start, reservoir("B"), duration=30)

    with refused("engine.check_friction"):
        solve(starting(1e9), "moc")
    assert solve(starting(0.02), "moc").verdict == "pass"


def test_a_run_that_is_too_short_is_long_enough_once_its_duration_is_left_out():
    case = gravity_main([[0, 1], [20, 0.5], [21, 0]], duration=10)
    assert any("duration.given_too_short" in ids(finding) for finding in solve(case).findings)
    assert solve(edit(case, "run.duration", None)).verdict == "pass"
