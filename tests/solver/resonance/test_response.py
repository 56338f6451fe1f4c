"""The frequency response, against the closed form and against runs."""

import json

import numpy as np
import pytest
from forced_lines import FLOW, by_theory, forced, last_swing, main, open_run, sine
from lines import device, example, line, pipe, pump, reservoir, run_only, valve
from said import ids, refused
from shell import bergeron

from bergeron.app import api
from bergeron.solver import edit, save

STEADY = device("flow", "B", flow=FLOW)


def size_at(response, frequency):
    return np.interp(frequency, response.frequencies, np.abs(response.impedances))


def test_a_pipe_from_a_reservoir_answers_as_zc_tanh():
    response = api.resonance(forced(STEADY), "B", 2).response
    assert response.impedances == pytest.approx(by_theory(response.frequencies), rel=1e-5)
    assert size_at(response, [0.25, 0.5]) == pytest.approx([623.9, 28_506], rel=1e-4)
    assert [peak.frequency for peak in response.peaks] == pytest.approx([0.5, 1.5], abs=1e-4)


def test_a_peak_is_exact_however_sharp_it_is():
    case = forced(STEADY, pipe=main(friction_factor=1e-5))
    peaks = api.resonance(case, "B", "103.3 Hz").response.peaks
    assert [peak.frequency for peak in peaks] == pytest.approx(np.arange(103) + 0.5, abs=1e-7)
    height = abs(by_theory(0.5, 1e-5))
    assert [peak.impedance for peak in peaks] == pytest.approx([height] * 103, rel=2e-3)


VESSEL = device("air_vessel", "B", gas_volume=0.02)
LOOP = main("A", "C"), main("C", "B", diameter=0.4), main("B", "C", length=450, diameter=0.3)
REGULATOR = {"at": "B", "set_pressure": 40, "gain": 0.02, "integral_time": 4}
REGULATED = pump("A", [[0, 90], [1, 30]], regulator=REGULATOR)


@pytest.mark.parametrize(
    "tables",
    [
        (main(), reservoir(head=150)),
        (main(), reservoir(head=150), VESSEL),
        (*LOOP[:2], LOOP[2] | {"name": "twin"}, reservoir(head=150)),
        (main(), REGULATED),
    ],
    ids=["line", "vessel", "loop", "regulator"],
)
def test_a_run_on_the_first_peak_agrees_with_the_response(tables):
    peak = api.resonance(open_run(*tables, sine(1)), "B").response.peaks[0]
    result = run_only(open_run(*tables, sine(peak.frequency, 1e-4)))
    swings = [last_swing(run) for run in result.runs]
    assert swings == pytest.approx([1e-4 * peak.impedance] * 2, rel=0.015)


def test_an_undamped_peak_has_no_height_and_a_held_node_no_answer():
    case = forced(STEADY, pipe=main(friction_factor=0))
    found = api.resonance(case, "B", 2)
    assert [peak[:2] for peak in found.response.peaks] == [
        (pytest.approx(frequency), None) for frequency in (0.5, 1.5)
    ]
    assert [warning.id for warning in found.response.warnings] == ["resonance.undamped"]
    assert json.dumps(found.to_dict(), allow_nan=False)
    held = api.resonance(case, "A").response
    assert (held.is_held, held.peaks, held.warnings[0].id) == (True, [], "resonance.held")


def test_an_unstable_line_is_said_to_have_no_steady_response():
    response = api.resonance(edit(example("humped-pump"), "basin.head", 52.7)).response
    assert response.is_stable is False
    assert response.peaks[0].impedance is None
    assert "resonance.unstable" in ids(response.warnings[0])


def test_an_end_that_reflects_nothing_has_no_peak():
    matched = valve(rated_flow=0.1, rated_head=0.05 * line(reservoir()).site("A").impedance)
    case = line(pipe(), device("flow", "A", flow=0.1), matched)
    response = api.resonance(case, "A").response
    assert not response.peaks
    assert np.abs(response.impedances) == pytest.approx(case.site("A").impedance, rel=1e-4)


def test_past_plane_waves_the_answer_says_so():
    found = api.resonance(forced(STEADY), "B", 1500)
    assert found.to_dict()["plane_wave_limit"] == pytest.approx(0.586 * 1200 / 0.5, rel=1e-3)
    assert "resonance.not_plane" in [warning.id for warning in found.response.warnings]


def test_the_command_prints_the_function_s_answer_and_writes_its_csv(tmp_path):
    save(case := forced(sine(0.5)), path := tmp_path / "case.toml")
    options = "--at", "B", "--to", "1.2", "--csv", tmp_path / "z.csv"
    printed = bergeron("resonance", path, *options, "--json").json
    assert printed == json.loads(json.dumps(api.resonance(case, "B", 1.2).to_dict()))
    rows = np.loadtxt(tmp_path / "z.csv", delimiter=",", skiprows=1, encoding="utf-8-sig")
    assert rows[:, :2] == pytest.approx(np.array(printed["response"]))
    assert bergeron("resonance", path, "--to", "-1").status == 2
    with refused("argument.no_such_choice"):
        api.resonance(case, "Z")
