"""What a pipe bears, against the figures that makers and associations quote, and by hand."""

import pytest
from lines import IMPEDANCE, device, job, line, pipe, pump, reservoir, solved
from said import ids, part, refused

from bergeron.graphics.report.inputs import inputs
from bergeron.resources import examples
from bergeron.solver import edit, solve
from bergeron.solver.case.allowed_pressures import highest_allowed
from bergeron.solver.case.scenario_edits import with_scenario, with_scenario_edit
from bergeron.solver.case.scenarios import in_scenario, scaled
from bergeron.solver.case.validation import validate
from bergeron.solver.studies.design_check import solve_scenarios
from bergeron.solver.studies.sizing_bounds import Bounds, has_limits

STOP = device("flow", "B", name="gate", flow=[[0, 0.1], [0, 0]])
RISE = IMPEDANCE * 0.1  # Joukowsky's: 51.9 m
PSI = 6894.757


def stopped(head=100, run=None, **keys):
    """A frictionless pipe, whose pressure swings by RISE about `head`."""
    return line(pipe(**keys), reservoir(head=head), STOP, duration=6, **run or {})


def assessed(case, name):
    return {each.name: each for each in solve(case, "moc").criteria}.get(name)


def in_bar(head, case):
    return head * case.weight / 1e5


def plastic(sdr, material="pe100", **keys):
    return {"material": material, "diameter": 0.5, "wall": 0.5 / (sdr - 2), **keys}


def with_scenarios(case, *scenarios):
    return validate(case.draft.set(("scenario",), list(scenarios)))


@pytest.mark.parametrize(
    ("changes", "bar"),
    [
        ({}, 7.4),
        ({"fluid.temperature": "30 °C"}, 8.7),
        ({"fluid.temperature": "5 °C"}, 10),
        ({"p.material": "pvc", "p.sdr": 26, "fluid.temperature": "100 °F"}, 6.2),
        ({"p.rating": "9 bar"}, 9),
    ],
)
def test_a_derived_rating_is_that_at_the_liquid_s_temperature(changes, bar):
    case = job("passes/warm-pe")
    for key, value in changes.items():
        case = edit(case, key, value)
    assert in_bar(case.pipes[0].rating, case) == pytest.approx(bar, abs=0.005)


def test_the_warm_pipe_that_once_passed_now_fails():
    assert assessed(job("passes/warm-pe"), "max_pressure").status == "not_met"


@pytest.mark.parametrize("rating", [None, "8 bar"])
def test_past_the_tables_a_plastic_is_never_green(rating):
    case = edit(edit(job("passes/warm-pe"), "fluid.temperature", "60 °C"), "r.head", 30)
    result = solve(edit(case, "p.rating", rating) if rating else case)
    assert (result.verdict, result.criteria[0].status) == ("pass", "not_checked")
    assert not result.judgement.is_unqualified


@pytest.mark.parametrize(
    ("keys", "recurring", "occasional"),
    [
        ({"material": "pe100"}, 10, 10),
        ({"code": "EN 805", "material": "ductile_iron"}, 12, 12),
        ({"code": "en805", "material": "pe100"}, 10, 10),
        ({"code": "AWWA", "material": "pe80"}, 15, 20),
        ({"code": "AWWA", "material": "pvc"}, 10, 16),
        ({"code": "AWWA", "material": "steel"}, 15, 15),
        ({"code": "AWWA", "material": "ductile_iron"}, 10 + PSI / 1000, 10 + PSI / 1000),
        ({"code": "AWWA", "material": "copper"}, 10, 10),
        ({"code": "ASME B31.4"}, 11, 11),
        ({"code": "AWWA", "material": "pe100", "surge_rating": "13 bar"}, 13, 13),
        ({"code": "AWWA", "material": "pe100", "flanges": "PN 16"}, 15, 16),
        ({"code": "AWWA", "material": "pe100", "fittings_rating": "12 bar"}, 12, 12),
        ({"code": "EN 805", "surge_rating": "30 bar", "flanges": "PN16"}, 20, 20),
        ({"code": "EN 805", "surge_rating": "30 bar", "flanges": "PN 10"}, 12, 12),
        ({"fittings_rating": "6 bar", "fittings_surge_rating": "9 bar"}, 9, 9),
    ],
)
def test_the_code_and_the_weakest_part_give_the_highest_pressure(keys, recurring, occasional):
    for run, bar in (({"events_per_day": 5}, recurring), ({}, occasional)):
        case = stopped(run=run, rating="10 bar", **keys)
        assert in_bar(highest_allowed(case, case.pipes[0]).head, case) == pytest.approx(bar)


@pytest.mark.parametrize(
    ("run", "factor", "status"), [({}, 2, "met"), ({"events_per_day": 1}, 1.5, "not_met")]
)
def test_a_surge_that_is_allowed_now_and_then_fails_if_it_recurs(run, factor, status):
    result = solve(stopped(run=run, rating=101, code="AWWA", material="pe100"))
    said = result.to_dict()
    assert said["pipes"]["AB"]["surge_rating"] == pytest.approx(101 * factor)
    assert (said["criteria"][0]["status"], said["criteria"][0]["limit"]) == (status, 101 * factor)
    assert part(result.criteria[0].source, "source.by_code")["standard"] == "AWWA C906"


def test_the_finding_names_the_weakest_part():
    (finding,) = assessed(stopped(rating="25 bar", flanges="PN 10"), "max_pressure").findings
    assert finding.code == "over_pressure"
    assert {"allowed.flanges_rating", "advice.stronger_flanges"} <= ids(finding)


@pytest.mark.parametrize("keys", [{"rating": 99}, {"rating": 400, "flanges": "PN 10"}])
def test_the_steady_pressure_must_be_within_the_rating_itself(keys):
    gently = device("flow", "B", flow=[[0, 0.01], [0, 0]])
    main = pipe(surge_rating=400, code="EN 805", **keys)
    found = assessed(line(main, reservoir(head=105), gently), "max_pressure")
    assert (found.status, found.value.value) == ("not_met", pytest.approx(105))
    assert [finding.message.id for finding in found.findings] == ["criterion.starts_over"]


@pytest.mark.parametrize(("rating", "status"), [(119.9, "not_met"), (120, "met")])
def test_so_must_the_static_pressure_that_a_shut_valve_leaves(rating, status):
    """The pipe falls by 20 m, and friction takes more than that while the water flows."""
    main = pipe(friction_factor=1, rating=rating, surge_rating=400)
    low, closing = {"name": "B", "elevation": -20}, device("flow", "B", flow=[[0, 0.1], [5, 0]])
    found = assessed(line(main, low, reservoir(), closing, duration=40), "max_pressure")
    assert found.status == status
    if status == "not_met":
        assert (found.value.value, found.spot.node) == (pytest.approx(120), "B")
        assert found.findings[0].message.id == "criterion.ends_over"


def test_so_must_the_pressure_that_a_check_valve_traps():
    """The pump cannot push against the surge, which so stays in the pipe: 100 m and Joukowsky's."""
    flat = pump("A", [[0, 101], [0.1, 100], [0.2, 99]], check_valve=True)
    found = assessed(line(pipe(rating=120, surge_rating=400), flat, STOP), "max_pressure")
    assert (found.status, found.value.value) == ("not_met", pytest.approx(100 + RISE, abs=0.5))


@pytest.mark.parametrize("keys", [{"code": "AWWA"}, {"surge_rating": 400}, {"flanges": "PN 40"}])
def test_without_the_pipe_s_rating_the_highest_pressure_is_not_checked(keys):
    assert assessed(stopped(**keys), "max_pressure").status == "not_checked"


def test_a_code_without_a_figure_for_the_material_says_so():
    findings = solve(stopped(rating=400, code="AWWA", material="copper"), "moc").findings
    assert any("assumed.no_allowance" in ids(finding) for finding in findings)


def test_a_surge_rating_under_the_rating_is_held_to_and_questioned():
    result = solve(stopped(rating=400, surge_rating=120), "moc")
    assert (result.verdict, result.criteria[0].limit.value) == ("fail", 120)
    assert any("pipe_table.surge_under_rating" in ids(finding) for finding in result.findings)


@pytest.mark.parametrize(("sdr", "bar"), [(17, 2.106), (26, 0.552)])
def test_the_vacuum_that_pe_bears(sdr, bar):
    case = stopped(head=45, **plastic(sdr, modulus="900 MPa"))
    found = assessed(case, "buckling")
    assert in_bar(found.limit.value, case) == pytest.approx(-bar, abs=5e-4)
    assert found.value.value == pytest.approx(45 - RISE)
    assert found.status == ("met" if sdr == 17 else "not_met")
    assert [finding.code for finding in found.findings] == ["buckling"] * (sdr == 26)
    assert found.bound.heads == (None if sdr == 17 else found.limit.value,)


@pytest.mark.parametrize(
    ("changes", "ratio"),
    [
        ({"AB.ovality": "0 %"}, (1.03**2 / 0.97) ** 3),
        ({"AB.creep": "typical"}, 1),
        ({"AB.creep": [[1, 1e-9], [100, 1e-9]], "AB.modulus": "1 GPa"}, 0.5),
        ({"fluid.temperature": "40 °C"}, 0.74),
        ({"fluid.temperature": "40 °C", "AB.modulus": "1 GPa"}, 1),
    ],
)
def test_it_goes_with_the_ovality_and_the_short_term_modulus(changes, ratio):
    case = changed = stopped(**plastic(26))
    for key, value in changes.items():
        changed = edit(changed, key, value)
    before, after = (in_bar(each.pipes[0].collapse_rating, each) for each in (case, changed))
    assert after / before == pytest.approx(ratio)


def test_a_collapse_rating_replaces_the_formula_and_needs_no_wall():
    assert assessed(stopped(head=45, **plastic(41, collapse_rating=8)), "buckling").status == "met"
    assert assessed(stopped(head=45, collapse_rating=5), "buckling").status == "not_met"


def test_no_pressure_is_lower_than_vapour_pressure_for_a_thick_pipe():
    found = assessed(stopped(head=10, run={"cavitation": False}, **plastic(17)), "buckling")
    assert not found.findings
    assert found.value.value == pytest.approx(-10.1, abs=0.05)


@pytest.mark.parametrize(
    ("other", "head", "status"),
    [({}, 45, "not_checked"), ({}, 100, "met"), (plastic(60, "concrete"), 45, "met")],
)
def test_a_vacuum_in_a_pipe_of_unknown_wall_is_not_checked(other, head, status):
    pipes = pipe("A", "C", **plastic(17)), pipe("C", "B", **other)
    assert assessed(line(*pipes, reservoir(head=head), STOP), "buckling").status == status
    assert assessed(stopped(head=head, **other), "buckling") is None


@pytest.mark.parametrize(
    ("own", "other", "status"),
    [(-8, -8, "met"), (-8, None, "not_met"), (-5, -8, "not_met")],
)
def test_a_pipe_s_lower_limit_replaces_the_case_s(own, other, status):
    pipes = pipe("A", "C", min_pressure=own), pipe("C", "B", min_pressure=other)
    case = edit(line(*pipes, reservoir(head=45), STOP), "limits.min_pressure", 0)
    found = assessed(case, "min_pressure")
    assert (found.status, found.bound.heads) == (status, (own, other or 0))
    assert found.limit.value == max(own, other or 0)


def test_it_does_not_speak_for_the_suction_in_other_pipes():
    pipes = pipe("A", "C", min_pressure=-8), pipe("C", "B")
    assert assessed(line(*pipes, reservoir(head=45), STOP), "min_pressure").status == "not_checked"


@pytest.mark.parametrize("name", examples())
def test_every_criterion_says_where_its_limit_comes_from(name):
    assert all(each["source"] for each in solved(name).to_dict()["criteria"])


@pytest.mark.parametrize(
    "keys",
    [
        plastic(26, "pvc", wave_speed=None, friction_factor=None),
        {"wall": 0.005, "modulus": "150 GPa", "poisson_ratio": 0.2, "wave_speed": None},
        plastic(26, creep="typical", modulus="1.2 GPa", wave_speed=None),
    ],
)
def test_a_scaled_wave_speed_leaves_the_pipe_its_strength(keys):
    case = stopped(**keys)
    (before,), (after,) = case.pipes, scaled(case, {"*.wave_speed": 1.1}).pipes
    assert after.wave_speed == pytest.approx(1.1 * before.wave_speed)
    assert vars(after) | {"wave_speed": 0} == vars(before) | {"wave_speed": 0}


def test_a_scenario_s_wall_replaces_a_bare_wave_speed_unless_it_sets_that_too():
    wall = {"AB.wall": 0.005, "AB.material": "steel"}
    both = {"name": "both", "set": {"AB.wave_speed": 900, **wall}}
    case = with_scenarios(stopped(), {"name": "wall", "set": wall}, both)
    derived = stopped(wave_speed=None, wall=0.005, material="steel")
    assert in_scenario(case, "wall").pipes == derived.pipes
    assert in_scenario(case, "both").pipes[0].wave_speed == 900


def test_a_scenario_is_occasional_unless_it_has_its_own_count():
    scenarios = {"name": "rare"}, {"name": "daily", "events_per_day": 1}
    case = with_scenarios(stopped(run={"events_per_day": 24}), *scenarios)
    assert [in_scenario(case, name).run.events_per_day for name in ("rare", "daily")] == [None, 1]
    shown = in_scenario(case, "rare")
    edited = edit(shown, "run.events_per_day", 24).draft
    whole = with_scenario_edit(case.draft, "rare", shown.draft, edited)
    assert whole.get(("scenario", 0)) == {"name": "rare", "events_per_day": 24}
    assert with_scenario_edit(whole, "rare", edited, shown.draft) == case.draft


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("limits.life", 50, "case.life_too_short"),
        ("AB.ovality", 3, "pipe_table.too_oval"),
        ("AB.code", "BS 8010", "value.unknown_choice"),
        ("AB.collapse_rating", "-0.5 bar", "value.not_positive"),
        ("AB.fatigue_exponent", 3, "pipe_table.half_a_fatigue_curve"),
        ("run.events_per_day", 0, "value.not_positive"),
    ],
)
def test_a_bad_value_is_refused(key, value, cause):
    with refused(cause):
        edit(stopped(), key, value)


def test_sizing_is_bounded_by_the_surge_rating_and_the_loosest_lower_limit():
    case = stopped(rating=100, code="AWWA", material="pe100", min_pressure=-3)
    bounds = Bounds.of(edit(case, "limits.min_pressure", 0))
    assert (bounds.upper.head, bounds.lower.head) == (200, -3)
    assert Bounds.of(with_scenarios(case, {"name": "daily", "events_per_day": 1})).upper is None


def test_a_life_or_a_reserve_is_no_limit_to_size_for():
    assert not has_limits(edit(edit(stopped(), "limits.life", "30 year"), "limits.reserve", 1))
    assert all(has_limits(stopped(**{key: 5})) for key in ("min_pressure", "surge_rating"))


@pytest.mark.parametrize(("margin", "bar"), [(None, 1), ("2 bar", 2)])
def test_the_test_pressure_is_the_highest_of_any_design_scenario_plus_1_bar(margin, bar):
    case = edit(stopped(code="EN 805", rating=400), "limits.test_margin", margin)
    higher = {"name": "higher", "set": {"reservoir A.head": 110}}
    compared = {"name": "compared", "set": {"reservoir A.head": 200}, "design": False}
    said = solve_scenarios(with_scenarios(case, higher, compared)).to_dict()["test_pressure"]
    assert said["pressure"] == pytest.approx((110 + RISE) * case.weight + bar * 1e5)
    assert (said["scenario"], said["node"]) == ("higher", "B")


def test_only_en_805_asks_for_one():
    assert solve_scenarios(stopped(code="AWWA", rating=400)).to_dict()["test_pressure"] is None


def test_the_register_of_inputs_has_what_is_given_and_what_follows():
    keys = plastic(26, "pvc", rating="10 bar", code="AWWA", flanges="PN 16", min_pressure="1 bar")
    cells = {}
    for table in (block for block in inputs(solve(stopped(**keys), "moc")) if type(block) is list):
        cells |= dict(table if table[0][0] == "Input" else zip(*table[:2], strict=True))
    assert (cells["Code"], cells["Flanges"]) == ("AWWA", "PN 16")
    shown = {"Surge rating": 16, "Min pressure": 1, "Ovality": 3, "Life": 50, "Fatigue sum": 0.5}
    assert {title: cells[title].shown for title in shown} == pytest.approx(shown)


@pytest.mark.parametrize(("design", "count"), [(False, 24), (True, None)])
def test_only_a_scenario_for_comparison_is_made_with_the_count_on_show(design, count):
    case = stopped(run={"events_per_day": 24})
    whole = with_scenario(case.draft, "new", edit(case, "AB.wave_speed", 900).draft, design)
    assert in_scenario(validate(whole), "new").run.events_per_day == count
