import pytest
from lines import IMPEDANCE, device, line, reservoir
from said import ids

from bergeron.solver import edit
from bergeron.solver.case.validation import validate
from bergeron.solver.criteria import CRITERIA
from bergeron.solver.studies.design_check import solve_scenarios

CASE = line(reservoir(), device("flow", "B", name="gate", flow=[[0, 0.05], [0, 0]]))
LIMITED = edit(CASE, "limits.max_pressure", 150)
LARGER = {"name": "Larger", "set": {"gate.flow": [[0, 0.08], [0, 0]]}}
TOO_LARGE = {"name": "Too large", "set": {"gate.flow": [[0, 0.1], [0, 0]]}}
UNRATED = {"name": "Unrated", "unset": ["limits.max_pressure"]}
UNSOLVED = {"name": "Unsolved", "add": [reservoir("B", 90)]}


def checked(case, *scenarios):
    return solve_scenarios(validate(case.draft.set(("scenario",), list(scenarios))))


@pytest.mark.parametrize(
    ("case", "scenarios", "worst", "status", "flow"),
    [
        (LIMITED, [LARGER], "Larger", "met", 0.08),
        (LIMITED, [LARGER, UNRATED], "Unrated", "not_checked", 0.05),
        (LIMITED, [UNRATED, TOO_LARGE], "Too large", "not_met", 0.1),
        (LIMITED, [TOO_LARGE | {"design": False}], "base", "met", 0.05),
        (CASE, [LARGER], "Larger", "not_checked", 0.08),
    ],
)
def test_each_criterion_is_given_at_its_worst(case, scenarios, worst, status, flow):
    listed = checked(case, *scenarios).to_dict()["criteria"]
    names = [own["name"] for own in listed]
    assert names == [criterion.name for criterion in CRITERIA if criterion.name in names]
    highest = listed[names.index("max_pressure")]
    assert (highest["scenario"], highest["status"]) == (worst, status)
    assert highest["value"] == pytest.approx(100 + IMPEDANCE * flow)
    assert highest["limit"] == (None if status == "not_checked" else 150)
    assert highest["pipe"]


def test_a_vessel_without_a_shell_is_given_at_its_greatest_gas_volume():
    case = validate(CASE.draft.append("device", device("air_vessel", "B", gas_volume=0.5)))
    worst = {own.name: name for own, name in checked(case, LARGER).design.criteria}
    assert worst["draining"] == "Larger"


def test_a_scenario_that_cannot_be_solved_leaves_nothing_met():
    check = checked(LIMITED, UNSOLVED, TOO_LARGE)
    statuses = {own.name: own.status for own, _ in check.design.criteria}
    assert statuses.pop("max_pressure") == "not_met"
    assert set(statuses.values()) == {"not_checked"}
    assert all("study.unsolved" in ids(own.unchecked[-1]) for own, _ in check.design.criteria)
    assert check.to_dict()["scenarios"][1]["findings"][0]["code"] == "stopped"


def test_findings_that_differ_only_in_unquoted_digits_are_listed_once():
    twin = {"name": "Twin", "set": {"gate.flow": [[0, 0.1 + 1e-9], [0, 0]]}}
    other = {"name": "Other", "set": {"gate.flow": [[0, 0.11], [0, 0]]}}
    shared = checked(LIMITED, TOO_LARGE, twin, other).design.distinct_findings
    over = [set(names) for finding, names in shared if finding.code == "over_pressure"]
    assert over == [{"Other"}, {"Too large", "Twin"}]
