"""Steady slack flow: below an open air valve, a falling pipe runs full only from some level."""

from typing import NamedTuple

from ..base import Floats


class SlackFlow(NamedTuple):
    """One slack pipe. The steady state treats it as full, and lowers the head at its top."""

    element: int
    """The index of the air valve."""
    pipe: int
    side: int
    """0 if the air valve is at the pipe's start, and 1 if it is at its end."""
    drop: float
    """How far the water has sunk (m), less the friction that the dry part does not have."""
    dry_fraction: float = 0.0
    """The fraction of the pipe's length that holds air."""

    def is_dry(self, places: Floats) -> Floats:
        """Whether the pipe holds air at each of some fractions of its length."""
        return (1 - places if self.side else places) < self.dry_fraction
