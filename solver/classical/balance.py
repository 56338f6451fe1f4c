"""Solving a formula that gives its answer only by successive approximation."""

from collections.abc import Callable

from ..base.errors import CaseError

_DOUBLINGS = 200


def balance(surplus: Callable[[float], float], least: float) -> float:
    """Where a rising function reaches zero, at or above a positive `least`."""
    from scipy.optimize import brentq

    if surplus(least) >= 0:
        return least
    for _ in range(_DOUBLINGS):
        if surplus(2 * least) >= 0:
            return float(brentq(surplus, least, 2 * least))  # pyright: ignore[reportArgumentType]
        least *= 2
    raise CaseError("one of Michaud's formulas has no solution.")
