"""One device's history in one run, and the remarks that a device makes on it."""

from dataclasses import dataclass
from typing import NamedTuple

from ..base import Floats, Measure, Message
from ..schema.fields import Site


class Remark(NamedTuple):
    """What the reader of a result must know of a device. The code is that of its finding."""

    code: str
    message: Message
    time: float | None = None
    spoils_pressures: bool = False
    """Whether the run's pressures are unreliable from then on."""


@dataclass(frozen=True)
class Onset:
    """The instant at which something first happens. In a message, it is the clause for that."""

    time: float

    @property
    def message(self) -> Message:
        if not self.time:
            return Message("device.in_the_steady_state")
        return Message("device.after", time=Measure.time(self.time))


class DeviceHistory(NamedTuple):
    site: Site
    times: Floats
    outflows: Floats
    """The flow that leaves the node through the device (m³/s)."""
    readings: Floats
    """The values of the device's `reading`."""
    round_trip: float
    """The time (s) in which a wave crosses the line and returns."""
    origin: float = 0.0
    """The time (s) from which its schedules count. It is infinite if its trigger never fires."""
    settings: Floats | None = None
    """The speed or the opening that its control has set."""

    def onset(self, happening: Floats) -> Onset | None:
        """The first instant at which a condition holds, if it ever does."""
        return Onset(float(self.times[happening.argmax()])) if happening.any() else None
