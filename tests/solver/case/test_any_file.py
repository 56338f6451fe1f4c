"""Whatever a file holds, it gives a case or a message."""

import math
import random
from pathlib import Path

import pytest
from lines import example
from said import part, refused

from bergeron import resources
from bergeron.solver import CaseError, edit, load, loads, save, solve, solving

RELEASED = sorted(Path(__file__).parents[2].glob("released/*/*.toml"))
SCRAPS = [*'\n"[]{}=,.-#e09 ', "", "nan", "inf", "1e400", "true", '"x"', "[]", "{}", "²", "٣"]


def mangled(text, chance):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(text) + 1)
        text = text[:at] + chance.choice(SCRAPS) + text[at + chance.randint(0, 3) :]
    return text


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_file_saved_by_a_release_opens_whole(path, tmp_path):
    save(load(path), tmp_path / "again.toml")
    assert (tmp_path / "again.toml").read_text("utf-8") == path.read_text("utf-8")


def test_every_example_has_a_released_file():
    assert set(resources.examples()) <= {path.stem for path in RELEASED}


def test_a_misspelt_medium_is_blamed_rather_than_its_tables():
    with refused("value.unknown_choice") as caught:
        loads(example("electric-line").draft.text.replace('"line"', '"Line"'))
    assert caught.value.place == ("medium",)


def test_a_newer_format_is_refused_by_name():
    with refused("case.newer_format") as caught:
        loads(example("two-pipes").draft.text.replace("format = 1", "format = 2"))
    assert caught.value.message["version"] == 2


@pytest.mark.parametrize(
    ("key", "value", "wanted"),
    [
        ("run.duration", "1e9 s", "engine.too_many_steps"),
        ("run.reaches", 10**6, "engine.too_many_updates"),
    ],
)
def test_a_case_past_a_limit_is_refused_with_the_remedy(key, value, wanted):
    with refused(wanted):
        solve(edit(example("valve-closure"), key, value))


@pytest.mark.parametrize(("key", "most"), [("reaches", 10**6), ("friction_stations", 1000)])
def test_a_count_past_its_limit_is_refused_with_that_limit(key, most):
    with refused("value.not_a_count") as caught:
        edit(example("valve-closure"), f"run.{key}", 100 * most)
    assert part(caught.value, "value.not_a_count")["most"] == most


def test_a_mangled_file_gives_a_case_or_a_message():
    chance, outcomes = random.Random(1), set()
    texts = [path.read_text("utf-8") for path in RELEASED if path.stem != "fully"]
    for _ in range(1500):
        try:
            case = loads(mangled(chance.choice(texts), chance))
        except CaseError as error:
            outcomes.add(str(error) and "refused")
        else:
            outcomes.add("read")
            assert all(0 < pipe.length / pipe.wave_speed < math.inf for pipe in case.pipes)
    assert outcomes == {"read", "refused"}


def test_a_mangled_quantity_gives_a_length_or_a_message():
    chance, outcomes, case = random.Random(2), set(), example("valve-closure")
    for _ in range(500):
        text = mangled(chance.choice(["600 m", "0,6 km", "1.2e3 ft", "6 m^2/m"]), chance)
        try:
            length = edit(case, "main.length", text).pipes[0].length
        except CaseError as error:
            outcomes.add(str(error) and "refused")
        else:
            outcomes.add("read")
            assert 0 < length < math.inf, text
    assert outcomes == {"read", "refused"}


def test_too_many_reaches_are_refused_before_the_construction_runs():
    def progress(task, _):
        raise AssertionError(f"{task} began")

    with refused("engine.too_many_updates"):
        solving.solve(edit(example("valve-closure"), "run.reaches", 10**6), progress=progress)
