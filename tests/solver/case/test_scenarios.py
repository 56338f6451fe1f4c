"""Scenarios hold only their differences, and stay true as the case changes."""

import pytest
from lines import example
from said import part, refused

from bergeron import resources
from bergeron.app.editing.pipes import split
from bergeron.solver import edit, load, loads, save
from bergeron.solver.case.renaming import renamed, without_device
from bergeron.solver.case.scenario_edits import with_scenario, with_scenario_edit
from bergeron.solver.case.scenarios import in_scenario, without_stale_keys
from bergeron.solver.case.validation import validate

MAIN = (
    resources.examples()["rising-main"].read_text("utf-8")
    + '[[device]]\nname = "vessel"\nkind = "air_vessel"\nat = "A"\ngas_volume = "3 m3"\n'
)


def having(*lines, text=MAIN):
    return loads(text + '\n[[scenario]]\nname = "s"\n' + "\n".join(lines))


def shown(case):
    return in_scenario(case, "s")


@pytest.mark.parametrize(
    "written", ['{ "pump.trip.inertia" = "2 kg m2" }', '{ pump.trip.inertia = "2 kg m2" }']
)
def test_a_scenario_is_the_case_as_edit_would_leave_it(written):
    case = having(f"set = {written}")
    assert shown(case).physics == edit(case, "pump.trip.inertia", "2 kg m2").physics


def test_a_change_to_the_base_reaches_it():
    case = edit(having('without = ["vessel"]'), "outfall.head", "30 m")
    assert shown(case).physics == edit(example("rising-main"), "outfall.head", "30 m").physics


def test_a_value_takes_the_place_of_one_that_says_the_same_another_way():
    assert shown(having('set = { "main.hazen_williams" = 140 }')).pipes[0].roughness is None
    assert shown(having('set = { "main.wall" = "20 mm" }')).pipes[0].diameter == pytest.approx(0.21)


def test_scaling_reaches_derived_and_estimated_values():
    case = having('scale = { "*.wave_speed" = 1.1, "*.trip.inertia" = 2, "*.hazen_williams" = 9 }')
    pipe, pump = shown(case).pipes[0], case.devices[0]
    assert pipe.wave_speed == pytest.approx(1.1 * case.pipes[0].wave_speed)
    assert (pipe.roughness, pipe.rating) == (case.pipes[0].roughness, case.pipes[0].rating)
    assert shown(case).devices[0].trip.inertia == pytest.approx(
        2 * pump.inertia(case.site_of(pump))
    )


@pytest.mark.parametrize("factor", [1, 1.1])
def test_a_level_that_is_scaled_is_still_read_at_its_own_node(factor):
    """The node lies at 26 m, so 1 bar there is a level of 26 m plus its head."""
    tank = '[[device]]\nname = "tank"\nkind = "surge_tank"\nat = "B"\narea = 1\ntop = "1 bar"\n'
    case = having(f'scale = {{ "tank.top" = {factor} }}', text=MAIN + tank)
    assert shown(case).devices[-1].top == pytest.approx(factor * (26 + 1e5 / case.weight))


@pytest.mark.parametrize(
    ("line", "place", "wanted", "meant"),
    [
        ('without = ["vesel"]', (0, "without"), "case.no_device", "vessel"),
        ('set = { "main.lenght" = 3 }', (0, "set"), "case.no_key", "main.length"),
        ('set = "main"', (0, "set"), "scenario_table.not_changes", None),
        ('[[scenario]]\nname = "s"', (1, "name"), "case.name_taken", None),
        ('[[scenario]]\nname = "base"', (1, "name"), "scenario_table.named_base", None),
    ],
)
def test_a_bad_scenario_is_refused_with_its_place(line, place, wanted, meant):
    with refused(wanted) as caught:
        having(line)
    assert caught.value.place == ("scenario", *place)
    assert not meant or part(caught.value, "error.did_you_mean")["word"] == meant


def test_a_bad_value_spoils_only_its_own_scenario():
    case = having('set = { "outfall.head" = "3 kg", "pump.suction_head.x" = 1 }')
    with refused("scenario_table.within") as caught:
        shown(case)
    assert caught.value.message["name"] == "s"


def test_renaming_keeps_it_true():
    case = having('without = ["vessel"]', 'set = { "main.sdr" = 11, "pump.at" = "A" }')
    other = edit(edit(case, "vessel.name", "v.1"), "main.name", "riser")
    other = validate(renamed(other.draft, ("node", "A"), "sump"))
    assert other.scenarios[0].changes == {"riser.sdr": 11, "pump.at": "sump"}
    assert [device.name for device in shown(other).devices] == ["pump", "outfall"]


def test_removing_a_part_drops_what_was_said_of_it():
    case = having('without = ["vessel"]', 'set = { "vessel.exponent" = 1, "main.sdr" = 11 }')
    (left,) = validate(without_stale_keys(without_device(case.draft, 2))).scenarios
    assert (left.without, left.changes) == ((), {"main.sdr": 11})


def test_both_halves_of_a_split_pipe_keep_its_changes():
    halves = shown(validate(split(having('set = { "main.sdr" = 11 }'), 0))).pipes
    assert [pipe.sdr for pipe in halves] == [11, 11]
    with refused("editing.scenario_holds_pipe"):
        split(having('set = { "main.local_loss" = 11 }'), 0)


def test_a_device_in_the_line_leaves_no_gap():
    text = (
        resources.examples()["two-pipes"].read_text("utf-8").replace('from = "B"', 'from = "X"')
        + '[[device]]\nname = "check"\nkind = "check_valve"\nfrom = "B"\nto = "X"\n'
    )
    assert shown(having('without = ["check"]', text=text)).pipes == example("two-pipes").pipes


def test_an_edit_is_kept_as_a_difference_and_goes_when_it_is_taken_back():
    case = having()
    edited = edit(edit(shown(case), "pump.trip.time", "2 s"), "pump.check_valve", None)
    whole = with_scenario_edit(case.draft, "s", shown(case).draft, edited.draft)
    assert whole.get(("scenario", 0)) == {
        "name": "s",
        "set": {"pump.trip.time": "2 s"},
        "unset": ["pump.check_valve"],
    }
    assert shown(validate(whole)).physics == edited.physics
    assert with_scenario_edit(whole, "s", edited.draft, shown(case).draft) == case.draft


def test_it_may_add_a_device_and_is_saved_whole(tmp_path):
    case = validate(with_scenario(example("rising-main").draft, "s", loads(MAIN).draft))
    save(case, tmp_path / "case.toml")
    assert shown(load(tmp_path / "case.toml")).physics == loads(MAIN).physics


def test_another_medium_has_its_own_words_in_keys(tmp_path):
    text = resources.examples()["electric-line"].read_text("utf-8")
    name = example("electric-line").devices[0].name
    case = having(f'set = {{ "{name}.voltage" = "7 V" }}', text=text)
    save(case, tmp_path / "line.toml")
    assert (
        shown(load(tmp_path / "line.toml")).physics == edit(case, f"{name}.voltage", "7 V").physics
    )
