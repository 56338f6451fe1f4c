from collections.abc import Callable, Iterator
from typing import Annotated

from ..base import units
from ..curves.characteristic import Characteristic, Motion, straight
from ..curves.schedule import Schedule
from ..schema.fields import Quantity, Site
from ..schema.schedule import ScheduleOf
from .base import Device, Duty, Handle, Starter
from .equation import Equation, Law


class Flow(Device):
    """A flow that is imposed whatever the head."""

    title = "Imposed flow"
    imposes_flow = is_outlet = True

    kind: str = "flow"
    flow: Annotated[Schedule, ScheduleOf(Quantity(units.FLOW, usual="L/s"))]
    """The pipe's flow at an end; a withdrawal at an inner node."""

    def flow_sign(self, site: Site) -> int:
        return site.sense

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        return {"flow": duty.flow}

    def handles(self, site: Site) -> Iterator[Handle]:
        def change(draw: float, _: float) -> Callable[[float], float]:
            first, wanted = self.flow.first, draw * site.sense
            return lambda value: value * wanted / first if first else value + wanted

        yield Handle("Set the flow of", "flow", change)

    def characteristic(self, site: Site) -> Characteristic:
        return straight(0, 1, lambda times: Motion(flow_shift=site.sense * self.flow.at(times)))

    def equation(self, site: Site) -> Equation:
        return Equation(Law.FLOW, self.flow.at, flow=site.sense)
