import random

import numpy as np
import pytest
from lines import shared_data, trace
from said import part, refused

from bergeron.solver import CaseError
from bergeron.solver.base import units
from bergeron.solver.readers import (
    POWER_CURVE,
    PUMP_CURVE,
    SUTER,
    TRACE,
    VALVE_CAPACITY,
    Choices,
    interpret,
    read_sheets,
    schedule_of,
    sheet_of_text,
    split_cells,
    split_header,
)

POINTS = [[0, 50.5], [600, 45], [1200, 30.25]]
HEADER = "Q (m3/h);H (m)\n"


def read(text, wanted=PUMP_CURVE, **choices):
    return interpret([sheet_of_text(text)], wanted, Choices(**choices)).imported()


def read_shared(name, wanted, **choices):
    return interpret(read_sheets(shared_data(name)), wanted, Choices(**choices)).imported()


LAYOUTS = {
    "plain": "flow_m3h,head_m\n0,50.5\n600,45\n1200,30.25",
    "capitals": "FLOW (M3/H),HEAD (M)\n-,-\n0,50.5\n600,45\n1200,30.25",
    "tabs": "Pump 80 200\nQ (m3/h)\tH (m)\n0\t50.5\n600\t45\n1 200\t30.25",
    "titles": "Pump head curve\nSpeed,2900,Impeller,250\n\nQ [m3/h],H [m]\n"
    "0,50.5\n\n600,45\n# measured twice\n1200,30.25\n\nPrinted by the maker",
    "second row": "Flow\tHead\nm³/h\tm\n0\t50.5\n600\t45\n1,200\t30.25",
    "three rows": "Flow;Head\nQ;H\n[m3/h];[m]\n0;50.5\n600;45\n1'200;30.25",
    "French": "Débit en m3/h;Hauteur (m)\n0;50,5\n600;45\n1\u202f200;30,25",
    "German, falling": "Förderhöhe H/m;Förderstrom Q/(m³/h)\n30,25;1.200\n45;600\n50,5;0",
    "quoted": '"Q (m3/h)","H (m)"\n"0","50,5"\n"600","45"\n"1200","30,25"',
    "extra": "No,NPSH (m),Q (m3/h),Note,H (m)\n1,2,0,shut,50.5\n2,,600,flow,45\n3,4,1200,,30.25",
    "spaces": "Flow rate (m3/h)   Head (m)\n0   50,5\n600   45\n1200   30,25",
    "commented header": "# Q [m3/h] H [m]\n0 50.5\n6e2 45\n1.2E+03 30.25",
    "units in cells": "0 m3/h;50.5 m\n600 m3/h;45 m\n1200 m3/h;30.25 m",
    "across": "Q (m3/h);0;600;1200\nH (m);50,5;45;30,25\nEfficiency (%);0;70;60",
    "markdown": "| Q (m3/h) | H (m) |\n|---|---|\n| 0 | 50.5 |\n| 600 | 45 |\n| 1200 | 30.25 |",
    "duty point": "Flow (m3/h);Head (m)\n7;8\n\nQ (m3/h);H (m)\n0;50.5\n600;45\n1200;30.25",
    "stray quote": '"Pump 6\nQ (m3/h),H (m)\n0,50.5\n600,45\n1200,30.25',
    "summary": ";Q (m3/h);H (m)\n;0;50.5\n;600;45\n;1200;30.25\nMean;600;41.9",
}


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("Débit (m3/h);Hauteur (mCE)", ("m3/h", "mH2O")),
        ("Flow bpd;Pressure kg/cm2", ("bbl/day", "kgf/cm2")),
        ("Q [gph];p [Mpa]", ("gph", "MPa")),
        ("Q (cfm);H (ft)", ("cfm", "ft")),
    ],
)
def test_the_units_of_datasheets_are_known(header, units):
    assert read(f"{header}\n0;50\n600;45").units == units


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_points(layout):
    curve = read(LAYOUTS[layout])
    assert (curve.numbers.tolist(), curve.units) == (POINTS, ("m3/h", "m"))


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        ("Flow;Head (m)\n0;50\n1500;40", "--flow-unit", {"units": {"flow": "gpm"}}),
        ("Q (1000 gpm);H (m)\n0;50\n1500;40", "--flow-unit", {"units": {"flow": "gpm"}}),
        ("Q (kg/h);H (m)\n0;50\n1500;40", "--flow-unit", {"units": {"flow": "l/h"}}),
        (HEADER + "l/s;m\n0;50\n1500;40", "--flow-unit", {"units": {"flow": "l/s"}}),
        (
            "Q (gpm);Head (m);\n;1450 rpm;2900 rpm\n0;9;50\n1500;8;40",
            "--head-column",
            {"columns": {"head": "C"}, "units": {"head": "m"}},
        ),
        (HEADER + "0;50\n1,500;40", "--decimal", {"decimal": "point"}),
        (HEADER + "0;50\n1.500;40", "--decimal", {"decimal": "comma"}),
        ("Q (gpm);H1 (m);H2 (m)\n0;9;50\n1500;8;40", "--head-column", {"columns": {"head": "h2"}}),
        (
            "Q (gpm);H (m);Q (gpm);H (m)\n0;9;0;50\n1;8;1500;40\n2;7;;",
            "--flow-column",
            {"columns": {"flow": "C"}},
        ),
        (
            "50;0\n40;1500",
            "--flow-column",
            {"columns": {"flow": "2"}, "units": {"flow": "gpm", "head": "m"}},
        ),
        (f"{HEADER}0;9\n1;8\n\n{HEADER}0;50\n1500;40", "--table", {"table": 2}),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(text, option, answer):
    with refused("table.questions") as caught:
        read(text)
    assert any(option in ask["option"] for ask in caught.value.message["questions"])
    assert read(text, **answer).numbers.tolist() == [[0, 50], [1500, 40]]


@pytest.mark.parametrize(
    ("text", "fault", "cell"),
    [
        (HEADER + "0;50\n1;n/a\n2;30", "not_a_number", "B3"),
        (HEADER + "0;50\n\nn/a;n/a\n2;30", "not_a_number", "A4"),
        (HEADER + "0;50\n#N/A;40\n2;30", "not_a_number", "A3"),
        (HEADER + "0;50\n1;\n2;30", "empty_cell", "B3"),
        (HEADER + "0;5O\n1;40\n2;30", "not_a_number", "B2"),
        (HEADER + "0;50\n1;40\n2x;30", "not_a_number", "A4"),
        (HEADER + "0;50\n1;40 ft\n2;30", "other_unit", "B3"),
        (HEADER + "about 0;50\n1;40\n2;30", "not_a_number", "A2"),
        (HEADER + "0;50\n1;40\nNaN;30", "not_a_number", "A4"),
        (HEADER + "0;50\n1;1e999", "out_of_range", "B3"),
        ("Q (m3/h),H (m)\n0,5,50,5\n1,5,40,5", "split_numbers", None),
        (HEADER + "0;50", "too_few_points", None),
        ("Dear colleague", "none", None),
    ],
)
def test_a_fault_is_refused_with_its_place(text, fault, cell):
    with refused(f"table.{fault}") as refusal:
        read(text)
    if cell:
        place = part(refusal.value, "table.cell")
        assert f"{place['column']}{place['row']}" == cell


def test_a_fold_keeps_its_order_and_a_lost_row_is_reported():
    curve = read(HEADER + "0;50\n2;45\n1;40\n3;30\n4;")
    assert curve.numbers[:, 0].tolist() == [0, 2, 1, 3]
    assert part(curve.warnings[0], "list.first_of")["items"] == ("6",)
    assert curve.warnings[1].id == "table.folds"


@pytest.mark.parametrize(
    ("wanted", "header", "names", "unit_names"),
    [
        (PUMP_CURVE, "Q (l/s);Druck (bar)", ("flow", "pressure"), ("L/s", "bar")),
        (VALVE_CAPACITY, "Hub (%);Kv", ("stroke", "Kv"), ("%", "m3/h")),
        (VALVE_CAPACITY, "Opening (°);Cv", ("angle", "Cv"), ("deg", "gpm")),
        (VALVE_CAPACITY, "Stroke;ζ", ("stroke", "K"), ("", "")),
        (schedule_of(units.RATIO), "t (ms);Opening (%)", ("time", "value"), ("ms", "%")),
        (schedule_of(units.FLOW), "Zeit in s;Q in l/min", ("time", "flow"), ("s", "L/min")),
    ],
)
def test_the_result_says_what_each_column_means(wanted, header, names, unit_names):
    found = read(f"{header}\n0;3\n1;4", wanted)
    assert (found.names, found.units) == (names, unit_names)


def test_a_stroke_beyond_one_may_be_a_percentage_or_an_angle():
    with refused("table.no_unit") as caught:
        read("Opening;Kv\n0;0\n90;400", VALVE_CAPACITY)
    assert part(caught.value, "table.ask")["option"] == "--stroke-unit"


def test_the_splitters_serve_other_tables():
    assert split_cells("Name\tLength (km)\r\nupper reach\t1,5\r\n") == [
        ["Name", "Length (km)"],
        ["upper reach", "1,5"],
    ]
    assert split_header("Célérité [m/s]") == ("celerite", "m/s")
    assert split_header("wall_mm") == ("wall", "mm")
    assert split_header("Material") == ("material", "")


def test_a_makers_export_gives_its_head_and_its_shaft_power():
    head, power = (read_shared("pump-xylect.xls", wanted) for wanted in (PUMP_CURVE, POWER_CURVE))
    assert (head.units, power.units) == (("L/s", "m"), ("L/s", "hp"))
    assert head.numbers[-1] == pytest.approx([569.96, 4.38], abs=0.01)
    assert power.numbers[0, 1] == pytest.approx(46.69, abs=0.01)


@pytest.mark.parametrize("name", ["surge-tank.B.tsnet.csv", "two-pipes.C.hammer.csv"])
def test_other_programs_traces_need_no_answers(name):
    found = read_shared(name, TRACE)
    assert found.units == ("s", "m")
    assert np.array_equal(found.numbers.T, trace(name))


def test_a_measured_trace_and_a_suter_table_need_no_answers():
    measured = read_shared("column-separation.B.measured.csv", TRACE)
    assert (measured.names, measured.units) == (("time", "pressure"), ("s", "kPa"))
    suter = read_shared("suter-radial.csv", SUTER)
    assert (suter.units, suter.numbers.shape) == (("rad", "", ""), (89, 3))
    assert suter.numbers[1].tolist() == [0.0714, 0.643, -0.547]


def test_mangled_text_gives_finite_points_or_a_message():
    chance, outcomes = random.Random(1), set()
    scraps = [*'\n\n\t;,,.. "#()[]-e019%/\0', "", "", "m", "Flow", "1e400", "nan", "٣", "²"]
    for _ in range(3000):
        text = chance.choice(list(LAYOUTS.values()))
        for _ in range(chance.randint(1, 6)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(scraps) + text[at + chance.randint(0, 4) :]
        try:
            numbers = read(text).numbers
        except CaseError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert np.isfinite(numbers).all(), text
            assert len(numbers) > 1, text
    assert outcomes == {"read", "refused"}
