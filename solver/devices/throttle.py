"""What valves and orifices have in common."""

from abc import abstractmethod
from functools import partial

from ..base.arrays import Floats
from ..curves.characteristic import Characteristic, Motion, square_law
from ..schema.fields import Site
from .base import Device
from .equation import (
    Equation,
    OrificeEquation,
)
from .mounting import Mounting, check_outlet
from .parts import (
    OrificeLaw,
)


class Throttle(Device):
    """Its flow goes with the root of the head across it. It may have the key `outlet_head`."""

    is_outlet = True  # SHIM
    mounting = Mounting(in_line=True)

    @property
    def head(self) -> float:
        """The head under which `passing` holds."""
        return 10.0

    @abstractmethod
    def passing(self, times: Floats, site: Site) -> Floats:
        """The flow that it passes under `head`."""

    @property
    def level_behind(self) -> float | None:
        return getattr(self, "outlet_head", None)

    @property
    def two_way(self) -> bool:
        return self.in_line or self.level_behind is not None

    def outlet_level(self, site: Site) -> float:
        if self.in_line:
            return 0.0
        return site.elevation if self.level_behind is None else self.level_behind

    @property
    def orifice_law(self) -> OrificeLaw:
        return OrificeLaw(self.outlet_level, self.unit_flow)

    def check(self, site: Site) -> None:
        check_outlet(self, self.level_behind)

    def unit_flow(self, times: Floats, site: Site) -> Floats:
        return self.passing(times, site) / self.head**0.5

    def characteristic(self, site: Site) -> Characteristic:
        def motion(times: Floats) -> Motion:
            return Motion(flow_scale=self.passing(times, site), head_shift=self.outlet_level(site))

        return square_law(self.head, motion, two_way=self.two_way)

    def equation(self, site: Site) -> Equation:
        passing = partial(self.passing, site=site)
        return OrificeEquation(1.0, self.head, self.outlet_level(site), passing, self.two_way)
