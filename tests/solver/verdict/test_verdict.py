"""The extremes of the whole line, and what is made of them."""

import csv
from pathlib import Path

import pytest
from lines import device, example, job, line, pipe, reservoir, valve

from bergeron.solver import edit, solve

with (Path(__file__).parents[2] / "cases/design/expected.csv").open() as table:
    MAINS = list(csv.DictReader(table))


def compared(index):
    """The result, and by what share of the surge its two extremes lie above the reference's."""
    row = MAINS[index]
    result, surge = (
        solve(edit(job(f"design/{row['case']}"), "run.duration", None)),
        float(row["surge_m"]),
    )
    over = (result.extremes.max_pressure.head - float(row["highest_pressure_head_m"])) / surge
    under = (result.extremes.min_pressure.head - float(row["lowest_pressure_head_m"])) / surge
    return result, over, under


WHOLE, PARTED = (-0.001, 0.001), (-0.015, 0.08)
EXCEPTIONS = {
    # Its air valves open, and the reference does not let the water sink beside them.
    "iron-small-vessel": (-0.004, 0.001),
}


@pytest.mark.parametrize("index", range(len(MAINS)), ids=[row["case"] for row in MAINS])
def test_a_rising_main_has_the_extremes_of_a_separate_computation(index):
    """The bounds are those of docs/validation.md."""
    name, parts = MAINS[index]["case"], MAINS[index]["parts"] == "true"
    result, over, under = compared(index)
    low, high = EXCEPTIONS.get(name, PARTED if parts else WHOLE)
    assert low <= over <= high
    assert abs(under) <= 0.001
    assert result.verdict == ("fail" if parts else "pass")
    assert result.cross_check.agrees
    assert "too_short" not in [finding.code for finding in result.findings]


def test_a_peak_within_a_pipe_is_found_and_placed():
    found = solve(job("faults/run-misses-peak-inside-pipe")).extremes
    assert found.max_head.head == pytest.approx(140.1, abs=0.1)
    assert found.max_head.spot.node is None
    assert (found.min_pressure.head, found.max_pressure.head) == pytest.approx(
        (-4.1, 128.9), abs=0.1
    )


@pytest.mark.parametrize(
    ("key", "limit", "code", "margin"),
    [
        ("limits.max_pressure", "280 m", "over_pressure", -5.1),
        ("main.rating", "290 m", None, 4.9),
        ("limits.min_pressure", "100 m", "under_pressure", -7.0),
        ("limits.min_pressure", "90 m", None, 3.0),
    ],
)
def test_the_margin_is_that_to_the_extremes_of_other_programs(key, limit, code, margin):
    result = solve(edit(example("valve-closure"), key, limit))
    assert [finding.code for finding in result.findings] == ([code] if code else [])
    assert result.verdict == ("fail" if code else "pass")
    assert result.judgement.margin == pytest.approx(margin, abs=0.15)


def test_a_limit_counts_from_the_pipe_and_not_from_the_datum():
    high = {"name": "A", "elevation": 1500}, {"name": "B", "elevation": 1500}
    case = line(*high, reservoir(head=1600), valve(opening=[[0, 1], [0, 0]]))
    assert solve(edit(case, "limits.min_pressure", "50 m")).verdict == "fail"  # 100 - 51.9
    assert solve(edit(case, "limits.min_pressure", "46 m")).verdict == "pass"


def test_a_pass_without_limits_is_qualified():
    case = example("valve-closure")
    assert not solve(case).judgement.is_unqualified
    assert solve(edit(case, "main.rating", "40 bar")).judgement.is_unqualified


def test_a_vessel_that_drains_fails_ahead_of_every_note():
    case = edit(job("design/sewer-vessel"), "pump 1.power", None)
    vessel = next(device for device in case.devices if device.storage)
    result = solve(edit(case, f"{vessel.name}.total_volume", 1.1 * vessel.gas_volume))
    assert (result.verdict, result.findings[0].code) == ("fail", "drains")
    assert result.findings[-1].severity == "note"


def test_engines_that_disagree_are_unsure():
    assert solve(edit(example("three-sections"), "run.reaches", 4)).verdict == "unsure"


def test_the_construction_parts_within_a_pipe():
    """The first wave leaves a head of 48 m, which is vapour where the slope passes 58 m."""
    ends = {"name": "B", "elevation": 80}, reservoir("B"), pipe(friction_factor=1e-6)
    case = line(*ends, device("flow", "A", flow=[[0, 0.1], [0, 0]]), duration=1.5)
    (cavity, *_) = solve(case, "construction").cavities
    assert cavity.pipe == 0
    assert cavity.volume > 0
