"""The register of uncertain inputs, the case at a corner, and the ranges that are refused."""

import pytest
from said import part, refused

from bergeron import api
from bergeron.solver import edit, load, loads, save
from bergeron.solver.case.corners import Corner, InputAtEnd, at_corner, with_corner_scenario
from bergeron.solver.case.scenarios import in_scenario, without_stale_keys
from bergeron.solver.case.uncertain_inputs import uncertain_inputs, unvaried_guesses
from bergeron.solver.case.validation import validate

MAIN = api.example("rising-main").draft.text
VESSEL = """
[[device]]
name = "vessel"
kind = "air_vessel"
at = "A"
gas_volume = "3 m3"
"""


def ranged(table="", more=""):
    return loads(f"{MAIN}{VESSEL}{more}\n[uncertainty]\n{table}\n")


def register(case):
    return {each.key: (each.source, each.low, each.high) for each in uncertain_inputs(case)}


def at_end(case, key, end):
    (varied,) = (each for each in uncertain_inputs(case) if each.key == key)
    return at_corner(case, Corner.of(varied, end))


def test_every_guess_is_on_record_with_its_source():
    case = loads(MAIN + VESSEL)
    assert register(case) == {
        "pump.trip.inertia": ("estimated", 0.5, 2),
        "vessel.exponent": ("assumed", 1.0, 1.4),
        "main.roughness": ("assumed", 0.3, 5),
        "main.wave_speed": ("estimated", 0.85, 1.15),
    }
    unvaried = {each.key for each in unvaried_guesses(case)}
    assert {"pump.closing_velocity", "pump.family", "fluid.temperature"} <= unvaried


def test_a_value_that_is_given_is_no_guess():
    case = edit(edit(loads(MAIN + VESSEL), "vessel.exponent", 1.2), "pump.trip.inertia", 0.5)
    assert set(register(case)) == {"pump.efficiency", "main.roughness", "main.wave_speed"}


def test_a_given_range_replaces_the_usual_one_however_the_friction_is_named():
    case = ranged(
        'range = { "main.friction_factor" = [0.015, 0.02], vessel.exponent = [1.1, 1.3] }'
    )
    assert register(case)["vessel.exponent"] == ("given", 1.1, 1.3)
    assert "main.roughness" not in register(case)
    assert at_end(case, "main.friction_factor", "high").pipes[0].friction_factor == 0.02


def test_usual_ranges_can_be_left_out_and_an_input_fixed():
    case = ranged('usual = false\nscale = { "*.wave_speed" = [1, 1] }')
    assert [each.ends_to_try for each in uncertain_inputs(case)] == [()]


def test_a_corner_moves_its_input_and_nothing_else():
    case = ranged()
    pipe, moved = case.pipes[0], at_end(case, "main.wave_speed", "high").pipes[0]
    assert moved.wave_speed == pytest.approx(1.15 * pipe.wave_speed)
    assert moved.model_dump(exclude={"wave_speed", "profile"}) == pytest.approx(
        pipe.model_dump(exclude={"wave_speed", "profile"}), nan_ok=True
    )


def test_a_range_takes_units_and_reaches_levels_nodes_and_the_fluid():
    case = ranged(
        'range = { "outfall.head" = ["88 ft", "0.2 bar"], "fluid.temperature" = ["5 C", "30 C"] }'
    )
    assert at_end(case, "outfall.head", "low").devices[1].head.first == pytest.approx(26.8224)
    high = at_end(case, "outfall.head", "high").devices[1].head.first
    assert high == pytest.approx(26 + 2e4 / case.weight)
    assert at_end(case, "fluid.temperature", "high").fluid.temperature == pytest.approx(303.15)


def test_a_range_on_a_schedule_keeps_its_event():
    case = api.example("valve-closure")
    law = next(device for device in case.devices if device.is_operated)
    table = {"range": {f"{law.name}.opening": [0.5, 1]}}
    case = validate(case.draft.set(("uncertainty",), table))
    moved = next(d for d in at_end(case, f"{law.name}.opening", "low").devices if d.is_operated)
    assert moved.opening.values == pytest.approx(law.opening.values / 2)


def test_a_duty_point_has_its_shut_off_head_within_a_range():
    case = edit(ranged(), "pump.curve", {"flow": "L/s", "head": "m", "points": [[40, 39]]})
    spline = at_end(case, "pump.shut_off_ratio", "high").devices[0].curve.spline
    assert spline.coefficients[0, :, 0] == pytest.approx([0, 1.6 * 39])


SCENARIOS = """
[[scenario]]
name = "aged"
set = { "main.roughness" = "1 mm", "main.wave_speed" = 300 }

[[scenario]]
name = "second"
without = ["vessel"]
add = [{ name = "other", kind = "air_vessel", at = "A", gas_volume = 1 }]
"""
TABLE = """
range = { "*.roughness" = ["0.01 mm", "0.2 mm"], "other.exponent" = [1.1, 1.3] }
scale = { "main.wave_speed" = [0.9, 1.1], "vessel.gas_volume" = [0.8, 1.2] }
"""


def test_a_scenario_keeps_its_own_values_but_takes_factors():
    aged = in_scenario(ranged(TABLE, SCENARIOS), "aged")
    assert "*.roughness" not in register(aged)
    assert at_end(aged, "main.wave_speed", "high").pipes[0].wave_speed == pytest.approx(330)


def test_a_scenario_has_the_ranges_of_its_own_devices():
    case = ranged(TABLE, SCENARIOS)
    base, second = register(case), register(in_scenario(case, "second"))
    assert ("vessel.gas_volume" in base, "other.exponent" in base) == (True, False)
    assert ("vessel.gas_volume" in second, "other.exponent" in second) == (False, True)


def test_ranges_follow_a_new_name_and_go_with_their_device(tmp_path):
    case = edit(ranged(TABLE, SCENARIOS), "vessel.name", "tank")
    save(case, tmp_path / "case.toml")
    assert register(load(tmp_path / "case.toml"))["tank.gas_volume"] == ("given", 0.8, 1.2)
    bare = validate(without_stale_keys(case.draft.set(("device", 2), None)))
    assert set(bare.uncertainty.factors) == {"main.wave_speed"}
    assert "other.exponent" in bare.uncertainty.values


def test_a_corner_becomes_one_scenario_for_comparison():
    case = ranged(TABLE, SCENARIOS)
    aged = in_scenario(case, "aged")
    corner = Corner(tuple(InputAtEnd(each, "high") for each in uncertain_inputs(aged)))
    draft, name = with_corner_scenario(case, "aged", corner)
    loaded = validate(draft)
    assert not loaded.scenarios[-1].design
    assert in_scenario(loaded, name).physics == at_corner(aged, corner).physics
    assert with_corner_scenario(loaded, "aged", corner) == (draft, name)


@pytest.mark.parametrize(
    ("part_", "key", "ends", "cause"),
    [
        ("range", "vessel.exponent", "[1.4, 1.0]", "ranges.upside_down"),
        ("range", "main.roughness", '["1 mm", "0.01 in"]', "ranges.upside_down"),
        ("scale", "*.wave_speed", "[1.1, 0.9]", "ranges.upside_down"),
        ("scale", "*.wave_speed", "[0, 1]", "value.not_positive"),
        ("scale", "*.wave_speed", "1.1", "ranges.not_two_ends"),
        ("range", "vesel.exponent", "[1.0, 1.4]", "case.no_key"),
        ("scale", "*.wavespeed", "[0.9, 1.1]", "ranges.no_number"),
        ("scale", "main.friction_factor", "[0.9, 1.1]", "ranges.no_number"),
        ("range", "main.material", '["pe80", "pe100"]', "ranges.no_number"),
        ("range", "title", "[1, 2]", "ranges.no_number"),
        ("range", "vessel.exponent", "[0.5, 1.4]", "ranges.invalid"),
        ("scale", "vessel.exponent", "[1, 2]", "ranges.invalid"),
    ],
)
def test_a_bad_range_is_refused_with_its_key(part_, key, ends, cause):
    with refused(cause) as caught:
        api.check(ranged(f'{part_} = {{ "{key}" = {ends} }}'))
    assert caught.value.place == ("uncertainty", part_, key)
    assert key in str(caught.value)


def test_one_number_cannot_have_two_ranges():
    with refused("ranges.twice") as caught:
        ranged('range = { "main.sdr" = [11, 17] }\nscale = { "main.sdr" = [0.9, 1.1] }')
    assert part(caught.value, "ranges.twice")["other"] == "main.sdr"


def test_a_range_may_not_replace_the_value_that_is_sized():
    with refused("ranges.is_sized"):
        api.size(ranged('range = { "vessel.gas_volume" = [2, 4] }'), "vessel.gas_volume")


def test_a_program_can_edit_the_table():
    case = edit(loads(MAIN), "uncertainty.scale", {"*.wave_speed": (0.9, 1.1)})
    assert register(case)["*.wave_speed"] == ("given", 0.9, 1.1)
    assert edit(case, "uncertainty", None).uncertainty is None
