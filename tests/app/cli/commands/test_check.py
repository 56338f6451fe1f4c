"""The verdict, as scripts get it from every command."""

import json

import pytest
from lines import example, job
from shell import bergeron

from bergeron.solver import edit, save, solve
from bergeron.solver.case.validation import validate

EVERYDAY = edit(job("faults/hump-run-too-short"), "run.duration", None)


@pytest.fixture
def saved(tmp_path):
    def write(case):
        save(case, tmp_path / "case.toml")
        return tmp_path / "case.toml"

    return write


@pytest.mark.parametrize(
    ("case", "verdict", "status"),
    [
        (example("valve-closure"), "pass", 0),
        (EVERYDAY, "fail", 3),
        (job("faults/vessel-run-too-short"), "unsure", 3),
    ],
)
def test_check_and_run_give_one_answer_and_only_check_has_a_status(saved, case, verdict, status):
    checked, ran = (bergeron(command, saved(case), "--json") for command in ("check", "run"))
    answer = json.loads(checked.out)
    (base,) = answer["scenarios"]
    assert (answer["verdict"], base["name"], checked.status) == (verdict, "base", status)
    assert all(base[key] == ran.json[key] for key in ("verdict", "extremes", "findings"))
    assert f"Verdict: {verdict.upper()}" in bergeron("check", saved(case)).out


def test_the_worst_closure_counts_the_inside_of_a_pipe(saved):
    case = job("faults/worst-misses-peak-inside-pipe")
    (name,) = (device.name for device in case.devices if device.is_operated)
    worst = bergeron("worst", saved(case), "--device", name, "--json").json
    assert worst["curve"][-1] == pytest.approx([1, 179.6], abs=0.5)
    assert worst["max_head"] >= worst["curve"][-1][1]


def with_vessel(case):
    vessel = {"name": "vessel", "kind": "air_vessel", "at": "P", "gas_volume": "1 m3"}
    return validate(case.draft.append("device", vessel))


def test_a_vessel_is_sized_to_the_case_s_limits_with_its_shell(saved):
    case = edit(with_vessel(EVERYDAY), "limits.min_pressure", "0 bar")
    sized = bergeron("size", saved(case), "--vary", "vessel.gas_volume", "--json").json
    assert sized["value"] == pytest.approx(2.2, rel=0.1)
    bought = edit(
        edit(case, "vessel.gas_volume", sized["value"]),
        "vessel.total_volume",
        sized["total_volume"],
    )
    result = solve(bought)
    assert result.verdict == sized["verdict"] == "pass"
    fullest = result.moc.devices["vessel"]["max_gas_volume"]
    assert fullest == pytest.approx(0.8 * sized["total_volume"], rel=0.01)


def test_a_vessel_sized_to_a_level_shows_that_the_line_still_parts(saved):
    options = "--vary", "vessel.gas_volume", "--min-head", "-3 m", "--from", "1 L", "--to", "10 L"
    assert "FAIL" in bergeron("size", saved(with_vessel(EVERYDAY)), *options).out
