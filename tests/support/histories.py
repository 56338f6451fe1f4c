"""Solving for a test that reads only the histories, and no verdict."""

from dataclasses import replace

from bergeron.solver import solving

_NO_LOOK_AHEAD = replace(solving.Plan.full(), look_ahead="to_choose_duration")


def simulate(case):
    """Both engines' runs, without the look past their end that a verdict needs."""
    return solving.solve(case, _NO_LOOK_AHEAD)
