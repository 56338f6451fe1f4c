"""Messages are put into words in a case's units and terms, and every message has its text."""

import ast
import re
import tomllib
from pathlib import Path

import pytest

from bergeron.solver.base import units
from bergeron.solver.base.messages import Key, Measure, Message, Role
from bergeron.solver.base.wording import Wording

ROOT = Path(__file__).parents[3]
BAR = Wording(head=units.FORCE, flow=units.VELOCITY, terms={"head": "force", "pipe": "section"})


@pytest.mark.parametrize(
    ("measure", "metric", "american"),
    [
        (Measure.length(3505.2), "3505 m", "11500 ft"),
        (Measure.volume(0.0678), "67.8 L", "17.9 gal"),
        (Measure.volume(2.832), "2.83 m³", "100 ft³"),
        (Measure.flow(0.0946353), "94.64 L/s", "1500 gpm"),
        (Measure.pressure(70.283), "6.895 bar", "100 psi"),
        (Measure(0.3048, Role.BORE), "304.8 mm", "12 in"),
        (Measure(313.15, units.TEMPERATURE), "40 °C", "104 °F"),
        (Measure.time(2.5e-5), "25 µs", "25 µs"),
        (Measure.percent(0.785), "78.5 %", "78.5 %"),
        (Measure(0.1, Role.FLOW, unit="m3/h"), "360 m³/h", "360 m³/h"),
    ],
)
def test_a_measure_is_shown_in_the_system_of_units(measure, metric, american):
    assert (Wording("SI").say(measure), Wording("US").say(measure)) == (metric, american)


def test_a_medium_changes_terms_and_keys_but_no_text_of_the_users():
    arguments = {"name": "pipe head {-head} {key}", "key": Key("max_head"), "h": Measure.head(2e3)}
    said = BAR.fill("{-Pipe} {name}: {key} is a {-head} of {h}", **arguments)
    assert said == "Section pipe head {-head} {key}: max_force is a force of 2 kN"


@pytest.mark.parametrize(
    ("template", "value", "text"),
    [
        ("{x:quoted and}", ["a", "b", "c"], '"a", "b" and "c"'),
        ("{x:or}", ["a"], "a"),
        ("{x}", ["a", None, "b"], "a b"),
        ("1.{x:spaced capital}", "two", "1. Two"),
        ("1.{x:spaced}", None, "1."),
        ("{x:bare}", Measure.length(2), "2"),
    ],
)
def test_styles(template, value, text):
    assert Wording().fill(template, x=value) == text


def test_a_number_without_a_kind_of_quantity_is_refused():
    with pytest.raises(TypeError):
        Wording().say(Message("place.along", chainage=600.0, pipe="main"))


def texts():
    return {
        f"{path.stem}.{name}": [text] if isinstance(text, str) else list(text.values())
        for path in (ROOT / "resources/messages/en").glob("*.toml")
        for name, text in tomllib.loads(path.read_text("utf-8")).items()
    }


def uses():
    """Each id that the source gives to `Message`, with the names of its arguments."""
    for path in (p for top in ("solver", "graphics", "app") for p in (ROOT / top).rglob("*.py")):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "Message":
                ids = ids_in(call.args[0])
                assert ids, f"{path}:{call.lineno} must write its message's id in full"
                yield from ((own, {keyword.arg for keyword in call.keywords}) for own in ids)


def ids_in(node):
    if isinstance(node, ast.IfExp):
        return ids_in(node.body) + ids_in(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) else []


def test_every_message_has_a_text_and_its_arguments_and_every_text_is_used():
    known, used = texts(), list(uses())
    assert {own for own, _ in used} == set(known)
    for own, given in used:
        wanted = {name for text in known[own] for name in re.findall(r"\{(\w+)[:}]", text)}
        wanted |= {"count"} if len(known[own]) > 1 else set()
        assert wanted <= given or None in given, own
