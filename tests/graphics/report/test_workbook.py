"""The workbook holds numbers wherever it has figures, and names as text."""

import io
import zipfile
from functools import cache

import pytest
from lines import device, example, with_devices
from python_calamine import CalamineWorkbook

from bergeron.graphics.report.workbook import workbook
from bergeron.solver import edit
from bergeron.solver.case.validation import validate
from bergeron.solver.studies.design_check import solve_scenarios


@cache
def written():
    """A vessel called "12", and a scenario without it, called "=A1", in which the column parts."""
    case = with_devices(
        example("rising-main"), device("air_vessel", "A", name="12", gas_volume=2.4)
    )
    scenarios = [{"name": "=A1", "without": ["12"], "design": False}]
    study = solve_scenarios(
        validate(edit(case, "run.duration", 60).draft.set(("scenario",), scenarios))
    )
    return study, workbook(study)


def sheet(name):
    book = CalamineWorkbook.from_filelike(io.BytesIO(written()[1]))
    return book.get_sheet_by_name(name).to_python()


def records(name):
    heading, *rows = sheet(name)
    return [dict(zip(heading, row, strict=True)) for row in rows]


def test_a_device_s_figures_are_unrounded_numbers_beside_their_unit():
    (row,) = (own for own in records("Devices") if own["Quantity"] == "gas volume")
    largest = written()[0].results["base"].leading.devices["12"]["max_gas_volume"]
    assert (row["Device"], row["Unit"]) == ("12", "m³")
    assert row["Greatest"] == pytest.approx(largest, rel=1e-12)


def test_cavities_scenarios_and_criteria_have_numbers():
    bare = written()[0].results["=A1"]
    scenario, _, time, time_unit, volume, unit = sheet("Cavities")[1]
    assert (scenario, time_unit) == ("=A1", "s")
    assert time == pytest.approx(bare.cavities[0].spot.time)
    assert volume * {"L": 1e-3, "m³": 1}[unit] == pytest.approx(bare.cavities[0].volume)
    lowest = bare.extremes.min_pressure.head * bare.case.weight / 1e5
    assert records("Scenarios")[1]["Lowest (bar)"] == pytest.approx(lowest)
    assert any((own["Limit"], own["Unit"]) == (0, "bar") for own in records("Criteria"))


def test_protection_and_inputs_have_numbers_and_curves_are_tables():
    specified = {own["Quantity"]: own for own in records("Protection")}
    gas = specified["Gas volume in steady flow"]
    assert (gas["Value"], gas["Unit"]) == (2.4, "m³")
    assert specified["Greatest gas volume"]["Value"] > 2.4
    inputs = [[cell for cell in row if cell != ""] for row in sheet("Inputs")]
    assert ["Trip, rated speed", pytest.approx(1450), "rpm"] in inputs
    curve = inputs.index(["Flow (L/s)", "Head (m)"])
    assert inputs[curve + 2] == pytest.approx([20, 45])
    assert [1100, 24] in inputs


def test_numbers_have_a_format_and_no_cell_is_a_formula():
    with zipfile.ZipFile(io.BytesIO(written()[1])) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert 'formatCode="0.00;-0.00"' in parts["xl/styles.xml"]
    assert not any("<f>" in content for content in parts.values())


def test_the_pressures_are_numbers_and_leave_out_a_scenario_for_comparison():
    result, rows = written()[0].results["base"], records("Pressures")
    summit = min(rows, key=lambda row: row["Margin (bar)"])
    lowest = result.extremes.min_pressure.head * result.case.weight / 1e5
    assert (summit["Chainage (m)"], summit["Elevation (m)"]) == pytest.approx((1100, 24))
    assert summit["Lowest (bar)"] == summit["Margin (bar)"] == pytest.approx(lowest)
