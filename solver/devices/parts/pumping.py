from typing import NamedTuple

from ...base import Floats
from ...curves.schedule import Schedule
from ...schema.pump_trip import Trip


class Pumping(NamedTuple):
    """The part of a device that adds head to the flow."""

    machines: int
    """How many identical pumps run in parallel."""
    speed: Schedule
    """The driven speed, as a fraction of that at which the curve holds."""
    trip: Trip | None
    suction_head: float | None
    """The suction level (m above datum). A pump in the line has none."""

    @property
    def trip_time(self) -> float | None:
        return self.trip and self.trip.time

    def flows(self, outflows: Floats) -> Floats:
        """The delivery of one pump (m³/s), from the node's outflow through all of them."""
        return (0.0 - outflows) / self.machines
