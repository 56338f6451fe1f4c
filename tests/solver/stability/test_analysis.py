"""Unstable stretches, margins, critical deflections and limit cycles."""

import math

import numpy as np
import pytest
from lines import curve, device, example, line, pump, reservoir, run_only
from shell import bergeron

from bergeron import resources
from bergeron.solver import edit
from bergeron.solver.case.validation import validate
from bergeron.solver.solving import Plan, solve
from bergeron.solver.stability.analysis import analyse, deepen

HUMPED = example("humped-pump")


def summary(case):
    return deepen(analyse(solve(case, Plan.steady()))).to_dict()


def test_the_command_gives_the_three_limits_of_the_reference():
    printed = bergeron("stability", resources.examples()["humped-pump"], "--json").json
    points = printed["operating_points"]
    assert [(round(p["flow"], 5), p["stable"]) for p in points] == [
        (0.01794, False),
        (0.03622, True),
    ]
    assert printed["unstable_flows_lumped"] == [[0, pytest.approx(0.02708, abs=5e-6)]]
    assert printed["unstable_flows"] == [[0, pytest.approx(0.03514, abs=5e-6)]]
    assert printed["modes"][0]["period"] == pytest.approx(2, abs=0.005)
    smooth = summary(edit(HUMPED, "main.friction_factor", 0))
    assert smooth["unstable_flows"] == [[0, pytest.approx(0.05, abs=5e-6)]]


def test_the_margin_is_the_way_to_the_true_limit_in_flow_and_in_static_head():
    margin = summary(HUMPED)["margin"]
    assert margin["flow"] == pytest.approx(0.03622 - 0.03514, abs=1e-5)
    assert margin["static_head"] == pytest.approx(
        50 + 200 * 0.03514 - 3692.2 * 0.03514**2 - 52.4, abs=5e-4
    )
    assert margin["rises"]


def test_the_limits_do_not_depend_on_how_the_pipe_is_written():
    written = {**HUMPED.draft.get(("pipe", 0)), "from": "B", "to": "A"}
    mirrored = summary(validate(HUMPED.draft.set(("pipe", 0), written)))
    assert mirrored["unstable_flows"] == [[0, pytest.approx(0.03514, abs=5e-6)]]
    assert mirrored["unstable_flows_lumped"] == [[0, pytest.approx(0.02708, abs=5e-6)]]
    assert mirrored["operating_points"][1]["lumped"]["ratio"] == pytest.approx(0.937, abs=1e-3)


def test_where_the_verdicts_differ_it_says_that_schnyder_is_unsafe(tmp_path):
    text = resources.examples()["humped-pump"].read_text().replace("52.4", "52.6")
    (tmp_path / "between.toml").write_text(text)
    points = bergeron("stability", tmp_path / "between.toml", "--json").json["operating_points"]
    assert (points[-1]["lumped"]["stable"], points[-1]["stable"]) == (True, False)
    assert "unsafe" in bergeron("stability", tmp_path / "between.toml").out


def test_every_rising_run_of_a_curve_with_humps_and_a_saddle_is_found():
    points = [[0, 60], [0.1, 63], [0.2, 50], [0.3, 56], [0.4, 30]]
    for shape in ("linear", "smooth"):
        found = summary(line(pump("A", points, shape), reservoir("B", 40)))
        assert np.array(found["unstable_flows"]) == pytest.approx(
            np.array([[0, 0.1], [0.2, 0.3]]), abs=1e-5
        )
        assert found["summits"] == pytest.approx([0.1, 0.3], abs=1e-5)


def test_an_outlets_curve_is_unstable_where_it_falls():
    found = summary(line(reservoir(), curve("B", [[0, 60], [0.1, 80], [0.2, 70], [0.3, 130]])))
    assert found["curves"]["curve B"]["unstable_flows"] == [pytest.approx([0.1, 0.2], abs=1e-5)]


@pytest.mark.parametrize(("share", "critical"), [(0.001, 1 / 3), (0.2, 0.3293)])
def test_the_critical_deflection(share, critical):
    case = edit(
        edit(example("flexible-valve"), "seal.deflection", 0.1), "seal.area", share * math.pi / 16
    )
    assert summary(case)["curves"]["seal"]["critical_deflection"] == pytest.approx(
        critical, abs=5e-5
    )


def test_a_flexible_valve_runs_into_the_cycle_in_which_both_states_pass_the_same_flow():
    """Without friction the head alternates about the lake's, and the flow at the valve is equal."""
    fate = summary(example("flexible-valve"))["fate"]
    assert (fate["kind"], fate["period"]) == ("limit cycle", pytest.approx(2, abs=0.02))
    high, low = (
        (1 - 0.4 * head / 100) * math.sqrt(head) for head in (fate["max_head"], fate["min_head"])
    )
    assert high == pytest.approx(low, rel=0.01)
    assert fate["amplitude"] > 50


@pytest.mark.parametrize(
    "case",
    [
        edit(edit(HUMPED, "basin.head", 52.6), "pump.check_valve", True),
        line(
            pump("A", [[-0.1, 70], [-0.02, 48], [0.05, 55], [0.15, 30]]),
            device("flow", "B", flow=0.01),
        ),
        edit(example("flexible-valve"), "seal.deflection", 0.8),
    ],
    ids=["check valve", "reverse flow", "slams shut"],
)
def test_both_engines_run_on_into_a_limit_cycle(case):
    fate = summary(case)["fate"]
    assert fate["kind"] == "limit cycle"
    result = run_only(edit(edit(case, "run.disturbance", 0.2), "run.duration", 1500))
    for run in result.runs:
        heads = run.head(fate["node"])
        assert np.isfinite(heads).all()
        assert np.ptp(heads[-len(heads) // 10 :]) / 2 == pytest.approx(fate["amplitude"], rel=0.03)


def test_a_parabola_that_falls_for_ever_in_reverse_stops_the_run_and_says_so():
    case = edit(edit(HUMPED, "run.initial_flow", 0.018), "run.duration", 600)
    result = solve(edit(case, "run.cavitation", False))
    assert any(f.code == "stopped" and f.message == result.stopped for f in result.findings)
    assert all(np.isfinite(run.heads).all() and run.times[-1] < 600 for run in result.runs)
