from typing import Annotated

from ..curves.characteristic import Characteristic, Motion, straight
from ..curves.schedule import Schedule
from ..schema.fields import Head, Site
from ..schema.schedule import ScheduleOf
from .device import Device
from .equation import Equation, HeadEquation


class Reservoir(Device):
    """A level that holds whatever the flow: H = head."""

    holds_head = True

    kind: str = "reservoir"
    head: Annotated[Schedule, ScheduleOf(Head(level=True))]
    """The level of the free surface above the datum."""

    def characteristic(self, site: Site) -> Characteristic:
        return straight(1, 0, lambda times: Motion(head_shift=self.head.at(times)))

    def equation(self, site: Site) -> Equation:
        return HeadEquation(self.head.at)

    def held_level(self, site: Site) -> Schedule:
        return self.head
