"""The worst corners of the ranges, the verdict within them, and sizing for them."""

from pathlib import Path

import pytest
from random_designs import design
from range_audit import misses
from said import ids, part

from bergeron import api, resources
from bergeron.solver import edit, load, loads
from bergeron.solver.case.validation import validate
from bergeron.solver.studies import range_study
from bergeron.solver.studies.design_check import solve_scenarios

CASES = Path(__file__).parents[2] / "cases"
RANGES = {
    "range": {"vessel.exponent": [1.0, 1.4]},
    "scale": {"*.wave_speed": [0.9, 1.1], "*.friction_factor": [0.85, 1.15]},
}


def with_table(case, table):
    return validate(case.draft.set(("uncertainty",), table))


def long_main(gas=3.5, total=30):
    """Abokhatwa's worked example, whose values are in the project's reference."""
    case = edit(load(CASES / "long-main-vessel.toml"), "vessel.gas_volume", gas)
    return edit(case, "vessel.total_volume", total)


def guessed(case):
    return edit(case, "vessel.exponent", None)


def codes(check):
    return [finding.code for _, finding in check.design.findings]


def test_the_corners_give_the_extremes_of_a_full_factorial_in_few_runs():
    answer = api.check(with_table(long_main(), RANGES)).to_dict()
    found = answer["uncertainty"]
    assert found["extremes"]["max_pressure"]["pressure_head"] == pytest.approx(140.8, abs=0.3)
    assert found["extremes"]["min_pressure"]["pressure_head"] == pytest.approx(-0.57, abs=0.1)
    assert found["runs"] <= 2 * 3 + 5
    assert (answer["verdict"], answer["green"]) == ("fail", False)
    assert answer["extremes"]["max_pressure"]["pressure_head"] == pytest.approx(119.2, abs=0.8)
    statuses = {each["name"]: each["status"] for each in answer["criteria"]}
    assert (statuses["max_pressure"], statuses["min_pressure"]) == ("not_met", "not_met")
    effect = found["inputs"][0]["effect"]["min_pressure"]
    assert effect["high"] < 3 < effect["entered"] < effect["low"]


@pytest.mark.parametrize("seed", [14, 20])
def test_no_corner_of_a_whole_line_is_worse_than_those_found(seed):
    assert misses(design(seed), seed, draws=0).at_corners < 0.002


def test_no_corner_of_a_line_that_separates_is_worse_than_those_found():
    found = misses(design(2), 2, draws=0)
    assert found.collides
    assert found.at_corners < 0.01


def test_a_failure_within_the_usual_ranges_is_marginal_and_names_the_input():
    check = api.check(guessed(long_main()))
    assert (check.verdict, check.design.is_unqualified, codes(check)) == (
        "pass",
        False,
        ["marginal"],
    )
    (clause,) = part(check.design.findings[0][1], "ranges.if")["clauses"]
    assert (clause.input.key, clause.level) == ("vessel.exponent", 1.4)


def test_with_the_table_that_failure_fails_the_design():
    check = api.check(with_table(guessed(long_main()), {}))
    assert (check.verdict, codes(check)) == ("fail", ["under_pressure"])


@pytest.mark.parametrize("table", [{"usual": False}, {"range": {"vessel.exponent": [1.2, 1.2]}}])
def test_an_input_that_is_fixed_is_not_varied(table):
    check = api.check(with_table(guessed(long_main()), table))
    assert (check.ranges.runs, check.design.is_unqualified) == (0, True)


def test_a_design_whose_ranges_are_untried_is_never_green():
    case = guessed(long_main(gas=6))
    assert api.check(case).design.is_unqualified
    assert not solve_scenarios(case).design.is_unqualified
    assert solve_scenarios(with_table(case, {})).verdict == "unsure"


def test_a_vessel_that_drains_only_at_a_corner_fails():
    nominal = api.solve(long_main(gas=6)).moc.devices["vessel"]["max_gas_volume"]
    check = api.check(with_table(guessed(long_main(gas=6, total=1.02 * nominal)), {}))
    assert (check.design.word_as_entered, codes(check)[0]) == ("pass", "drains")


def test_the_corners_of_every_design_scenario_count_and_no_other():
    case = with_table(guessed(long_main(gas=6)), {})
    for is_design, word in ((True, "fail"), (False, "pass")):
        small = {"name": "small", "set": {"vessel.gas_volume": 3.5}, "design": is_design}
        check = api.check(validate(case.draft.append("scenario", small)))
        assert (check.verdict, check.governing.name) == (word, "small" if is_design else "base")


def test_a_corner_that_outlasts_a_given_duration_is_followed_on():
    case = edit(long_main(), "run.duration", 105)
    assert api.solve(case).verdict == "pass"
    check = api.check(with_table(case, {"scale": {"vessel.gas_volume": [1, 1.5]}}))
    assert max(each.result.duration for each in check.ranges.results) > 105
    assert "too_short" not in codes(check)


def test_a_corner_without_a_steady_state_leaves_the_design_unsure():
    case = api.example("humped-pump")
    level = next(device.name for device in case.devices if device.holds_head)
    check = api.check(with_table(case, {"range": {f"{level}.head": [50, 60]}}))
    assert check.design.word_as_entered == "pass"
    assert check.verdict != "pass"


def test_suction_at_a_corner_is_not_checked_without_a_limit():
    case = edit(long_main(), "limits.min_pressure", None)
    case = edit(case, "limits.max_pressure", 200)
    assert api.check(case).design.is_unqualified
    unchecked = api.check(with_table(case, RANGES)).design.unchecked
    assert any("criterion.no_suction_limit" in ids(message) for message in unchecked)


def test_work_beyond_the_bound_is_left_out_and_said(monkeypatch):
    case = with_table(long_main(gas=8), RANGES)
    one_input = range_study._work(api.solve(case), 1, range_study.Thoroughness(0.5, False))
    monkeypatch.setattr(range_study, "_MOST_WORK", 1.01 * one_input)
    answer = api.check(case).to_dict()
    left_out = [each["key"] for each in answer["uncertainty"]["left_out"]]
    assert left_out == ["*.wave_speed", "*.friction_factor"]
    assert not answer["green"]
    assert {each["status"] for each in answer["criteria"]} == {"not_checked"}


def test_a_known_check_is_not_searched_again():
    case = with_table(long_main(), RANGES)
    first = api.check(case)
    again = api.check(edit(case, "title", "Another"), known=[first])
    assert again.ranges.scenarios["base"].samples is first.ranges.scenarios["base"].samples
    other = api.check(edit(case, "vessel.gas_volume", 8), known=[first])
    assert other.verdict == "pass"


def test_sizing_holds_throughout_the_ranges():
    sizing = api.size(with_table(long_main(), RANGES), "vessel.gas_volume")
    assert sizing.answer.value == pytest.approx(4.65, rel=0.01)
    assert api.check(validate(sizing.answer.draft)).design.is_unqualified


def test_sizing_without_the_table_says_that_its_answer_is_marginal():
    sizing = api.size(guessed(long_main()), "vessel.gas_volume")
    assert sizing.answer.value == pytest.approx(3.23, rel=0.02)
    assert sizing.design.is_marginal
    assert not sizing.to_dict()["green"]


class TestReserve:
    def test_eating_it_is_a_caution_and_no_failure(self):
        result = api.solve(edit(long_main(), "limits.reserve", "2 m"))
        assert (result.verdict, [own.code for own in result.findings]) == ("pass", ["marginal"])
        assert part(result.findings[0], "ranges.eats_reserve")["room"].value == pytest.approx(
            4.33 - 3, abs=0.1
        )
        assert not api.solve(edit(long_main(), "limits.reserve", "1 m")).findings

    def test_sizing_keeps_it_as_if_the_limit_were_that_much_nearer(self):
        kept = api.size(edit(long_main(), "limits.reserve", "2 m"), "vessel.gas_volume")
        nearer = api.size(long_main(), "vessel.gas_volume", min_pressure=5, max_pressure=134)
        assert kept.answer.value == pytest.approx(nearer.answer.value, rel=0.003)
        assert kept.design.is_unqualified

    def test_half_the_steady_room_will_do_where_that_is_less(self):
        """The tank holds the end of the line at 44.8 m, which leaves 0.8 m to this limit."""
        case = edit(long_main(gas=4000, total=5000), "limits.min_pressure", 44)
        case = edit(edit(case, "pump.flow", [[0, 0.7], [10, 0.69]]), "limits.reserve", "5 m")
        result = api.solve(case)
        assert result.judgement.lower.room == pytest.approx(0.8, abs=0.01)
        assert not result.judgement.is_marginal

    def test_it_is_kept_at_the_corners_if_the_ranges_bind(self):
        case = edit(long_main(gas=4.8), "limits.reserve", "1 m")
        assert api.check(guessed(case)).design.is_unqualified
        assert codes(api.check(with_table(case, RANGES))) == ["marginal"]


@pytest.mark.parametrize("name", ["rising-main", "gravity-main", "penstock", "empty"])
def test_a_new_case_starts_with_the_table_and_a_reserve(name):
    case = loads((resources.FOLDER / "starts" / f"{name}.toml").read_text("utf-8"))
    assert case.uncertainty.usual
    assert case.limits.reserve > 0


def test_factors_that_are_given_as_values_are_questioned():
    check = api.check(with_table(long_main(gas=8), {"range": {"vessel.inflow_loss": [0.9, 1.1]}}))
    assert any("ranges.implausible" in ids(finding) for _, finding in check.design.findings)


def test_a_corner_of_another_density_quotes_the_limit_as_it_is():
    case = edit(long_main(), "limits.max_pressure", "12.5 bar")
    check = api.check(with_table(case, {"scale": {"fluid.density": [1, 1.2]}}))
    limit = part(check.design.findings[0][1], "criterion.over_limit")["limit"]
    assert limit.value * case.weight == pytest.approx(12.5e5)


def rippled_main():
    """The riser of an outfall empties, and the ripple from that meets the trough at the summit."""
    draft = load(resources.examples()["rising-main"]).draft
    pump, _ = draft.get(("device",))
    outfall = {"name": "outfall", "kind": "outfall", "at": "B", "crest": 27}
    vessel = {"name": "vessel", "kind": "air_vessel", "at": "A", "inflow_diameter": 0.15}
    vessel |= {"gas_volume": 4.4, "total_volume": 12}
    return validate(draft.set(("device",), [pump, outfall, vessel]))


def test_a_failure_between_the_ends_of_the_wave_speeds_range_is_not_green():
    case = rippled_main()
    within = edit(edit(case, "vessel.exponent", 1.4), "main.roughness", 3e-6)
    within = edit(within, "main.wave_speed", 1.1 * case.pipes[0].wave_speed)
    assert api.solve(within).verdict == "fail"
    assert "marginal" in codes(api.check(case))


def test_a_size_grows_until_it_passes_between_the_ends_too():
    table = {"usual": False, "range": RANGES["range"], "scale": {"*.wave_speed": [0.85, 1.15]}}
    answer = api.size(with_table(rippled_main(), table), "vessel.gas_volume").to_dict()
    assert answer["verdict"] == "pass"
