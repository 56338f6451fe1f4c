"""Tables as CSV: numbers are numbers, and text stays text."""

from bergeron.graphics.text.prose import Number
from bergeron.graphics.text.spreadsheet import csv_file, delimited, with_unit_columns
from bergeron.solver.base.scale import Scale

LITRES, BAR = Scale("Volume", "L", 1e-3), Scale("Pressure", "bar", 1e5)


def test_a_number_is_written_in_its_unit_with_more_digits_than_are_printed():
    cell = Number(-0.00123456, LITRES, 3)
    assert str(cell) == "-1.23"
    assert csv_file([["Tank", "V (L)"], ["a", cell]], ",") == b"Tank;V (L)\na;-1,23456\n"


def test_a_tiny_input_is_printed_and_round_off_is_not():
    assert (str(Number(1e-10, is_exact=True)), str(Number(1e-10))) == ("1e-10", "0")


def test_a_name_is_never_taken_for_a_number_or_a_formula():
    assert delimited([["1.5", "=A1", "-2"]], ";", ",") == "1.5;'=A1;'-2\n"


def test_neighbours_share_a_column_of_units_only_if_they_always_agree():
    one, two = (Number(value, LITRES, with_unit=True) for value in (0.001, 0.002))
    other = Number(3e5, BAR, with_unit=True)
    shared = with_unit_columns([["Least", "Most"], [one, two], ["", other]])
    assert shared == [["Least", "Most", "Unit"], [one, two, "L"], ["", other, "bar"]]
    apart = with_unit_columns([["Least", "Most"], [one, other]])
    assert apart == [["Least", "Unit", "Most", "Unit"], [one, "L", other, "bar"]]


def test_each_of_several_tables_gets_its_own_column_of_units():
    rows = [["Title"], [], ["Air"], [Number(0.5, LITRES, with_unit=True)]]
    assert delimited(rows) == "Title\n\nAir,Unit\n500,L\n"
