"""What only some devices can do. A `Device` gives a record for each thing that it can.

The small records are here. Those with more to them have a module each.
"""

from collections.abc import Callable
from typing import NamedTuple

from ...base import Floats
from ...curves.schedule import Schedule
from ...schema.curve import Curve
from ...schema.fields import Site
from ...schema.pump_trip import Trip
from ..history import DeviceHistory

WATER_RESERVE = 0.2
"""The share of a sized vessel that is still water at the greatest gas volume."""


class Pumping(NamedTuple):
    """What a pump does: it adds head to the flow."""

    machines: int
    """How many identical pumps run in parallel."""
    speed: Schedule
    """The driven speed, as a fraction of that at which the curve holds."""
    trip: Trip | None
    suction_head: float | None
    """The suction level (m above datum). A pump in the line has none."""
    shut_off_head: Callable[[], float]
    """The most head (m) that it adds at any flow, at its greatest speed."""
    npsh: Curve | float | None = None
    """The NPSH (m) that one pump requires at its rated speed, if that is given."""

    @property
    def trip_time(self) -> float | None:
        return self.trip and self.trip.time

    def flows(self, outflows: Floats) -> Floats:
        """The delivery of one pump (m³/s), from the node's outflow through all of them."""
        return (0.0 - outflows) / self.machines


class Generating(NamedTuple):
    """What a turbine does: it takes power from the flow, and speeds up if it loses its load."""

    rejection_time: float | None
    speed_limit: float | None
    """The greatest speed allowed, over the rated speed."""
    in_line: bool
    starting_time: Callable[[Site], float]
    """The mechanical starting time Iω²/P (s)."""
    tailwater: Callable[[Site], float]
    """The tailwater level (m above datum), or 0 in the line."""
    loses_load: bool
    """Whether its load is rejected or changes, so that its speed does."""

    def flows(self, outflows: Floats) -> Floats:
        """The flow through the machine (m³/s), from its node's outflow."""
        return 0.0 - outflows if self.in_line else outflows


class OrificeLaw(NamedTuple):
    """The law of a valve, an orifice or a nozzle: Q = unit_flow(t) √(H - outlet_level)."""

    outlet_level: Callable[[Site], float]
    """The head at which nothing flows (m above datum), or 0 in the line."""
    unit_flow: Callable[[Floats, Site], Floats]
    """The flow under one metre of head (m³/s), at some times."""


class Storage(NamedTuple):
    """What a tank or an air vessel does: it holds a volume of water."""

    has_own_level: bool = False
    """Whether it starts at a given level, and not at the steady head of its node."""
    can_be_filled: bool = False
    """Whether it accepts a `fill_pressure`, which sets the head of a closed circuit."""
    fill_pressure: float | None = None

    def fill_head(self, site: Site) -> float | None:
        """The head of the fill pressure (m above datum), if one is given."""
        return None if self.fill_pressure is None else site.elevation + self.fill_pressure


class Sizable(NamedTuple):
    """The size of a device that protects the line better as it is made larger."""

    key: str
    """The key that gives the size."""
    shell_key: str = ""
    """The key of a vessel's total volume, if that follows from a run and is not the size itself."""

    def shell(self, history: DeviceHistory) -> float:
        """The total volume (m³) that leaves 20 % water at the greatest gas volume of a run."""
        return float(history.readings.max()) / (1 - WATER_RESERVE)
