"""The shaft of a pump, whose turning makes the line pulsate at multiples of its speed."""

import math
from typing import Annotated, NamedTuple

from ...base import units
from ...schema.fields import Quantity

LeastSpeed = Annotated[float | None, Quantity(units.RATIO, "positive", plausible=(0.02, 1.5))]


class Shaft(NamedTuple):
    rated_speed: float
    """In rad/s. The other speeds are fractions of it."""
    speed: float
    """The speed at which the run starts."""
    speed_range: tuple[float, float]
    """The least and the greatest speed at which the pump may run for long."""
    vanes: int | None = None
    """How many the impeller has, if there is one and that is known."""
    is_stated: bool = True
    """False if the speed is known only from a trip, and the case does not ask about its pulses."""

    @property
    def rated_frequency(self) -> float:
        """Revolutions in a second, at the rated speed."""
        return self.rated_speed / math.tau
