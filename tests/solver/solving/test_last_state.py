"""The state in which a run ends is judged as the first one is."""

import numpy as np
import pytest
from lines import example, job, line, pipe, pump, run_only, valve
from said import part

from bergeron.solver import edit, solve
from bergeron.solver.case.validation import validate
from bergeron.solver.solving.stable_bands import with_stable_bands

HUNTS = job("passes/reducing-valve-hunts-afterwards")


def hunting(case):
    return next((finding for finding in solve(case).findings if finding.code == "unstable"), None)


def late_swing(case, duration=3000):
    """By the MOC alone, with no use of the modes."""
    heads = run_only(edit(case, "run.duration", duration), "moc").moc.head("C")
    return np.ptp(heads[-len(heads) // 10 :])


def test_a_reducing_valve_that_hunts_afterwards_is_named_with_a_band_that_cures_it():
    found = hunting(HUNTS)
    assert (found.device, found.severity) == ("prv", "fail")
    cured = edit(
        HUNTS, "prv.band", HUNTS.wording.say(part(found, "hunting.raise_key_from")["cured"])
    )
    assert solve(cured).verdict == "pass"
    assert late_swing(cured) < 0.01 < 10 < late_swing(HUNTS)


def test_a_short_duration_does_not_hide_it():
    assert hunting(edit(HUNTS, "run.duration", 100)).device == "prv"


def test_a_reducing_valve_that_hunts_from_the_start_is_named_too():
    assert hunting(edit(HUNTS, "gate.opening", 0)).device == "prv"


def test_a_proposed_band_is_stable_to_the_end():
    case = validate(with_stable_bands(HUNTS.draft, ["prv"]))
    assert case.draft.get(("device", 1, "band")).endswith("bar")
    assert late_swing(case) < 0.01


@pytest.mark.parametrize(("level", "is_stable"), [(52.6, False), (52.2, True)])
def test_a_humped_pump_that_ends_below_its_limit_is_named(level, is_stable):
    """50 + 200 Q - 3692.2 Q² meets these levels at 32.5 and 38.8 L/s. The limit is 35.14 L/s."""
    case = edit(example("humped-pump"), "basin.head", [[0, 52.0], [600, level]])
    found = hunting(edit(case, "run.duration", None))
    assert (found and found.device) == (None if is_stable else "pump")


def test_a_valve_that_pressure_shuts_is_judged_at_its_last_opening():
    """It is unstable once the deflection passes a third of the opening."""
    case = edit(edit(example("flexible-valve"), "run.disturbance", None), "run.duration", 100)
    (name,) = (device.name for device in case.devices if device.kind == "flexible_valve")
    case = edit(case, f"{name}.deflection", 0.25)
    assert not hunting(edit(case, f"{name}.opening", [[0, 1], [60, 0.9]]))
    assert hunting(edit(case, f"{name}.opening", [[0, 1], [60, 0.6]])).device == name


def test_a_humped_pump_whose_check_valve_traps_the_head_is_at_rest():
    hump = pump("A", [[0, 50], [0.05, 55], [0.1, 50], [0.15, 35]], "quadratic", check_valve=True)
    outlet = valve("B", [[0, 1], [4, 0]], rated_flow=0.12, rated_head=45)
    result = solve(line(pipe(friction_factor=0.02), hump, outlet, duration=100))
    assert not result.moc.outflows[0, -1000:].any()
    assert result.verdict == "pass"
