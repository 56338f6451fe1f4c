from collections.abc import Callable
from typing import NamedTuple

from ...base import Floats
from ...schema.fields import Site


class Generating(NamedTuple):
    """The part of a device that takes power from the flow, and speeds up if it loses its load."""

    rejection_time: float | None
    speed_limit: float | None
    """The greatest speed allowed, over the rated speed."""
    in_line: bool
    starting_time: Callable[[Site], float]
    """The mechanical starting time Iω²/P (s)."""
    tailwater: Callable[[Site], float]
    """The tailwater level (m above datum), or 0 in the line."""

    @property
    def loses_load(self) -> bool:
        return self.rejection_time is not None

    def flows(self, outflows: Floats) -> Floats:
        """The flow through the machine (m³/s), from its node's outflow."""
        return 0.0 - outflows if self.in_line else outflows
