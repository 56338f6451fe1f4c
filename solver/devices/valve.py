from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from ..base import units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..curves.schedule import Schedule
from ..schema.fields import Bore, Head, Quantity, Site
from ..schema.schedule import FULL, ScheduleOf
from ..schema.valve_capacity import STROKE, Capacity, CapacityOf
from .base import Duty, Handle, Record, Remark, Starter
from .throttle import Throttle


class Valve(Throttle):
    """A valve: Q = opening × rated flow × √(ΔH / rated head)."""

    kind: str = "valve"
    rated_flow: Annotated[float | None, Quantity(units.FLOW, "positive", usual="L/s")] = None
    """What it passes when fully open under the rated head."""
    rated_head: Annotated[float | None, Head(sign="positive")] = None
    """The loss across it at the rated flow."""
    outlet_head: Annotated[float | None, Head(level=True)] = None
    """The level behind it. If empty, it discharges to air and admits nothing."""
    capacity: Annotated[Capacity | None, CapacityOf()] = Field(None, alias="characteristic")
    """How its capacity goes with its stroke. With one, the opening is the stroke."""
    opening: Annotated[Schedule, ScheduleOf(STROKE)] = FULL
    """1 or 90 deg is fully open, 0 is shut."""
    bore: Bore = None
    """To which a table of K refers. If empty, that of its pipe."""

    @property
    def head(self) -> float:
        return self.rated_head or super().head

    def passing(self, times: Floats, site: Site) -> Floats:
        share = self.opening.at(times)
        if self.capacity:
            share = np.interp(share, self.capacity.strokes, self.capacity.capacities)
        return share * (self.rated_flow or self.head**0.5)

    def bore_keys(self, site: Site) -> list[str]:
        is_unsure = site.area_in_doubt or (self.in_line and site.abreast > 1)
        return ["table of K"] if is_unsure and self.capacity and self.capacity.by_velocity else []

    def check(self, site: Site) -> None:
        super().check(site)
        has_table = bool(self.capacity and not self.capacity.typical)
        for key in ("rated_flow", "rated_head"):
            if has_table and getattr(self, key) is not None:
                raise CaseError("the characteristic already gives the capacity. Remove it.", (key,))
            if not has_table and getattr(self, key) is None:
                raise CaseError("it is missing. Give it a value.", (key,))
        if self.capacity and self.opening.values.max() > self.capacity.strokes[-1] + 1e-9:
            raise CaseError(
                f"it goes past the characteristic's last stroke, {self.capacity.strokes[-1]:g}. "
                "Open it less, or extend the characteristic.",
                ("opening",),
            )

    @property
    def opens_evenly(self) -> bool:
        return not self.capacity

    @property
    def shuts_tight(self) -> bool:
        return not (self.capacity and self.capacity.capacities[0])

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        return {
            "rated_flow": duty.flow,
            "rated_head": duty.pressure_head / (50 if duty.in_line else 1),
        }

    def handles(self, site: Site) -> Iterator[Handle]:
        def rated_flow(draw: float, head: float) -> float | None:
            drop = (head - self.outlet_level(site)) / self.head
            if draw * drop <= 0 or (drop < 0 and not self.two_way):
                return None
            passing = self.passing(np.append(0, self.opening.times + 1e-9), site)
            share = (passing[0] or passing.max() or np.inf) / (self.rated_flow or 1)
            return abs(draw) / abs(drop) ** 0.5 / share

        if self.rated_flow:
            yield Handle("Size", "rated_flow", rated_flow)

    def remarks(self, record: Record) -> Iterator[Remark]:
        if self.capacity and self.capacity.typical:
            yield Remark(
                "typical",
                f'"{self.name}" has the characteristic of a typical {self.capacity.typical} '
                "valve. The surge depends much on its last part: use the maker's own before you "
                "rely on it.",
            )
