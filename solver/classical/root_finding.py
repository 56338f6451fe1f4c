"""Solving a formula that gives its answer only by successive approximation."""

from collections.abc import Callable

from ..base import CaseError, Message

_DOUBLINGS = 200


def root_above(surplus: Callable[[float], float], least: float) -> float:
    """The first value, from a positive `least` up, at which a rising function reaches zero."""
    from scipy.optimize import brentq

    if surplus(least) >= 0:
        return least
    for _ in range(_DOUBLINGS):
        if surplus(2 * least) >= 0:
            return float(brentq(surplus, least, 2 * least))  # pyright: ignore[reportArgumentType]
        least *= 2
    raise CaseError(Message("formula.no_solution"))
