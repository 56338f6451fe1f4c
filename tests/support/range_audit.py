"""Puts the search of the ranges to the proof, on random designs. For the seeds from 0 to 99:

    .venv/bin/python tests/support/range_audit.py 0 100

Its extremes are set against every corner, and against random points within the ranges.
"""

import itertools
import sys
from typing import NamedTuple

import numpy as np
from random_designs import design, family_of

from bergeron import api
from bergeron.solver import CaseError, solve
from bergeron.solver.case.draft import Draft
from bergeron.solver.case.validation import validate

FACTORS = {"*.wave_speed": (0.85, 1.15), "*.roughness": (0.3, 5), "*.trip.inertia": (0.5, 2)}
VALUES = {"*.exponent": (1.0, 1.4)}
DRAWS = 8


class Misses(NamedTuple):
    """By how much, as a share of the surge, some run passes an extreme that the search found."""

    at_corners: float
    within: float
    runs: int
    inputs: int
    collides: bool


def at(case, levels):
    """The case at one point of the ranges, by a scenario, which shares no code with the search."""
    changes = {
        f"{device.name}.exponent": levels["*.exponent"]
        for device in case.devices
        if device.kind == "air_vessel"
    }
    scale = {key: level for key, level in levels.items() if key in FACTORS}
    data = {**case.draft.data, "scenario": [{"name": "there", "set": changes, "scale": scale}]}
    return api.solve(validate(Draft(data)), scenario="there").extremes


def misses(case, seed, draws=DRAWS):
    has_trip = any(device.pumping and device.pumping.trip for device in case.devices)
    factors = {k: [*ends] for k, ends in FACTORS.items() if has_trip or "inertia" not in k}
    has_vessel = any(device.kind == "air_vessel" for device in case.devices)
    values = {key: [*ends] for key, ends in VALUES.items() if has_vessel}
    table = {"usual": False, "scale": factors, "range": values}
    check = api.check(validate(case.draft.set(("uncertainty",), table)))
    found, ranges = check.to_dict()["uncertainty"], factors | values
    top, bottom = (
        found["extremes"][f"{side}_pressure"]["pressure_head"] for side in ("max", "min")
    )
    surge = max(each.result.leading.surge for each in check.ranges.results)

    def miss(points):
        each = [at(case, dict(zip(ranges, map(float, point), strict=True))) for point in points]
        gaps = (max(own.max_pressure.head - top, bottom - own.min_pressure.head) for own in each)
        return max(gaps, default=0.0) / surge

    inside = np.random.default_rng(seed).uniform(
        *np.array([*ranges.values()]).T, (draws, len(ranges))
    )
    collides = any(own.is_erratic for own in check.ranges.scenarios["base"].samples.values())
    corners = itertools.product(*ranges.values())
    return Misses(miss(corners), miss(inside), found["runs"], len(ranges), collides)


def main(first, last):
    for seed in range(first, last):
        try:
            if solve(case := design(seed)).verdict == "pass":
                print(seed, family_of(seed).__name__, misses(case, seed), flush=True)
        except CaseError as error:
            print(seed, "refused:", error, flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
