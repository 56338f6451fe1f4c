"""Pump sheets and loggers' files, with the traps that real ones have."""

import numpy as np
import pytest
import xlsxwriter
from said import part, refused

from bergeron.solver.readers import (
    KINDS,
    PUMP_CURVE,
    TRACE,
    Choices,
    interpret,
    read_sheets,
    sheet_of_text,
)


def read(text, wanted=TRACE, **choices):
    return interpret([sheet_of_text(text)], wanted, Choices(**choices)).imported()


CLOCKS = {
    "Timestamp": "2024-02-29 23:59:59.5|2024-03-01 00:00:00.0|2024-03-01 00:00:01.5",
    "UTC": "2024-03-31T01:59:59.5+01:00|2024-03-31T03:00:00+02:00|2024-03-31T01:00:01.5Z",
    "Time": "23:59:59,5|00:00:00|00:00:01,500",
    "Clock": "11:59:59.5 PM|12:00:00 AM|12:00:01.5 AM",
    "Time (mm:ss)": "59:59.5|00:00.0|00:01.5",
    "Date;Time;ms": "01/02/2024;23:59:59;500|02/02/2024;00:00:00;0|02/02/2024;00:00:01;500",
    "Date;Time": "02/01/24;23:59:59.5|02/02/24;0:00:00|02/02/24;0:00:01.5",
    "Zeit": "31.12.2023 23:59:59:500|01.01.2024 00:00:00:000|01.01.2024 00:00:01:500",
    "When": "31-Dec-2023 23:59:59.5|Jan 1, 2024 00:00:00|Mon, 1 Jan 2024 00:00:01.5",
    "Year;Month;Day;Hour;Minute;Second": "2024;1;9;23;59;59.5|2024;1;10;0;0;0|2024;1;10;0;0;1.5",
    "Time (s)": "1709633700.25|1709633700.75|1709633702.25",
    "Stamp;Elapsed (s)": "10:00:00;0|10:00:00;0.5|10:00:02;2",
}


@pytest.mark.parametrize("header", CLOCKS)
def test_a_clock_becomes_seconds_from_its_first_stamp(header):
    rows = (f"{time};{bar}" for time, bar in zip(CLOCKS[header].split("|"), (3, 5, 4), strict=True))
    found = read("\n".join(("Started;2024-01-01 09:00:00", "", f"{header};Pressure (bar)", *rows)))
    assert (found.numbers.tolist(), found.units) == ([[0, 3], [0.5, 5], [2, 4]], ("s", "bar"))


def test_samples_that_share_a_stamp_are_spread():
    found = read("Time,p (bar)\n10:00:00,1\n10:00:00,2\n10:00:01,3\n10:00:01,4")
    assert found.numbers[:, 0].tolist() == [0, 0.5, 1, 1.5]
    assert found.warnings[0].id == "table.stamps_spread"


@pytest.mark.parametrize(
    "header",
    ["P (bara)", "Pressure [bar(a)]", "p_bar_abs", "Absolute pressure (bar)", "PT1 (bar a)"],
)
def test_an_absolute_pressure_loses_the_atmosphere(header):
    found = read(f"t (s);{header}\n0;3\n1;4", atmosphere=85_000)
    assert found.numbers[:, 1] == pytest.approx([2.15, 3.15])


@pytest.mark.parametrize(
    ("wanted", "text", "option", "answer"),
    [
        (PUMP_CURVE, "Q (L/s),Head loss (m),Lift (m)\n0,0,50\n9,1,40", "--head-column", "C"),
        (PUMP_CURVE, "Q (L/s),Head loss (m)\n0,50\n9,40", "--head-column", "B"),
        (TRACE, "t (s),PT1 (bar),Pressure setpoint (bar)\n0,50,1\n9,40,1", "--head-column", "pt1"),
        (TRACE, "t (s),Pressure (bar),PT2 (bar)\n0,1,50\n9,2,40", "--head-column", "C"),
        (PUMP_CURVE, "n,Q (L/s),H (m)\n960,0,9\n960,4,8\n1450,0,50\n1450,9,40", "--member", "1450"),
        (PUMP_CURVE, "D,Q (L/s),H (m)\nA,0,9\nB,0,50\nA,4,8\nB,9,40", "--member", "b"),
        (PUMP_CURVE, "D,Q (L/s),H (m)\n200 mm,0,9\n,4,8\n250 mm,0,50\n,9,40", "--member", "250"),
        (
            TRACE,
            "t,Tag,p (bar)\n1:00:00,x,1\n1:00:00,y,50\n1:00:09,x,2\n1:00:09,y,40",
            "--member",
            "y",
        ),
    ],
)
def test_where_two_could_serve_it_asks(wanted, text, option, answer):
    with refused("table.questions") as caught:
        read(text, wanted)
    assert option in [ask["option"] for ask in caught.value.message["questions"]]
    choice = {"member": answer} if option == "--member" else {"columns": {"head": answer}}
    assert read(text, wanted, **choice).numbers.tolist() == [[0, 50], [9, 40]]


def test_a_column_of_another_unit_never_stands_in():
    with refused("table.empty_column"):
        read("Q (L/s),P (kW),H (m)\n0,10,\n20,14,", PUMP_CURVE, units={"head": "m"})
    with refused("table.which_column"):
        read("Q (L/s),P (kW)\n0,10\n20,14", PUMP_CURVE, units={"head": "m"})


def test_a_pump_adds_its_discharge_less_its_suction():
    found = read("Q (L/s),Suction (kPa),Discharge pressure (bar)\n9,-20,3\n0,50,5", PUMP_CURVE)
    assert found.numbers == pytest.approx(np.array([[0, 4.5], [9, 3.2]]))


def test_a_long_log_keeps_its_peaks_and_tells_of_its_gaps():
    rows = [f"10:{n // 60000:02}:{n % 60000 / 1000:06.3f},{n % 7},3" for n in range(100_000)]
    rows[70_001], rows[70_002], rows[90_000] = (
        "10:01:10.001,99,3",
        "10:01:10.002,-9,3",
        "10:01:30,,3",
    )
    found = read("\n".join(("Time,P1 (bar),P2 (bar)", *rows)), columns={"head": "P1"})
    assert len(found.numbers) <= 20_000
    assert found.numbers[found.numbers[:, 1].argmax()].tolist() == [70.001, 99]
    assert (found.numbers[:, 1].min(), found.numbers[-1, 0]) == (-9, 99.999)
    assert part(found.warnings[0], "list.first_of")["items"] == ("90002",)


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp1250", "Průtok (m3/h);Dopravní výška (m)"),
        ("cp1250", "Przepływ [m3/h];Wysokość podnoszenia [m]"),
        ("cp1251", "Подача, м3/ч;Напор, м"),
        ("cp1253", "Παροχή (m³/h);Μανομετρικό ύψος (m)"),
        ("cp932", "吐出し量 (m3/h);全揚程 (m)"),
        ("utf-8", "Débit (m³/h);Hauteur (m)"),
    ],
)
def test_neither_a_code_page_nor_an_odd_byte_spoils_a_file(tmp_path, encoding, header):
    (tmp_path / "a.csv").write_bytes(header.encode(encoding) + b"\n0;50\n9;40;\x81")
    (sheet,) = read_sheets(tmp_path / "a.csv")
    assert ";".join(sheet.rows[0]) == header
    assert interpret([sheet], PUMP_CURVE).imported().units == ("m3/h", "m")


def test_a_spreadsheets_50_per_cent_is_50_per_cent(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["Opening (%)", 0.5, 1], book.add_format({"num_format": "0%"}))
        sheet.write_column("B1", ["Kv", 90, 400])
    found = interpret(read_sheets(tmp_path / "a.xlsx"), KINDS["valve"]).imported()
    assert (found.numbers[:, 0].tolist(), found.units[0]) == ([50, 100], "%")
