"""The columns of a pump's datasheet beyond its flow and its head."""

import pytest
from said import ids
from shell import bergeron

from bergeron.solver.base.wording import Wording
from bergeron.solver.readers import PUMP_CURVE, Choices, interpret, sheet_of_text

FLOWS, HEADS = (0, 72, 144, 216), (48, 45, 39, 29)
KILOWATTS, PERCENT = (10, 15, 20, 24), (0, 59, 76, 71)
NPSH = 1, 2, 3, 5


def table(columns):
    columns = {"Q (m3/h)": FLOWS, "H (m)": HEADS} | columns
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "\n".join(";".join(map(str, row)) for row in rows)


def read(text, **choices):
    return interpret([sheet_of_text(text)], PUMP_CURVE, Choices(**choices)).imported()


@pytest.mark.parametrize(
    ("columns", "name", "unit", "values"),
    [
        ({"Shaft power (kW)": KILOWATTS}, "power", "kW", KILOWATTS),
        ({"P1 (kW)": (12, 17, 23, 27), "P2 (kW)": KILOWATTS}, "power", "kW", KILOWATTS),
        ({"BHP": (13, 20, 27, 32)}, "power", "hp", (13, 20, 27, 32)),
        ({"Rendement (%)": PERCENT, "Puissance (kW)": KILOWATTS}, "power", "kW", KILOWATTS),
        ({"Motor input (kW)": KILOWATTS, "η (%)": PERCENT}, "efficiency", "%", PERCENT),
        ({"Efficiency": ("-", 59, 76, 71)}, "efficiency", "%", PERCENT[1:]),
        ({"Efficiency": (0, 0.59, 0.76, 0.71)}, "efficiency", "", (0, 0.59, 0.76, 0.71)),
        ({"Power": KILOWATTS, "Eff (%)": PERCENT}, "efficiency", "%", PERCENT),
    ],
)
def test_the_shaft_s_power_is_taken_or_else_the_efficiency(columns, name, unit, values):
    own = read(table(columns)).companion
    assert (own.names, own.units) == (("flow", name), ("m3/h", unit))
    assert own.numbers.tolist() == [*map(list, zip(FLOWS[-len(values) :], values, strict=True))]


@pytest.mark.parametrize(
    ("columns", "cause", "named"),
    [
        ({"Power": KILOWATTS}, "no_unit", "C"),
        ({"Power (W)": KILOWATTS}, "implausible", "C"),
        ({"Power (kW)": KILOWATTS, "Max power (kW)": (11, 17, 22, 26)}, "which_column", "CD"),
        ({"P1 (kW)": KILOWATTS}, "not_used", "C"),
        ({"Overall efficiency (%)": PERCENT}, "not_used", "C"),
        ({"Efficiency (%)": ("", "", 76, "")}, "not_used", "C"),
        ({"NPSHa (m)": (1, 2, 3, 5), "Speed (%)": (99, 99, 98, 98)}, "not_used", "CD"),
    ],
)
def test_a_column_that_is_not_taken_is_told(columns, cause, named):
    found = read(table(columns))
    assert found.companion is None
    assert found.numbers[:, 1].tolist() == list(HEADS)
    (told,) = (own for own in (*found.warnings, *found.notes) if f"datasheet.{cause}" in ids(own))
    for letter, header in zip(named, columns, strict=True):
        assert f'{letter} "{header}"' in Wording().say(told)


@pytest.mark.parametrize("header", ["NPSHr (ft)", "NPSH3 [ft]", "NPSH requis (ft)", "NPSH-R, ft"])
def test_the_npsh_required_is_taken_and_that_available_is_not(header):
    found = read(table({"NPSH available (ft)": (9, 9, 8, 7), header: ("", *NPSH[1:])}))
    assert found.npsh.units == ("m3/h", "ft")
    assert found.npsh.numbers.tolist() == [[72, 2], [144, 3], [216, 5]]


def test_each_curve_of_a_family_has_its_own_power():
    rows = "1450;0;48;10\n1450;144;39;20\n960;0;21;3\n960;95;17;6\n"
    stacked = read(f"Speed (rpm);Q (m3/h);H (m);P (kW)\n{rows}", member="960")
    assert (stacked.companion.numbers.tolist(), stacked.notes[1:]) == ([[0, 3], [95, 6]], ())
    beside = {"H 2 (m)": (40, 37, 31, 21), "P (kW)": KILOWATTS, "Power 2 (kW)": (8, 12, 16, 18)}
    assert read(table(beside), columns={"head": 2}).companion.numbers[-1].tolist() == [216, 18]


def test_the_command_gives_the_power_in_si_and_as_a_line_of_the_case(tmp_path):
    (path := tmp_path / "pump.csv").write_text(table({"P (kW)": KILOWATTS, "NPSH (m)": NPSH}))
    answer, plain = bergeron("curve", path, "--json").json, bergeron("curve", path)
    assert answer["power"][2] == pytest.approx([0.04, 20_000])
    assert answer["npsh"][2] == pytest.approx([0.04, 3])
    assert 'power = { flow = "m3/h", power = "kW", points = [[0, 10], [72, 15]' in plain.out
    assert 'npsh = { flow = "m3/h", npsh = "m", points = [[0, 1]' in plain.out
