"""What valves, orifices and nozzles share: the orifice law."""

from abc import abstractmethod
from functools import partial
from typing import Annotated

from ..base import Floats, units
from ..curves.characteristic import Characteristic, Motion, square_law
from ..schema.fields import Quantity, Site
from .device import Device
from .equation import Equation, OrificeEquation
from .mounting import Mounting, check_outlet
from .parts import OrificeLaw

DischargeCoefficient = Annotated[float, Quantity(units.RATIO, "positive", plausible=(0, 1))]


class Throttle(Device):
    """A restriction whose flow goes with the root of the head across it.

    It discharges to air, to the level of its key `outlet_head`, or in the line to another node.
    """

    mounting = Mounting(in_line=True)

    @property
    def head(self) -> float:
        """The head difference (m) under which `passing` is stated."""
        return 10.0

    @abstractmethod
    def passing(self, times: Floats, site: Site) -> Floats:
        """The flow (m³/s) under `head`, at some times."""

    @property
    def two_way(self) -> bool:
        """Whether the flow can reverse. An outlet to air admits nothing."""
        return self.in_line or self._outlet_head is not None

    def outlet_level(self, site: Site) -> float:
        if self.in_line:
            return 0.0
        return site.elevation if self._outlet_head is None else self._outlet_head

    def unit_flow(self, times: Floats, site: Site) -> Floats:
        return self.passing(times, site) / self.head**0.5

    def check(self, site: Site) -> None:
        check_outlet(self, self._outlet_head)

    def characteristic(self, site: Site) -> Characteristic:
        def motion(times: Floats) -> Motion:
            return Motion(flow_scale=self.passing(times, site), head_shift=self.outlet_level(site))

        return square_law(self.head, motion, two_way=self.two_way)

    def equation(self, site: Site) -> Equation:
        passing = partial(self.passing, site=site)
        return OrificeEquation(1.0, self.head, self.outlet_level(site), passing, self.two_way)

    @property
    def orifice_law(self) -> OrificeLaw:
        return OrificeLaw(self.outlet_level, self.unit_flow)

    @property
    def _outlet_head(self) -> float | None:
        return getattr(self, "outlet_head", None)
