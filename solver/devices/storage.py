"""What surge tanks and air vessels have in common."""

from typing import TYPE_CHECKING

import numpy as np

from ..base.arrays import Floats
from ..curves.characteristic import Characteristic, Motion, straight, two_way_knots
from ..schema.fields import Site
from .base import Device


class Storage(Device):
    """At rest it draws nothing."""

    is_protection = stores = True

    if TYPE_CHECKING:  # each kind has these keys, at its own place in its form
        inflow_loss: float
        outflow_loss: float

    def characteristic(self, site: Site) -> Characteristic:
        return straight(0, 1, lambda _: Motion())

    def throat(self, site: Site) -> Characteristic:
        """The loss on the way in or out, by the velocity that its flow would have in the pipe."""

        def trace(positions: Floats, _: float) -> tuple[Floats, Floats]:
            flows = site.area * positions
            return flows, np.where(flows > 0, self.inflow_loss, -self.outflow_loss) * flows**2

        if not (self.inflow_loss or self.outflow_loss):
            return straight(site.area, 0, lambda _: Motion())
        return Characteristic(trace, two_way_knots, lambda _: Motion())
