"""The altitude and a closed circuit's fill pressure, as a user gives them."""

import pytest
from lines import job
from said import ids

from bergeron.solver import save


def opened(start, tmp_path, name):
    save(job(f"passes/{name}"), path := tmp_path / "case.toml")
    return start(path)


def test_typing_the_altitude_answers_the_caution(start, tmp_path):
    user = opened(start, tmp_path, "altitude")
    caution = next(f for f in user.result.findings if "assumed.sea_level_decides" in ids(f))
    assert user.space.scales.say(caution) in user.remarks
    user.inspect("Case: limits, run and fluid")
    user.type("altitude", "3000 m")
    assert user.result.findings[0].code == "separation"
    assert user.result.case.vapour_head == pytest.approx(-6.9, abs=0.05)


def test_a_closed_circuit_is_solved_once_its_fill_pressure_is_typed(start, tmp_path):
    user = opened(start, tmp_path, "closed-circuit-refused")
    assert "fill_pressure" in user.remarks
    user.click_schematic("device", "v")
    user.type("fill_pressure", "3 bar")
    assert user.result.steady.nodes["S"].head * user.space.case.weight == pytest.approx(3e5)
    for title in (
        "Operating points and modes",
        "Profile",
        "Classical formulas",
        "Size the protection",
    ):
        user.open_page(title)
        user.wait()
    assert user.result.verdict == "pass"


def test_the_altitude_and_the_atmospheric_pressure_replace_each_other(start, tmp_path):
    user = opened(start, tmp_path, "altitude")
    user.inspect("Case: limits, run and fluid")
    user.type("altitude", "3000 m")
    user.type("atmospheric_pressure", "80 kPa")
    assert user.result.case.draft.get(("fluid",)) == {"atmospheric_pressure": "80 kPa"}
