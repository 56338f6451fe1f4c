"""Edits that cannot be made are refused with a record of the cause."""

import pytest
from lines import device, line, pipe, reservoir, valve
from said import part, refused

from bergeron.app.editing.pipe_table import pasted
from bergeron.app.editing.pipes import without_pipe
from bergeron.app.editing.profiles import with_profile


def test_the_last_pipe_stays():
    with refused("editing.last_pipe"):
        without_pipe(line(reservoir(), valve()), 0)


def test_a_bad_profile_is_blamed_on_its_pipe():
    with refused("editing.bad_profile") as caught:
        with_profile(line(reservoir(), valve()), 0, {"points": [[0, 0]]})
    assert part(caught.value, "editing.bad_profile")["pipe"] == "AB"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\t\n", "editing.nothing_to_paste"),
        ("Name\tLength (m)\na\t100", "editing.columns_missing"),
        ("Length (m)\tBore (mm)\n100\t300\n200\t", "editing.cell_missing"),
        ("Length\tBore (mm)\n100\t300", "editing.column_without_unit"),
    ],
)
def test_a_pasted_table_of_pipes_must_be_whole(text, cause):
    with refused(cause):
        pasted(line(reservoir(), valve()), text, 0, 0)


def test_a_table_must_name_its_nodes_to_replace_a_line_with_devices_along_it():
    tank = device("surge_tank", "B", area=1)
    case = line(pipe(), pipe("B", "C"), reservoir(), tank, valve("C"))
    with refused("editing.nodes_unnamed"):
        pasted(case, "Length (m)\tBore (mm)\n100\t300", 0, 0)
