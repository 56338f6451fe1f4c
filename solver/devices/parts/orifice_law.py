from collections.abc import Callable
from typing import NamedTuple

from ...base import Floats
from ...schema.fields import Site


class OrificeLaw(NamedTuple):
    """The part of a device whose flow is Q = unit_flow(t) √(H - outlet_level)."""

    outlet_level: Callable[[Site], float]
    """The head at which nothing flows (m above datum), or 0 in the line."""
    unit_flow: Callable[[Floats, Site], Floats]
    """The flow under one metre of head (m³/s), at some times."""
