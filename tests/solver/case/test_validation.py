import tomllib

import pytest
from said import part, refused

from bergeron.resources import examples
from bergeron.solver import load, loads

TEXT = examples()["valve-closure"].read_text(encoding="utf-8")
STRAY = """[[pipe]]
name = "stray"
from = "X"
to = "Y"
length = 1
diameter = 1
wave_speed = 1000
friction_factor = 0
[[device]]"""
MEANT = "error.did_you_mean"
LENGTH, LEVEL = ("pipe", 0, "length"), ("device", 0, "head")


@pytest.mark.parametrize(
    ("right", "wrong", "place", "wanted", "values"),
    [
        (
            '"600 m"',
            '"600 kg"',
            LENGTH,
            "unit.wrong_dimension",
            {"unit": "kg", "dimension": "length"},
        ),
        ('"600 m"', '"-600 m"', LENGTH, "value.not_positive", {"written": "-600 m"}),
        ('"600 m"', "nan", LENGTH, "value.out_of_range", {}),
        ('"600 m"', "600 m", (), "case_file.broken_line", {"line": 11}),
        ('"600 m"', "600 m", (), "case_file.check_punctuation", {}),
        ('"600 m"', "“600 m”", (), "case_file.broken_line", {"line": 11}),
        ('"600 m"', "“600 m”", (), "case_file.curly_quotes", {}),
        ("length", "lenght", ("pipe", 0), MEANT, {"word": "length"}),
        ("length", "a." * 3000 + "b", (), "case_file.too_deep", {}),
        ('length = "600 m"', "", LENGTH, "pipe_table.missing", {"instead": ["profile"]}),
        ("[run]", "[rum]", (), MEANT, {"word": "run"}),
        ("[[pipe]]", "[pipe]", ("pipe",), "case.double_brackets", {}),
        ('"valve"', '"vavle"', ("device", 1, "kind"), MEANT, {"word": "valve"}),
        ("exponent", "exponant", ("device", 1, "opening"), MEANT, {"word": "exponent"}),
        ('at = "B"', 'at = "b"', ("device", 1, "at"), MEANT, {"word": "B"}),
        ('to = "B"', 'to = "A"', ("pipe", 0), "pipe_table.same_ends", {"node": "A"}),
        ('"gate"', '"lake"', ("device", 1, "name"), "case.name_taken", {"table": "device"}),
        ('"150 m"', '"150 s"', LEVEL, "unit.not_a_head", {"unit": "s"}),
        ('"150 m"', "[[1, 150], [0, 140]]", LEVEL, "points.back_in_time", {"number": 2}),
        ("format = 1", "format = 2", (), "case.newer_format", {"version": 2}),
        ("[[device]]", STRAY, ("pipe", 1, "from"), "case.unconnected", {"nodes": ["A", "B"]}),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_names_the_file_the_place_and_the_cause(
    tmp_path, right, wrong, place, wanted, values
):
    path = tmp_path / "case.toml"
    path.write_text(TEXT.replace(right, wrong, 1), encoding="utf-8")
    with refused(wanted) as caught:
        load(path)
    error = caught.value
    assert (error.message["path"], error.place) == (str(path), place)
    assert part(error, wanted).to_dict().items() >= values.items()
    if len(place) > 1:
        name = tomllib.loads(path.read_text("utf-8"))[place[0]][place[1]]["name"]
        assert ", ".join((f'{path}: {place[0]} "{name}"', *place[2:])) + ": " in str(error)


def test_a_table_without_a_name_is_told_by_its_number():
    with refused("value.missing") as caught:
        loads(TEXT.replace('name = "gate"', ""))
    assert part(caught.value, "case.numbered_table")["number"] == 2
