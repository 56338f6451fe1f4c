"""Designs that once passed with nothing said."""

import json
from pathlib import Path

import pytest
from lines import example
from shell import bergeron

from bergeron.solver import edit, save
from bergeron.solver.base import Message

PASSES = Path(__file__).parents[3] / "cases" / "passes"


def checked(path):
    return json.loads(bergeron("check", path, "--json").out)


@pytest.mark.parametrize(
    ("name", "verdict", "code"),
    [
        ("late-slam", "fail", "over_pressure"),
        ("reducing-valve-hunts-afterwards", "fail", "unstable"),
        ("shaft-has-no-length", "fail", "over_pressure"),
        ("slam-with-header", "fail", "over_pressure"),
        ("turbine-runs-away", "fail", "overspeed"),
        ("restart-ignored", "unsure", "ignored"),
        ("altitude", "pass", "assumed"),
        ("warm-pe", "fail", "over_pressure"),
        ("slam-hidden-by-vessel", "fail", "slam"),
        ("tank-below-thoma", "pass", "assumed"),
        ("level-below-its-outlet", "pass", "assumed"),
    ],
)
def test_a_design_is_not_green_and_a_finding_says_why(name, verdict, code):
    answer = checked(PASSES / f"{name}.toml")
    assert (answer["verdict"], answer["green"]) == (verdict, False)
    assert code in [finding["code"] for finding in answer["findings"]]


@pytest.mark.parametrize(
    ("case", "key", "value", "unchecked"),
    [
        ("air-vessel", "vessel.total_volume", 20, "vessel.draining_unchecked"),
        ("surge-tank", "shaft.top", 170, "tank.overflow_unchecked"),
    ],
)
def test_storage_is_green_only_with_its_size(case, key, value, unchecked, tmp_path):
    rated = edit(example(case), "limits.max_pressure", 400)
    save(edit(rated, key, None), path := tmp_path / "case.toml")
    phrase = rated.wording.say(Message(unchecked, device=key.partition(".")[0]))
    assert checked(path)["not_checked"] == [phrase]
    save(edit(rated, key, value), path)
    assert checked(path)["green"]


def test_a_vessel_without_a_shell_is_not_green():
    answer = checked(PASSES / "vessel-without-shell.toml")
    assert (answer["verdict"], answer["green"], len(answer["not_checked"])) == ("pass", False, 1)


def test_a_case_in_which_nothing_happens_is_not_green(tmp_path):
    rated = edit(example("valve-closure"), "limits.max_pressure", 400)
    save(edit(rated, "gate.opening", 1), path := tmp_path / "case.toml")
    answer = checked(path)
    assert (answer["verdict"], answer["green"], len(answer["not_checked"])) == ("pass", False, 1)
