"""Each cause of a gap between the engines, on a case that is made to have it."""

from dataclasses import replace

import pytest
from lines import curve, device, example, job, line, pipe, reservoir, run_only, valve

from bergeron.solver import edit
from bergeron.solver.base import Message

FOLDED = [[0, 0], [0.3, 100], [0.1, 120], [0.5, 400]]


def two_pipes(closure, duration, reaches=60):
    """No grid of 60 reaches fits both pipes, and without friction they ring for ever."""
    pipes = pipe(length=613), pipe("B", "C", length=387, diameter=0.35)
    outlet = valve("C", [[0, 1], [closure, 0]], rated_flow=0.03)
    return line(*pipes, reservoir(), outlet, duration=duration, reaches=reaches, cavitation=False)


def star():
    arms = (pipe("B", end, length=500 + 137 * n, diameter=0.2) for n, end in enumerate("CDEFGHIJ"))
    outlet = valve("C", [[0, 1], [0.3, 0]], rated_flow=0.01)
    return line(pipe(), *arms, reservoir(), outlet, duration=40, reaches=250, cavitation=False)


def pulse():
    """It falls between two steps of the MOC."""
    outlet = device("flow", "B", flow=[[0, 0.1], [1.01, 0.1], [1.02, 0], [1.03, 0.1]])
    return line(reservoir(), outlet, duration=1.5, reaches=20)


def cause(result):
    return result.cross_check.likely_cause.id.removeprefix("cross_check.")


def with_a_gap(result, **changes):
    """The MOC's extremes are moved, which nothing in its histories accounts for."""
    return replace(result, moc=replace(result.moc, extremes=result.moc.extremes + 10, **changes))


@pytest.mark.parametrize(
    ("case", "wanted"),
    [
        (lambda: two_pipes(0.01, 30), "fronts_meet"),
        (lambda: two_pipes(1, 100), "out_of_step"),
        (lambda: two_pipes(1, 100, reaches=8), "coarse"),
        (pulse, "brief_peak"),
        (lambda: edit(example("surge-tank"), "run.reaches", 40), "short_pipe"),
        (star, "network"),
    ],
)
def test_the_cause_that_a_case_is_made_to_have_is_named(case, wanted):
    assert cause(run_only(case())) == wanted


def test_the_short_pipe_is_named():
    case = edit(job("faults/short-spur-unsure"), "run.reaches", 2400)
    assert run_only(case).cross_check.likely_cause["pipe"] == "Spur"


def test_a_gap_with_no_evidence_has_no_known_cause():
    """This closure is slow, and its one pipe is not rounded."""
    assert cause(with_a_gap(run_only(example("valve-closure")))) == "unknown"


def test_a_line_that_parts_in_one_engine_alone():
    """Vapour pressure lies 110 m down, which takes 0.212 m³/s more."""
    outlets = (device("flow", "B", flow=[[0, 0], [0.5, flow]]) for flow in (0.2, 0.22))
    whole, parted = (run_only(line(reservoir(), outlet, duration=1.5)) for outlet in outlets)
    assert cause(replace(whole, moc=parted.moc)) == "barely_separates"


def test_a_run_that_stops_has_run_away():
    result = run_only(example("valve-closure"))
    assert cause(with_a_gap(result, stopped=Message("duration.runs_away"))) == "runs_away"


def test_a_jump_is_blamed_only_if_there_is_one():
    def rising_to(head):
        return run_only(line(reservoir("A", [[0, 90], [1, head]]), curve("B", FOLDED), duration=4))

    assert cause(with_a_gap(rising_to(150))) == "jumps"
    assert cause(with_a_gap(rising_to(92))) != "jumps"


def test_a_check_valve_is_blamed_only_if_it_shuts_on_another_flow():
    def slam(velocity):
        flap = device("check_valve", "SA", closing_velocity=velocity)
        supply, main = reservoir("S", [[0, 101], [1, 70]]), pipe(friction_factor=0.02)
        return run_only(line(supply, flap, main, reservoir("B"), duration=6, cavitation=False))

    early, late = slam(0.1), slam(0.3)
    assert cause(replace(early, moc=late.moc)) == "check_valve"
    assert cause(with_a_gap(early)) != "check_valve"


def test_a_swing_that_grows_is_blamed():
    unstable = edit(example("flexible-valve"), "run.cavitation", False)
    result = run_only(edit(unstable, "run.duration", 14 * unstable.pipes[0].travel_time))
    assert cause(with_a_gap(result)) == "grows"
