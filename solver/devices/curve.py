from typing import Annotated

from ..curves.characteristic import Characteristic, Motion, from_blend
from ..schema.curve import Curve, CurveOf, Later, LaterOf
from ..schema.fields import Bore, Head, Site
from .drawn import Drawn
from .equation import (
    CurveEquation,
    Equation,
)


class FreeCurve(Drawn):
    """Any end characteristic, as drawn."""

    kind: str = "curve"
    curve: Annotated[Curve, CurveOf(Head(level=True))]
    """Head against the pipe's flow at an end, or against the withdrawal at an inner node."""
    later: Annotated[Later, LaterOf(CurveOf(Head(level=True)))] = ()
    """The curve at later instants. It is blended from each to the next."""
    bore: Bore = None
    """To which a curve of velocities refers. If empty, that of its pipe."""

    def flow_sign(self, site: Site) -> int:
        return site.sense

    def characteristic(self, site: Site) -> Characteristic:
        return from_blend(self.blend, lambda _: Motion(flow_scale=site.sense))

    def equation(self, site: Site) -> Equation:
        curves, datum = self.blend.coefficients, self.curve.points[0][1]
        curves[..., 1, 0] -= datum
        return CurveEquation(curves, site.sense, datum, shape=self.blend.shape.at)
