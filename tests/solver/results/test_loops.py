"""Twin mains, bypasses and networks."""

import math

import numpy as np
import pytest
from lines import device, line, pipe, pump, reservoir, run_only, shared_data, valve

from bergeron.solver import load, solving
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import steady_state
from bergeron.solver.stability.analysis import analyse

SHUTS = [[0, 1], [0.5, 0]]
HUMP = [[0, 100], [0.05, 112], [0.1, 115], [0.15, 108], [0.25, 60]]
ROOT_2 = math.sqrt(2)


def twins(*ends, **keys):
    """Two pipes that together have the area and the loss of the default one."""
    own = {"diameter": 0.5 / ROOT_2, "friction_factor": 0.02 / ROOT_2, **keys}
    return line(pipe(name="one", **own), pipe(name="other", **own), *ends)


def test_like_twins_are_one_pipe_of_their_two_areas():
    ends = reservoir(), valve(opening=SHUTS)
    double, single = run_only(twins(*ends)), run_only(line(pipe(friction_factor=0.02), *ends))
    assert double.steady.flows == pytest.approx([single.steady.flows[0] / 2] * 2)
    for run in double.runs:
        assert run.nodes["B"][::2] == pytest.approx(single.moc.nodes["B"][::2], abs=0.2)


def test_unlike_twins_share_the_flow_by_the_roots_of_their_lengths():
    mains = (pipe(name=f"{n}", length=n, friction_factor=0.02) for n in (400, 1600))
    short, long = steady_state(line(*mains, reservoir(), valve())).flows
    assert short == pytest.approx(2 * long)


def test_twins_have_the_modes_of_one_pipe_and_those_that_circle_between_them():
    ends = reservoir(), valve(opening=0.3)
    single = point_stability(steady_state(line(pipe(friction_factor=0.02), *ends))).modes
    double = point_stability(steady_state(twins(*ends))).modes
    assert double[0] == pytest.approx(single[0], rel=1e-5)
    assert double[1].period == pytest.approx(2, rel=1e-3)  # 2L/a, with a node at each end


@pytest.mark.parametrize("level", [95, 111])
def test_a_humped_pump_on_twins_is_judged_as_on_one_pipe(level):
    ends = pump("A", HUMP, "smooth"), reservoir("B", level)
    single, double = (
        analyse(solving.solve(case, solving.Plan.steady()))
        for case in (line(pipe(friction_factor=0.02), *ends), twins(*ends))
    )
    assert [p.word for p in double.points] == [p.word for p in single.points]
    own, same = (np.array(found.to_dict()["unstable_flows"]) for found in (double, single))
    assert own == pytest.approx(same, abs=1e-4)


def test_a_bypass_feeds_the_main_once_the_pump_has_stopped():
    booster = pump("BC", [[0, 60], [0.2, 40], [0.3, 15]], speed=SHUTS, check_valve=True)
    bypass = pipe("B", "E", length=20), device("check_valve", "EC")
    mains = (pipe(*ends, friction_factor=0.02) for ends in ("AB", "CD"))
    result = run_only(line(*mains, *bypass, reservoir(), booster, reservoir("D", 140)))
    assert result.cross_check.agrees
    through = result.moc.flow("BE", "E")
    assert through[0] == pytest.approx(0, abs=1e-9)
    assert through.max() > 0.05


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("../cases/twin-mains", {"V": (250.8, 41.7), "B": (247.6, 43.8), "A": (185.5, 116.6)}),
        ("networks/Tnet1", {"N7": (219.10, 161.38), "N2": (209.89, 173.36)}),
        ("networks/Tnet3", {"JUNCTION-30": (275.98, 236.49), "JUNCTION-90": (291.83, 230.13)}),
    ],
)
def test_networks_have_the_extremes_of_other_programs(name, expected):
    result = run_only(load(shared_data(f"{name}.toml")))
    assert result.cross_check.agrees
    for node, extremes in expected.items():
        assert result.moc.nodes[node][::2] == pytest.approx(extremes, abs=0.005 * result.moc.surge)
