"""A gap between the engines, weighed against the criteria."""

from dataclasses import replace
from functools import cache

import pytest
from lines import IMPEDANCE, device, example, job, line, pipe, reservoir, solved, valve
from said import ids, part

from bergeron.solver import edit, solve

PVC = {"material": "pvc", "wall": 0.5 / 16, "modulus": "4 GPa", "rating": "30 bar"}


@cache
def spur():
    """Its short pipe takes one step in the MOC, whatever grid the program would choose."""
    return solve(edit(job("faults/short-spur-unsure"), "run.reaches", 2400))


@cache
def lumped():
    """One station puts the construction's peak well short of the MOC's."""
    main = pipe(length=3000, friction_factor=0.02, rating=2000)
    outlet = device("flow", "B", flow=[[0, 0.4], [3, 0]])
    return solve(line(main, reservoir(head=600), outlet, duration=30, friction_stations=1))


def judged(result, **keys):
    case = result.case
    for key, value in keys.items():
        case = edit(case, key.replace("__", "."), value)
    return result.judged_as(case)


def codes(result):
    return [finding.code for finding in result.findings]


def test_a_short_spur_passes():
    result = solve(job("faults/short-spur-unsure"))
    assert result.verdict == "pass"
    assert result.extremes.max_head.head == pytest.approx(54.4, abs=0.05)


def test_a_harmless_gap_is_a_note_and_the_released_figures_keep_their_meaning():
    result = spur()
    check = result.to_dict()["cross_check"]
    assert (result.verdict, check["agrees"], check["matters"]) == ("pass", False, False)
    assert check["deviation"] > check["tolerance"]
    assert (result.agreement.finding.code, result.agreement.finding.severity) == ("gap", "note")
    assert "cross_check.disagree" not in ids(result.agreement.message)


def test_a_limit_counts_only_where_the_gap_can_reach():
    """Nothing moves beyond the tank, so a centimetre in hand is enough there."""
    pipes = spur().to_dict()["pipes"]
    near = {name: pipes[name]["max_pressure_head"] + 0.01 for name in ("B0", "Spur")}
    assert judged(spur(), B0__rating=near["B0"]).verdict == "pass"
    assert judged(spur(), Spur__rating=near["Spur"]).verdict == "unsure"


@pytest.mark.parametrize(("gaps", "verdict"), [(-0.5, "fail"), (1.5, "unsure"), (8, "pass")])
@pytest.mark.parametrize(("key", "sign"), [("max_pressure", 1), ("min_pressure", -1)])
def test_the_truth_may_lie_beyond_both_engines(key, sign, gaps, verdict):
    result = lumped()
    limit = getattr(result.extremes, key).head + sign * gaps * result.cross_check.gap
    result = judged(result, **{f"limits__{key}": limit})
    assert result.verdict == verdict
    assert result.judgement.is_unqualified == (verdict == "pass")
    if verdict == "unsure":
        assert part(result.findings[0], "cross_check.could_change")["title"].id.endswith(key)


def test_a_failure_that_both_engines_find_needs_no_alarm():
    assert codes(judged(lumped(), limits__max_pressure=650)) == ["over_pressure", "gap"]


def test_a_gap_that_could_eat_the_reserve_is_a_caution():
    limit = lumped().extremes.max_pressure.head + 60
    result = judged(lumped(), limits__max_pressure=limit, limits__reserve=55)
    assert (result.verdict, codes(result)) == ("pass", ["coarse"])


def test_without_a_limit_a_gap_must_be_a_small_share_of_the_steady_pressure():
    case = edit(example("three-sections"), "run.reaches", 4)
    assert "cross_check.no_limit" in ids(solve(case).findings[0])


def test_a_vast_gap_is_unsure_however_far_the_limits():
    outlet = device("flow", "B", flow=[[0, 0.1], [1.01, 0.1], [1.02, 0], [1.03, 0.1]])
    case = line(pipe(rating=5000), reservoir(head=500), outlet, duration=1.5, reaches=20)
    assert "cross_check.unsound" in ids(solve(case).agreement.finding)


def test_a_design_at_its_limit_passes_while_the_engines_agree():
    result = solved("valve-closure")
    assert result.cross_check.deviation > 0
    peak = result.extremes.max_pressure.head
    assert judged(result, limits__max_pressure=peak + 1e-3).judgement.is_unqualified


@pytest.mark.parametrize(("in_hand", "verdict"), [(0.02, "unsure"), (1, "pass")])
def test_a_vessels_gas_may_differ_while_the_heads_agree(in_hand, verdict):
    result = solved("air-vessel")
    gas = result.moc.device_states
    apart = replace(result, moc=replace(result.moc, device_states=gas + (gas - gas[:, :1]) / 10))
    most = apart.moc.devices["vessel"]["max_gas_volume"]
    apart = judged(apart, vessel__total_volume=most + in_hand)
    assert (apart.cross_check.agrees, apart.verdict) == (True, verdict)
    assert judged(result, vessel__total_volume=most).verdict == "pass"


def test_fatigue_may_differ_while_the_extremes_agree():
    """The construction is made to ring on as it began, and the MOC's waves die away."""
    ends = reservoir(head=100), valve(opening=[[0, 1], [0.5, 0]], rated_flow=0.05)
    result = solve(line(pipe(friction_factor=0.3, **PVC), *ends, duration=60, events_per_day=1))
    run, total = result.construction, {c.name: c for c in result.criteria}["fatigue"].value.value
    gain = 1 + 0.5 * run.times / run.times[-1]
    louder = replace(run, heads=100 + (run.heads - 100) * gain, flows=run.flows * gain)
    near = judged(result, limits__fatigue_sum=1.05 * total)
    assert near.verdict == "pass"
    apart = replace(near, construction=louder)
    assert apart.cross_check.agrees
    assert "finding.values_apart" in ids(apart.agreement.finding)


def test_a_summit_between_the_points_of_a_coarse_grid_is_never_green():
    """The whole of Joukowsky's fall reaches the summit, and two reaches show half of it."""
    hill = pipe(length=None, rating=300, profile={"points": [[0, 0], [250, 40], [1000, 0]]})
    outlet = device("flow", "B", flow=[[0, 0.1], [0, 0]])
    case = line(hill, reservoir(), outlet, reaches=2, duration=20)
    result = solve(edit(case, "limits.min_pressure", 60 - 0.75 * IMPEDANCE * 0.1))
    assert (result.cross_check.agrees, result.verdict) == (True, "pass")
    assert not result.judgement.is_unqualified


def test_a_short_pipe_that_rings_near_its_limit_is_never_green():
    """The stub takes two steps in the MOC, and rings without friction once its valve has shut."""
    tables = pipe(), pipe("A", "C", length=20), reservoir(), valve("C", [[0, 1], [0.01, 0]])
    result = solve(line(*tables, duration=4, reaches=102))
    peak = result.extremes.max_pressure.head
    near, far = (judged(result, limits__max_pressure=peak + room) for room in (10, 100))
    assert ["finding.short_pipe_rings" in ids(each) for each in near.findings] == [True]
    assert (near.judgement.is_unqualified, far.judgement.is_unqualified) == (False, True)
