from typing import Annotated

from ..base import CaseError, Floats, Message, units
from ..curves.characteristic import Characteristic, Motion, square_law, straight
from ..curves.schedule import Schedule
from ..schema.fields import Flag, Head, Quantity, Site
from ..schema.schedule import ScheduleOf
from .device import Device
from .equation import Equation, FlowEquation, OrificeEquation


class Demand(Device):
    """Water that is drawn off: Q = flow × √(p / pressure), and none below atmospheric.

    That is the orifice law, for the gauge pressure head p (m) at the node.
    """

    kind: str = "demand"
    flow: Annotated[Schedule, ScheduleOf(Quantity(units.FLOW, usual="L/s"))]
    """The flow that is drawn at the stated pressure."""
    pressure: Annotated[float | None, Head(sign="positive")] = None
    """The gauge pressure at which that flow is drawn."""
    fixed: Annotated[bool, Flag()] = False
    """Whether the flow is drawn whatever the pressure. It may then be negative: an inflow."""

    def check(self, site: Site) -> None:
        if not self.fixed and self.pressure is None:
            raise CaseError(Message("device.demand_needs_pressure"), ("pressure",))
        if not self.fixed and self.flow.values.min() < 0:
            raise CaseError(Message("device.inflow_must_be_fixed"), ("flow",))

    def characteristic(self, site: Site) -> Characteristic:
        if self.fixed or not self.pressure:
            return straight(0, 1, lambda times: Motion(flow_shift=self.flow.at(times)))

        def motion(times: Floats) -> Motion:
            return Motion(flow_scale=self.flow.at(times), head_shift=site.elevation)

        return square_law(self.pressure, motion, two_way=False)

    def equation(self, site: Site) -> Equation:
        if self.fixed or not self.pressure:
            return FlowEquation(self.flow.at)
        return OrificeEquation(1.0, self.pressure, site.elevation, opening=self.flow.at)
