"""A steady iteration that runs out of passes must not lead to a pass."""

import pytest
from lines import device, line, pipe, reservoir, valve
from said import ids

from bergeron.solver import solve
from bergeron.solver.steady import friction, regulated

ROUGH = {"friction_factor": None, "roughness": "0.1 mm"}


def rough_main():
    return line(pipe(**ROUGH), reservoir(), valve(rated_flow=0.4))


def reduced(**upstream):
    reducer = device("reducing_valve", "BC", set_pressure=40, rated_flow=0.2, rated_head=3)
    pipes = pipe(**upstream), pipe("C", "D", friction_factor=0.02)
    return line(*pipes, reservoir(), reducer, valve("D", rated_head=40))


def assert_unsure(case):
    result = solve(case)
    (finding,) = (each for each in result.findings if each.code == "unconverged")
    assert "finding.steady_unconverged" in ids(finding)
    assert result.verdict == "unsure"


@pytest.mark.parametrize("case", [rough_main, reduced])
def test_with_all_their_passes_both_iterations_converge(case):
    result = solve(case())
    assert (result.steady.unconverged, result.verdict) == ((), "pass")


def test_friction_factors_that_run_out_of_passes_are_unsure(monkeypatch):
    monkeypatch.setattr(friction, "_PASSES", 1)
    assert_unsure(rough_main())


def test_regulators_that_run_out_of_passes_are_unsure(monkeypatch):
    monkeypatch.setattr(regulated, "_SWEEPS", 1)
    assert_unsure(reduced())


def test_a_slight_error_in_friction_does_not_hide_that_of_the_regulators(monkeypatch):
    """Ten metres of this pipe lose about 5 mm, which is too little to be reported."""
    monkeypatch.setattr(friction, "_PASSES", 1)
    monkeypatch.setattr(regulated, "_SWEEPS", 1)
    assert_unsure(reduced(length=10, **ROUGH))
