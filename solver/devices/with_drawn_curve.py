"""What a pump and a free curve share: a curve that the user draws, and its later shapes."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ..base import Place, errors_at
from ..curves.blend import Blend, on_common_pieces
from ..curves.schedule import Schedule
from ..curves.spline import Spline
from ..schema.curve import Curve, LaterCurves
from ..schema.fields import Doubt, Site
from .device import Device, HuntingRemedy
from .mounting import unsure_bore


class WithDrawnCurve(Device):
    may_be_multivalued = True

    if TYPE_CHECKING:  # each kind declares these keys itself, as it reads them differently
        curve: Curve
        later: LaterCurves

    @cached_property
    def blend(self) -> Blend:
        """The curve through time, as the engines use it."""
        return self.drawn_blend()

    def drawn_blend(self) -> Blend:
        """The drawn curves, each blended into the next."""
        times, curves = zip((0.0, self.curve), *self.later, strict=True)
        splines = on_common_pieces(self.as_fitted([curve.spline for curve in curves]))
        return Blend(tuple(splines), Schedule(tuple((time, n) for n, time in enumerate(times))))

    def as_fitted(self, splines: Sequence[Spline]) -> Sequence[Spline]:
        """The drawn curves, changed by whatever is fitted to the device, such as a check valve."""
        return splines

    def check(self, site: Site) -> None:
        with errors_at("later" if self.later else "curve"):
            self.blend  # noqa: B018

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if site.area_is_ambiguous and any(curve.by_velocity for curve in self.curves.values()):
            yield unsure_bore("curve")

    @property
    def curves(self) -> dict[Place, Curve]:
        later = {("later", index): curve for index, (_, curve) in enumerate(self.later)}
        return {("curve",): self.curve, **later}

    @property
    def hunting_remedy(self) -> HuntingRemedy | None:
        return HuntingRemedy("curve")

    @property
    def movements(self) -> dict[str, Schedule]:
        return self.schedules | {"curve": self.blend.shape}

    def _final_values(self, reading: float | None) -> dict[str, object]:
        return super()._final_values(reading) | ({"curve": self.later[-1][1]} if self.later else {})
