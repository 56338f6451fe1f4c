"""The extremes, margins and findings of a design are the worst of all its design scenarios."""

import json
from pathlib import Path

import pypdf
import pytest
from lines import example
from python_calamine import CalamineWorkbook
from shell import bergeron

from bergeron.graphics.report.inputs import inputs_of_device
from bergeron.graphics.text.events import event
from bergeron.graphics.view.scales import Axes, Scales
from bergeron.solver import edit, load, save
from bergeron.solver.case.validation import validate

PASSES = Path(__file__).parents[3] / "cases/passes"
MAIN = PASSES / "extremes-of-one-scenario.toml"
BAR = 1e5 / (998.2 * 9.81)
SOUND = edit(edit(example("valve-closure"), "limits.max_pressure", "40 bar"), "run.duration", None)
SOUND = edit(SOUND, "limits.min_pressure", "-0.5 bar")


def with_scenarios(path, *scenarios, case=SOUND):
    save(validate(case.draft.set(("scenario",), list(scenarios))), path / "case.toml")
    return path / "case.toml"


def checked(path):
    return json.loads(bergeron("check", path, "--json").out)


def first_page(path, folder):
    assert not bergeron("report", path, "-o", folder / "a.pdf", "--appendices", "none").status
    return " ".join(pypdf.PdfReader(folder / "a.pdf").pages[0].extract_text().split())


def test_check_takes_each_extreme_and_margin_from_its_own_scenario():
    answer = checked(MAIN)
    peak, room = answer["extremes"]["max_pressure"], answer["margins"]["max_pressure"]
    assert (peak["scenario"], room["scenario"], answer["governing"]) == ("base", "base", "Hydrant")
    assert (peak["pressure_head"] / BAR, room["margin"] / BAR) == pytest.approx(
        (14.51, 1.49), abs=0.01
    )
    hydrant = answer["scenarios"][1]
    for part in ("extremes", "margins"):
        assert answer[part]["min_pressure"] == hydrant[part]["min_pressure"] | {
            "scenario": "Hydrant"
        }
    assert (answer["margin"], answer["green"]) == (hydrant["margin"], False)
    assert {finding["scenario"] for finding in answer["findings"]} == {"base", "Hydrant"}


def test_the_text_the_first_page_and_the_workbook_say_the_same(tmp_path):
    bergeron("report", MAIN, "-o", tmp_path / "a.xlsx")
    summary = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_name("Summary")
    text = " ".join(bergeron("check", MAIN).out.split()).partition("Verdict on the design")[2]
    for said in (text, first_page(MAIN, tmp_path), str(summary.to_python())):
        assert 'Max 14.51 bar in "base"' in said
        assert '1.49 bar under the rating of 16 bar in "base"' in said
        assert said.count("typical butterfly valve") == 1
        assert "vapour pressure 2000 m" not in said  # the burst is only for comparison


@pytest.mark.parametrize(
    ("scenario", "is_green"),
    [
        ({"set": {"limits.max_pressure": "45 bar"}}, True),
        ({"set": {"limits.max_pressure": "10 bar"}, "design": False}, True),
        ({"set": {"limits.max_pressure": "10 bar"}}, False),
        ({"unset": ["limits.max_pressure"]}, False),
        ({"set": {"main.length": -1}}, False),
    ],
)
def test_green_must_be_earned_in_every_design_scenario(tmp_path, scenario, is_green):
    answer = checked(with_scenarios(tmp_path, {"name": "Other", **scenario}))
    assert answer["green"] is is_green
    assert (answer["verdict"] == "pass" and not answer["not_checked"]) is is_green


def test_the_first_page_tells_of_scenarios_that_do_not_govern(tmp_path):
    path = with_scenarios(
        tmp_path,
        {"name": "Weak", "set": {"limits.max_pressure": "10 bar"}},
        {"name": "Unrated", "unset": ["limits.max_pressure"]},
        {"name": "Broken", "set": {"main.length": -1}},
    )
    page = first_page(path, tmp_path)
    for words in ('FAIL in "Weak"', 'UNSURE in "Broken"', 'in "Unrated", the highest pressure'):
        assert words in page


def test_many_failures_of_one_kind_leave_the_first_page_whole(tmp_path):
    limits = [
        {"name": f"PN {n}", "set": {"limits.max_pressure": f"{n} bar"}} for n in range(16, 26)
    ]
    page = first_page(with_scenarios(tmp_path, *limits), tmp_path)
    assert 'FAIL in "PN 16"' in page
    assert all(f'"PN {n}"' in page.partition("Likewise in")[2] for n in range(17, 26))


def test_a_denser_liquid_has_the_peak_though_its_head_is_no_higher(tmp_path):
    path = with_scenarios(tmp_path, {"name": "Slurry", "set": {"fluid.density": "1300 kg/m3"}})
    peak = checked(path)["extremes"]["max_pressure"]
    bars = peak["pressure_head"] * 1300 * 9.81 / 1e5
    said = bergeron("check", path).out.partition("\nMax ")[2].split()
    assert (peak["scenario"], float(said[0])) == ("Slurry", pytest.approx(bars, abs=0.01))


def test_a_size_is_given_with_the_extremes_of_the_whole_design(tmp_path):
    vessel = {"name": "vessel", "kind": "air_vessel", "at": "A", "gas_volume": "3 m3"}
    draft = example("rising-main").draft.append("device", vessel)
    case = validate(draft.set(("uncertainty", "usual"), False))
    path = with_scenarios(tmp_path, {"name": "Flood", "set": {"outfall.head": "35 m"}}, case=case)
    options = "--vary", "vessel.gas_volume", "--from", "2 m3", "--to", "4 m3"
    extremes = bergeron("size", path, *options, "--json").json["extremes"]
    assert [extremes[key]["scenario"] for key in ("max_pressure", "min_pressure")] == [
        "Flood",
        "base",
    ]


def test_the_report_tells_of_a_restart_only_if_the_trip_has_one():
    def told(case):
        inputs = {own.title: str(own.cell) for own in inputs_of_device(case, 0)}
        return event(case, Scales(case, Axes())), inputs

    case = load(PASSES / "restart-ignored.toml")
    said, inputs = told(case)
    assert said.endswith("after the failure has no effect.")
    assert not any(word in said for word in ("goes from", "starts", "returns"))
    assert inputs["Speed"].endswith("no effect after the trip at 0 s")
    said, inputs = told(edit(edit(case, "pump.speed", None), "pump.trip.restart", 60))
    assert said.endswith("returns at 60 s, and the motor brings it evenly to full speed in 2 s.")
    assert (inputs["Trip, restart"], inputs["Trip, run-up"]) == ("60 s", "(2 s)")
