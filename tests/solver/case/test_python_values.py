"""`load`, `loads`, `save` and `edit` take Python's and numpy's values, and refuse all else."""

import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pint
import pytest
from lines import example
from said import part, refused

from bergeron.solver import edit, load, loads, save

CASE = example("valve-closure")
ROWS = [[0, 1], [2, 0.1]]


def containing_itself():
    items = []
    items += [items, items]
    return items


class WithUnit(np.ndarray):
    unit = "mm"


@pytest.mark.parametrize(
    ("key", "value", "written"),
    [
        ("main.diameter", np.float32(0.1), "diameter = 0.1"),
        ("main.diameter", np.float16(0.3), "diameter = 0.3"),
        ("main.diameter", np.float64(0.1) + 0.2, "diameter = 0.30000000000000004"),
        ("main.diameter", np.longdouble(0.5), "diameter = 0.5"),
        ("main.diameter", np.array(0.1, np.float32), "diameter = 0.1"),
        ("main.diameter", Fraction(1, 4), "diameter = 0.25"),
        ("main.diameter", Decimal("0.35"), "diameter = 0.35"),
        ("main.diameter", np.str_("400 mm"), 'diameter = "400 mm"'),
        ("run.reaches", np.int64(40), "reaches = 40"),
        ("run.reaches", np.array(40, np.uint8), "reaches = 40"),
        ("run.cavitation", np.False_, "cavitation = false"),
        ("A.position", range(2), "position = [0, 1]"),
        ("A.position", np.array([0.1, 2], np.float32), "position = [0.1, 2.0]"),
        ("gate.opening", ((0, 1), (2, 0.1)), "opening = [[0, 1], [2, 0.1]]"),
        ("gate.opening", np.array(ROWS, np.float32), "opening = [[0.0, 1.0], [2.0, 0.1]]"),
        ("gate.opening", np.array([[0, 1], ["2 s", 0]], object), 'opening = [[0, 1], ["2 s", 0]]'),
        ("gate.opening", [np.arange(2), (np.int8(2), Decimal(0))], "opening = [[0, 1], [2, 0.0]]"),
        (
            "gate.opening",
            {np.str_("points"): np.eye(2, dtype=int)[::-1], "unit": None},
            "opening = { points = [[0, 1], [1, 0]] }",
        ),
    ],
)
def test_a_value_is_saved_as_one_would_type_it(key, value, written, tmp_path):
    case = edit(CASE, np.str_(key), value)
    save(case, tmp_path / "case.toml")
    assert written in (tmp_path / "case.toml").read_text("utf-8").splitlines()
    assert load(tmp_path / "case.toml") == case


def test_a_case_keeps_its_values_when_the_caller_s_list_changes():
    rows = [row.copy() for row in ROWS]
    case = edit(CASE, "gate.opening", rows)
    rows[1][0] = 99
    assert case.draft.get(("device", 1, "opening")) == ROWS


BAD_VALUES = {
    "python_value.not_finite": [
        *(math.nan, -math.inf, np.float32("inf"), Decimal("sNaN"), 10**5000, Fraction(10**400)),
        *(np.array([[0, math.nan]]), {"points": [[0, math.inf]]}),
    ],
    "python_value.wrong_type": [
        *(1j, np.array([1j]), {1, 2}, object(), b"1", Path("a"), CASE, iter(ROWS), [[0, None]]),
        *(np.timedelta64(2, "ms"), np.datetime64("2020"), np.zeros(2, "f8,f8")),
        *(np.ones(2).view(WithUnit), pint.Quantity(np.ones(2), "mm")),
    ],
    "python_value.masked": [np.ma.array(ROWS), np.ma.masked],
    "python_value.dimensions": [np.zeros((2, 2, 2))],
    "python_value.ragged": [np.array([[0, 1], [2]], object)],
    "python_value.key_not_text": [{1: 2}],
    "python_value.not_unicode": ["\ud800"],
    "python_value.too_deep": [containing_itself()],
    "python_value.too_long": [range(10**9), range(10**30), np.broadcast_to(0.0, (10**9, 2))],
}


@pytest.mark.parametrize("wanted", BAD_VALUES)
def test_a_value_that_no_file_can_hold_is_refused_by_name(wanted):
    for value in BAD_VALUES[wanted]:
        with refused(wanted) as caught:
            edit(CASE, "gate.opening", value)
        assert part(caught.value, wanted)["argument"] == "value"


@pytest.mark.parametrize(
    ("key", "value", "wanted"),
    [
        ("main.length", 10**30, "value.out_of_range"),
        ("gate.opening", [[0, 1], [2]], "points.not_a_pair"),
        ("main.length.unit", "m", "case.no_inner_key"),
        ("gate.opening" + ".a" * 2000, 1, "case.no_key"),
        ("", 1, "case.no_key"),
    ],
    ids=["huge", "ragged", "within a number", "deep", "empty"],
)
def test_a_value_that_does_not_suit_its_key_is_refused(key, value, wanted):
    with refused(wanted):
        edit(CASE, key, value)


@pytest.mark.parametrize("wrong", [None, 3, 2.5, b"case.toml", ["case.toml"], object(), CASE])
def test_what_is_neither_text_nor_a_path_is_refused_by_name(wrong):
    for call, wanted, argument in (
        (load, "python_value.not_a_path", "path"),
        (lambda path: save(CASE, path), "python_value.not_a_path", "path"),
        (loads, "python_value.not_text", "text"),
        (lambda key: edit(CASE, key, 1), "python_value.not_text", "key"),
    ):
        with refused(wanted) as caught:
            call(wrong)
        assert caught.value.message["argument"] == argument


@pytest.mark.parametrize("wrong", [None, "case.toml", Path("case.toml"), CASE.draft.data])
def test_what_is_no_case_is_refused(wrong, tmp_path):
    with refused("python_value.not_a_case"):
        edit(wrong, "main.length", 1)
    with refused("python_value.not_a_case"):
        save(wrong, tmp_path / "case.toml")


def test_a_path_that_names_no_file_is_refused(tmp_path):
    for call in (load, lambda path: save(CASE, path)):
        for path, wanted in (
            (tmp_path, "python_value.folder"),
            ("", "python_value.not_a_file_name"),
            (tmp_path / "a\0b", "python_value.not_a_file_name"),
            (CASE.draft.text, "python_value.text_for_path"),
        ):
            with refused(wanted):
                call(path)
    with refused("file.unreadable"):
        load(tmp_path / ("a" * 5000))
    with refused("file.unwritable"):
        save(CASE, tmp_path / ("a" * 5000))
    assert list(tmp_path.iterdir()) == []


def test_a_file_s_name_is_not_taken_for_its_text():
    with refused("python_value.path_for_text"):
        loads("cases/main.toml")
    with refused("python_value.not_text"):
        loads(Path("main.toml"))
