"""Puts each pass of a random design to the proof. To audit the seeds from 0 to 999:

    .venv/bin/python tests/support/audit.py 0 1000

A design that passes is first given limits only 2 % of its surge beyond its own extremes, and beyond
the doubt of any gap between its engines, so that any extreme which it missed makes it fail.
With `--quick`, each design is only solved once, for its verdict and its CPU time.
"""

import sys
import time
from collections import Counter
from typing import NamedTuple

import numpy as np
from random_designs import design, family_of

from bergeron.solver import CaseError, edit, solve
from bergeron.solver.case.validation import validate
from bergeron.solver.verdict.water_balance import water_balance

ROOM = 0.02
WATER = 0.005
WARNED = "as a caution foretold"


class Audit(NamedTuple):
    verdict: str
    faults: list[str]
    seconds: float
    """Of the first solution."""
    has_a_last_state: bool = False


def audit(seed, is_quick=False):
    case, began = design(seed), time.process_time()
    result = solve(case)
    verdict, seconds = result.verdict, time.process_time() - began
    if verdict != "pass" or is_quick:
        return Audit(verdict, [_codes(result)] * (verdict == "unsure"), seconds)
    tight = edit(_with_tight_limits(result), "run.duration", result.duration)
    trials = {
        "at five times the duration": edit(tight, "run.duration", 5 * result.duration),
        "on twice the grid": edit(tight, "run.reaches", 2 * int(result.moc.grid.delays.sum())),
    }
    faults = [
        f"{name}: {_codes(again)}"
        for name, trial in trials.items()
        if (again := _solved(trial)).verdict != "pass"
    ]
    if faults and any(own.code == "coarse" for own in _solved(tight).findings):
        faults = [f"{WARNED}, {fault}" for fault in faults]
    errors = [water_balance(result.steady, run).error for run in result.runs]
    faults += [f"its water is out by {max(errors):.1%}"] * (max(errors) > WATER)
    try:
        faults += _from_its_last_state(tight, result)
    except CaseError:  # it ends shut at both ends, where nothing sets a steady head
        return Audit(verdict, faults, seconds)
    return Audit(verdict, faults, seconds, has_a_last_state=True)


def _solved(case):
    """By both engines, unless the construction cannot keep so long a run."""
    try:
        return solve(case)
    except CaseError:
        return solve(case, "moc")


def _codes(result):
    return "; ".join(f.text for f in result.findings if f.severity in ("fail", "unsure"))


def _with_tight_limits(result):
    case, room = result.case, ROOM * result.leading.surge + result.agreement.doubt + 0.01
    for name, pipe in result.to_dict()["pipes"].items():
        case = edit(case, f"{name}.rating", pipe["max_pressure_head"] + room)
    return edit(case, "limits.min_pressure", result.extremes.min_pressure.head - room)


def _from_its_last_state(case, result):
    """Written out here from the file's own keys, and then disturbed: no mode is consulted."""
    draft = case.draft
    for index, device in enumerate(case.devices):
        last = {key: own.rows[-1][1] for key, own in device.schedules.items()}
        if trip := getattr(device, "trip", None):
            last |= {"trip": None, "speed": 1 if trip.restart else 0}
        if device.kind == "feed_tank":
            last["level"] = result.moc.devices[device.name]["min_level"]
        for key, value in (last | {"rejection": None}).items():
            draft = draft.set(("device", index, key), value)
    flow = float(result.moc.flows[0, 0, -len(result.moc.times) // 4 :].mean())
    ended = validate(draft.set(("run", "initial_flow"), flow))
    at_rest = solve(ended)
    faults = [f"from its last state: {_codes(at_rest)}"] * (at_rest.verdict != "pass")
    run = solve(edit(ended, "run.disturbance", 0.01), "moc").moc
    _, early, _, late = (np.ptp(own, axis=1).max() for own in np.array_split(run.heads, 4, axis=1))
    return faults + ["a disturbance of its last state grows"] * bool(late > max(1.5 * early, 0.05))


def main(first, last, is_quick=False):
    solve(design(first))  # loading the engines is not part of any design's time
    counts, slowest = Counter(), (0.0, first)
    for seed in range(first, last):
        try:
            found = audit(seed, is_quick)
        except CaseError as error:
            found = Audit("refused", [str(error)], 0.0)
        counts[found.verdict] += 1
        counts["passes with a fault"] += found.verdict == "pass" and bool(found.faults)
        counts["passes started from their last state"] += found.has_a_last_state
        counts["over 5 s"] += found.seconds > 5
        slowest = max(slowest, (found.seconds, seed))
        for fault in found.faults + [f"took {found.seconds:.1f} s"] * (found.seconds > 5):
            print(seed, family_of(seed).__name__, found.verdict, fault, flush=True)
    print(dict(counts), "The slowest took {:.1f} s, at seed {}.".format(*slowest))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), is_quick="--quick" in sys.argv)
