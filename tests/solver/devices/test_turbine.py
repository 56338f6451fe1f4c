"""A turbine that loses its load."""

import math
import re

import numpy as np
import pytest
from histories import simulate
from lines import device, example, job, line, pipe, reservoir, shared_data
from pypdf import PdfReader
from said import ids, refused
from shell import bergeron

from bergeron.app import api
from bergeron.solver import edit, save, solve, solving
from bergeron.solver.classical.comparison import compare
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import steady_state

MODEL = {"psi": 0.51, "sigma": 0.41, "angle": "12 deg"}
RATED = {"rated_head": 425, "rated_flow": 24, "rated_speed": "500 rpm", "inertia": 200_000}
PENSTOCK = pipe(length=800, diameter=2.4, wave_speed=1200, friction_factor=0.012)


def plant(*others, place="B", **keys):
    usual = {
        **RATED,
        "efficiency": 0.9,
        "rejection": 0,
        "opening": [[0, 1], [8, 0]],
        "name": "unit",
    }
    table = {key: value for key, value in (usual | keys).items() if value is not None}
    unit = device("turbine", place, **table)
    return line(PENSTOCK, reservoir(head=430.738), unit, *others, duration=14)


def assert_reaches(case, head, speed):
    for run in simulate(case).runs:
        assert run.nodes["B"].max_head == pytest.approx(head, abs=0.01 * (head - 425))
        assert run.devices["unit"]["max_speed"] == pytest.approx(speed, rel=0.005)


def nielsen_chart(gates=(0.1, 0.3, 0.6, 1.0)):
    """Of a runner whose head is (q/k)² + 0.2 ω², over its rated values."""
    rows = []
    for gate in gates:
        for speed in np.linspace(0.2, 2, 19).tolist():
            flow = gate * math.sqrt(1.2 - 0.2 * speed**2)
            rows.append([gate, speed, flow, flow * (1.5 * flow / gate - 0.5 * speed)])
    return rows


@pytest.mark.parametrize("keys", [{"model": MODEL}, {}], ids=["given", "estimated"])
def test_nielsen_s_model_has_the_head_and_the_speed_of_a_separate_computation(keys):
    assert_reaches(plant(**keys), 520.8, 1.470)
    assert any("turbine.estimated" in ids(each) for each in solve(plant(**keys)).findings) == (
        not keys
    )


def test_an_imported_chart_has_those_of_a_separate_computation():
    rows = bergeron("curve", shared_data("francis-openhpl.csv"), "--kind=turbine", "--json").json
    case = plant(chart={"points": rows["points"]}, opening=[[0, 0.601], [8, 0]])
    assert_reaches(case, 536.2, 1.350)


def test_a_chart_in_unit_values_is_the_same_chart():
    torque = 0.9 * 998.2 * 9.81 * 24 * 425 / (500 * math.pi / 30)
    units = 1, 500 * 2 / 425**0.5, 24 / (4 * 425**0.5), torque / (8 * 425)
    absolute = {"points": (np.array(nielsen_chart()) * units).tolist(), "diameter": "2 m"}
    relative = simulate(plant(chart=nielsen_chart()[::-1])).moc
    assert relative.flow("AB", "B")[0] == pytest.approx(24, rel=1e-3)
    assert_reaches(
        plant(chart=absolute), relative.nodes["B"].max_head, relative.device_states[1].max()
    )


def test_the_speed_first_rises_at_the_rated_torque_over_the_inertia():
    starting_time = 200_000 * (500 * math.pi / 30) ** 2 / (0.9 * 998.2 * 9.81 * 24 * 425)
    for run in simulate(plant(model=MODEL, opening=1, rejection=2)).runs:
        speeds = np.interp((2, 2.1), run.times, run.device_states[1])
        assert speeds == pytest.approx((1, 1 + 0.1 / starting_time), abs=5e-4)


def test_with_its_gate_open_it_runs_away_to_where_its_torque_is_nothing():
    """With σ = 0 the flow holds, and (1 + ψ) q = ψ ω."""
    case = plant(model=MODEL | {"sigma": 0}, opening=1)
    for run in simulate(edit(case, "run.duration", 200)).runs:
        assert run.device_states[1, -1] == pytest.approx(1.51 / 0.51, rel=1e-3)


def test_a_drawn_parabola_is_the_model_with_no_sigma():
    drawn = {"shape": "quadratic", "points": [[0, 0], [24, 425], [48, 1700]]}
    same = simulate(plant(model=MODEL | {"sigma": 0})).moc
    assert_reaches(
        plant(model=MODEL, curve=drawn), same.nodes["B"].max_head, same.device_states[1].max()
    )


def test_a_short_wide_tailrace_is_a_tailwater_level():
    tailrace = pipe("C", "D", length=12, diameter=8, wave_speed=1200), reservoir("D", 0)
    assert_reaches(plant(*tailrace, place="BC", model=MODEL), 520.8, 1.470)


def test_a_long_tailrace_falls_by_its_inertia():
    tailrace = pipe("C", "D", length=60, diameter=3, wave_speed=1200), reservoir("D", 0)
    run = simulate(plant(*tailrace, place="BC", model=MODEL)).moc
    flows, heads = (np.interp((3, 5), run.times, own) for own in (run.outflows[1], run.head("C")))
    slowing = (flows[1] - flows[0]) / 2 / (math.pi * 3**2 / 4)
    during = (run.times > 3) & (run.times < 5)
    assert run.head("C")[during].mean() == pytest.approx(-60 / 9.81 * slowing, rel=0.02)
    assert heads.max() < 0


def test_a_chart_that_folds_has_an_unstable_point_between_two_stable_ones():
    curve = [
        (0.3, 1.1),
        (0.8, 1.0),
        (1.02, 0.7),
        (1.03, 0.5),
        (0.96, 0.2),
        (0.95, 0.1),
        (1.1, -0.4),
    ]
    chart = [[1, speed, flow, flow - 0.4] for speed, flow in curve]
    case = plant(chart=chart, opening=1, rejection=None)
    words = [
        point_stability(state).word
        for state in solving.solve(case, solving.Plan.steady()).operating_points
    ]
    assert sorted(words) == ["stable", "stable", "unstable"]
    assert simulate(plant(chart=chart)).cross_check.agrees


def test_too_great_a_speed_fails_and_sizing_holds_both_limits():
    case = edit(plant(model=MODEL, speed_limit="140 %"), "limits.max_pressure", "540 m")
    assert [finding.code for finding in solve(case).findings] == ["overspeed"]
    assert "sizing.overspeeds" in ids(api.size(case, "unit.closing_time").reason)
    inertia = api.size(case, "unit.inertia").answer.value
    result = solve(edit(case, "unit.inertia", inertia))
    assert result.verdict == "pass"
    assert result.moc.devices["unit"]["max_speed"] == pytest.approx(1.4, abs=0.002)


def test_the_starting_times_and_thoma_s_area_are_those_worked_by_hand():
    case = example("hydro-plant")
    found, heads = compare(case).formulas, steady_state(case).heads
    speed = 24 / (math.pi * 1.8**2)
    thoma = speed**2 / 19.62 * 2600 * math.pi * 1.8**2 / ((1236 - heads[1]) * 415)
    penstock = math.hypot(300, 183) + math.hypot(500, 220)
    assert found["water_starting_time"].value == pytest.approx(
        penstock * 5.305 / (9.81 * 425), rel=0.01
    )
    assert found["mechanical_starting_time"].value == pytest.approx(6.10, abs=0.01)
    assert found["thoma_area"].value == pytest.approx(thoma, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"efficiency": 90}, "turbine.efficiency_over_one"),
        ({"rated_speed": 500}, "turbine.bare_speed"),
        ({"speed_limit": "45 %"}, "turbine.speed_limit_range"),
        ({"model": MODEL | {"angle": 12}}, "turbine.bare_angle"),
        ({"model": MODEL, "chart": nielsen_chart()}, "value.excluded_by"),
        ({"chart": nielsen_chart((0.2, 0.8))}, "turbine.past_widest_gate"),
        ({"chart": [[1, 60, 0.3, 400], [1, 80, 0.2, 200]]}, "turbine_data.diameter_missing"),
    ],
)
def test_values_that_cannot_be_meant_are_refused(keys, complaint):
    with refused(complaint):
        plant(**keys)


@pytest.mark.parametrize(
    "keys", [{"model": MODEL}, {"chart": nielsen_chart()}], ids=["model", "chart"]
)
def test_the_report_s_first_page_has_the_rejection_and_the_speed(tmp_path, keys):
    save(plant(**keys, speed_limit="160 %"), tmp_path / "plant.toml")
    assert bergeron("report", tmp_path / "plant.toml", "-o", tmp_path / "a.pdf").status == 0
    page = " ".join(PdfReader(tmp_path / "a.pdf").pages[0].extract_text().split())
    assert "The load is lost at 0 s" in page
    assert re.search(r"Overspeed met 1[\d.]+ % 160 % [\d.]+ % unit", page)
    assert "greatest speed of unit 1" in page


@pytest.mark.parametrize("rpm", [100, 250, 350, 500, 600, 1500])
def test_the_estimate_runs_away_to_a_real_speed_at_any_specific_speed(rpm):
    """These are from 54 to 800. Francis runners reach about 140 to 230 % of their rated speed."""
    case = edit(job("passes/turbine-runs-away"), "unit.rated_speed", f"{rpm} rpm")
    result = solve(edit(case, "unit.inertia", 7100 * (600 / rpm) ** 2))
    assert all(1.4 < run.devices["unit"]["max_speed"] < 2.3 for run in result.runs)
    is_capped = any("turbine.specific_speed_capped" in ids(each) for each in result.findings)
    assert is_capped == (rpm > 373)


@pytest.mark.parametrize(("psi", "sigma"), [(2.48, -0.64), (0, 0), (0.5, -0.9), (1, -1)])
def test_a_model_with_no_bounded_runaway_is_told_so_and_fails_without_a_limit(psi, sigma):
    """It has one only if σ + (ψ / (1 + ψ))² is over 0, and σ over -1."""
    case = edit(job("passes/turbine-runs-away"), "unit.speed_limit", None)
    result = solve(edit(case, "unit.model", {"psi": psi, "sigma": sigma, "angle": "12 deg"}))
    assert result.findings[0].code == "overspeed"
    assert "turbine.races_away" in ids(result.findings[0])
    assert result.moc.devices["unit"]["max_speed"] < 5.5


def test_such_a_model_is_questioned_even_if_its_gate_shuts_in_time():
    result = solve(plant(model=MODEL | {"sigma": -0.15}))
    assert [finding.code for finding in result.findings] == ["implausible"]
