"""A case within the stated limits is solved or refused, and never runs out of memory."""

import tracemalloc

import numpy as np
import pytest
from lines import device, line, pump, reservoir, run_only, valve
from said import refused

from bergeron.solver import solve
from bergeron.solver.base import limits


def droop(count):
    flows = np.linspace(0, 0.3, count)
    return np.column_stack((flows, 100 - 500 * flows**2)).tolist()


def most_vessels_for_a_day():
    count = limits.TABLES["device"] - 2
    vessels = [device("air_vessel", "B", gas_volume=0.1, name=f"v{i}") for i in range(count)]
    return line(reservoir(), valve(opening=[[0, 1], [1, 0]]), *vessels, duration=86400)


def most_curves_of_unlike_lengths():
    later = [{"time": i + 1, "points": droop(150 + i)} for i in range(limits.CURVES)]
    return line(pump("A", droop(100), later=later), reservoir("B", 60))


def peak_memory(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (most_vessels_for_a_day, "engine.too_many_steps"),
        (most_curves_of_unlike_lengths, "points.too_many_to_blend"),
    ],
)
def test_what_would_not_fit_is_refused_before_it_is_made(build, message):
    def attempt():
        with refused(message):
            solve(build())

    assert peak_memory(attempt) < 100e6


def test_the_longest_curve_is_followed_through_four_quadrants_in_little_memory():
    slowing = pump("A", droop(limits.POINTS), "smooth", speed=[[0, 1], [2, 0.5]])
    run_only(line(reservoir(), valve()))  # so that compiling is not counted
    assert peak_memory(lambda: run_only(line(slowing, reservoir("B", 60)))) < 100e6
