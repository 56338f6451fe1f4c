from typing import Annotated

from ..curves.characteristic import Characteristic, Motion, from_blend
from ..schema.curve import Curve, CurveOf, LaterCurves, LaterOf
from ..schema.fields import Bore, Head, Site
from .equation import CurveEquation, Equation
from .with_drawn_curve import WithDrawnCurve


class FreeCurve(WithDrawnCurve):
    """Any end characteristic, as drawn."""

    kind: str = "curve"
    curve: Annotated[Curve, CurveOf(Head(level=True))]
    """{-Head} against the {-flow} in the {-pipe} at an end, or the {-flow} taken off at an inner
    node.
    """
    later: Annotated[LaterCurves, LaterOf(CurveOf(Head(level=True)))] = ()
    """The curve at later instants. Each is blended into the next."""
    bore: Bore = None
    """The bore to which a curve of velocities refers. If empty, that of the {-pipe}."""

    def characteristic(self, site: Site) -> Characteristic:
        return from_blend(self.blend, lambda _: Motion(flow_scale=site.sense))

    def equation(self, site: Site) -> Equation:
        curves, datum = self.blend.coefficients, self.curve.points[0][1]
        curves[..., 1, 0] -= datum
        return CurveEquation(curves, site.sense, datum, shape=self.blend.shape.at)

    def flow_sign(self, site: Site) -> int:
        return site.sense
