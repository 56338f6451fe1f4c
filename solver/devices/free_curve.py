from dataclasses import replace
from typing import Annotated

import numpy as np

from ..base import Floats
from ..curves.blend import Blend
from ..curves.characteristic import Characteristic, Motion, from_blend
from ..curves.spline import Spline
from ..schema.curve import Curve, CurveOf, LaterCurves, LaterOf
from ..schema.fields import Bore, Head, Site
from ..schema.prominence import SELDOM
from ..schema.schedule import FULL, Fraction
from .equation import CurveEquation, Equation
from .with_drawn_curve import WithDrawnCurve


class FreeCurve(WithDrawnCurve):
    """Any end characteristic, as drawn.

    Its opening multiplies the flow at each head. Shut, it passes nothing at any head, even at one
    that its curve never reaches.
    """

    kind: str = "curve"
    curve: Annotated[Curve, CurveOf(Head(level=True))]
    """{-Head} against the {-flow} in the {-pipe} at an end, or the {-flow} taken off at an inner
    node.
    """
    opening: Fraction = FULL
    """The fraction of the curve's {-flow} that passes, at each {-head}."""
    later: Annotated[LaterCurves, LaterOf(CurveOf(Head(level=True)))] = ()
    """The curve at later instants. Each is blended into the next."""
    bore: Annotated[Bore, SELDOM] = None
    """The bore to which a curve of velocities refers. If empty, that of the {-pipe}."""

    def characteristic(self, site: Site) -> Characteristic:
        def motion(times: Floats) -> Motion:
            return Motion(self._shape_at(times), site.sense * self._flow_scale_at(times))

        return replace(from_blend(self._shapes(site), motion), motion=motion)

    def equation(self, site: Site) -> Equation:
        curves, datum = self._shapes(site).coefficients, self.curve.points[0][1]
        curves[..., 1, 0] -= datum
        return CurveEquation(
            curves, site.sense, datum, self._flow_scale_at, self._shape_at, is_throttled=True
        )

    def flow_sign(self, site: Site) -> int:
        return site.sense

    def is_shut_from(self, time: float) -> bool:
        return not (self.opening.at(np.array([time + 1e-9]))[0] or self.opening.moves_after(time))

    def _shapes(self, site: Site) -> Blend:
        """The drawn curves and, if the opening ever comes to 0, a closed end after them."""
        if self.opening.values.all():
            return self.blend
        return replace(self.blend, splines=(*self.blend.splines, self._closed_end(site)))

    def _closed_end(self, site: Site) -> Spline:
        """The line of no flow, which a pipe's line crosses in the same sense as the curve."""
        drawn = self.blend.splines[0]
        flows, heads = drawn.at(np.arange(drawn.pieces + 1.0))
        span = np.ptp(heads) or site.impedance * np.ptp(flows)
        rise = heads[-1] - heads[0] + site.impedance * site.sense * (flows[-1] - flows[0])
        heads = np.linspace(heads.min(), heads.min() + span, len(heads))[:: 1 if rise > 0 else -1]
        return replace(Spline.linear(np.column_stack((0 * heads, heads))), drawn=drawn.drawn)

    def _shape_at(self, times: Floats) -> Floats:
        closed_end = len(self.blend.splines)
        return np.where(self.opening.at(times) > 0, self.blend.shape.at(times), closed_end)

    def _flow_scale_at(self, times: Floats) -> Floats:
        """The opening. The closed end needs no scaling."""
        opening = self.opening.at(times)
        return np.where(opening > 0, opening, 1.0)
