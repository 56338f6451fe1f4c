"""An error speaks the units and the terms of its case, and leaves the user's names alone."""

import pickle
import re

import pytest
from lines import example, line, pipe, reservoir, valve
from said import part, refused

from bergeron.solver import CaseError, edit, load, loads
from bergeron.solver.base.messages import Key, Measure
from bergeron.solver.case.scenarios import in_scenario
from bergeron.solver.case.validation import validate
from bergeron.solver.schema.fields import Site

NAME = "pipe head"
BAR = re.sub(r'(?m)^(name = )"bar"', rf'\1"{NAME}"', example("elastic-bar").draft.text)
BAR = BAR.replace('"B"', f'"{NAME}"')
FORCE = f'[[device]]\nname = "{NAME}"\nkind = "force"\nat = "A"\n'
SCENARIO = f'[[scenario]]\nname = "{NAME}"\n'
STRAY = BAR[BAR.index("[[section]]") : BAR.index("[[device]]")]
STRAY = STRAY.replace(NAME, "X").replace('"A"', '"Y"')
FEET = {"length": None, "diameter": "12 in", "wave_speed": "3000 ft/s"}
FEET["profile"] = {"chainage": "ft", "elevation": "ft", "points": [[0, 0], [2000, 30]]}


def in_feet(*tables, **keys):
    return line(pipe(**FEET | keys), reservoir(head="300 ft"), valve(rated_flow="9 gpm"), *tables)


def says_only_the_name(error, times):
    text = str(error)
    assert text.count(NAME) == times, text
    assert not re.search("pipe|head|flow|pressure", text.replace(NAME, "")), text


@pytest.mark.parametrize(
    ("text", "wanted", "times"),
    [
        (BAR.replace('"2 m"', '"-2 m"'), "value.not_positive", 1),
        (BAR.replace('from = "A"', f'from = "{NAME}"'), "pipe_table.same_ends", 2),
        (BAR.replace('at = "A"', 'at = "Z"'), "case.node_not_joined", 1),
        (BAR.replace("210 GPa", "2 m"), "unit.wrong_dimension", 1),
        (BAR + STRAY, "case.unconnected", 2),
        (BAR + FORCE, "value.missing", 1),
        (BAR + FORCE + "force = 1\nshade = 2", "value.unknown_key", 1),
        (BAR + FORCE.replace('"force"', '"curve"') + "curve = 1", "points.not_a_curve", 1),
        (BAR + FORCE.replace('"force"', f'"{NAME}"'), "value.unknown_choice", 2),
        (BAR + SCENARIO + f'set = {{ "{NAME}.lenght" = 1 }}', "case.no_key", 3),
        (BAR + '[figure]\nup = "x"', "value.unknown_choice", 0),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_in_a_bar_names_stay_and_terms_are_the_bar_s(text, wanted, times, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / f"{NAME}.toml").write_text(text, "utf-8")
    with refused(wanted) as caught:
        load(f"{NAME}.toml")
    says_only_the_name(caught.value, times + 1)


def test_the_place_is_a_record_of_the_table_the_name_and_the_keys():
    with refused("value.missing") as caught:
        loads(BAR + FORCE)
    table, key = part(caught.value, "case.place")["path"]
    assert (table["table"], table["name"], key) == (Key("device"), NAME, Key("head"))
    assert caught.value.place == ("device", 2, "head")
    assert str(caught.value).startswith(f'device "{NAME}", force: ')


def test_an_edit_and_a_scenario_keep_the_names_too():
    case = loads(BAR + FORCE + "force = 1\n" + SCENARIO + f'set = {{ "{NAME}.area" = 0 }}')
    with refused("case.no_key") as caught:
        edit(case, f"{NAME}.forse", 1)
    assert part(caught.value, "error.did_you_mean")["word"] == f"{NAME}.force"
    with refused("value.not_positive") as caught:
        in_scenario(case, NAME)
    says_only_the_name(caught.value, 2)
    says_only_the_name(pickle.loads(pickle.dumps(caught.value)), 2)


@pytest.mark.parametrize(
    ("build", "amount"),
    [
        (lambda: in_feet({"name": "B", "elevation": "3 ft"}), "30 ft"),
        (lambda: in_feet({"name": "v", "kind": "flow", "on": "AB", "chainage": 1e4}), "2000 ft"),
        (lambda: edit(in_feet(), "fluid.temperature", "300 °F"), "212 °F"),
        (lambda: edit(in_feet(), "fluid.altitude", "50000 ft"), "36089 ft"),
        (lambda: validate(in_feet().draft.set(("figure", "width"), "1 in")), "47.24 in"),
    ],
)
def test_an_error_about_a_case_in_feet_is_in_us_units(build, amount):
    with pytest.raises(CaseError) as caught:
        build()
    assert amount in str(caught.value)
    assert not re.search(r"\d (m|mm|km|°C)\b", str(caught.value))


def test_a_doubt_follows_the_units_too():
    case = in_feet(friction_factor=None, roughness="1 in")
    (doubt,) = case.pipes[0].doubts(Site())
    assert doubt.message["bore"].value == pytest.approx(0.3048)
    assert "12 in" in case.wording.say(doubt.message)


def test_an_error_quotes_a_pressure_by_the_weight_of_its_own_fluid():
    oil = edit(edit(example("valve-closure"), "fluid.density", 500), "run.gravity", 10)
    with refused("value.not_positive") as caught:
        edit(oil, "main.length", 0)
    assert caught.value.wording.say(Measure.pressure(100)) == "5 bar"
