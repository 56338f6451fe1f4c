"""Designs that once passed with nothing said."""

import json
from pathlib import Path

import pytest
from lines import example
from shell import bergeron

from bergeron.solver import edit, save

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
        ("warm-pe", "pass", "assumed"),
        ("slam-hidden-by-vessel", "pass", "assumed"),
        ("tank-below-thoma", "pass", "assumed"),
        ("level-below-its-outlet", "pass", "assumed"),
    ],
)
def test_it_is_not_green_and_a_finding_says_why(name, verdict, code):
    answer = checked(PASSES / f"{name}.toml")
    assert (answer["verdict"], answer["green"]) == (verdict, False)
    assert code in [finding["code"] for finding in answer["findings"]]


@pytest.mark.parametrize(
    ("case", "key", "value", "word"),
    [
        ("air-vessel", "vessel.total_volume", 20, "draining"),
        ("surge-tank", "shaft.top", 170, "overflow"),
    ],
)
def test_storage_is_green_only_with_its_size(case, key, value, word, tmp_path):
    rated = edit(example(case), "limits.max_pressure", 400)
    save(edit(rated, key, None), path := tmp_path / "case.toml")
    (phrase,) = checked(path)["not_checked"]
    assert word in phrase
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
