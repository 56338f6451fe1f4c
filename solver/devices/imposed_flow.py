from typing import Annotated

from ..base import units
from ..curves.characteristic import Characteristic, Motion, straight
from ..curves.schedule import Schedule
from ..schema.fields import Quantity, Site
from ..schema.schedule import ScheduleOf
from .device import Device
from .equation import Equation, FlowEquation


class ImposedFlow(Device):
    """A flow that is imposed whatever the head: Q = flow(t)."""

    imposes_flow = True

    kind: str = "flow"
    flow: Annotated[Schedule, ScheduleOf(Quantity(units.FLOW, usual="L/s"))]
    """The flow in the pipe at an end, or the flow taken off at an inner node."""

    def characteristic(self, site: Site) -> Characteristic:
        return straight(0, 1, lambda times: Motion(flow_shift=site.sense * self.flow.at(times)))

    def equation(self, site: Site) -> Equation:
        return FlowEquation(self.flow.at, site.sense)

    def flow_sign(self, site: Site) -> int:
        return site.sense
