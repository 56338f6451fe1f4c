"""The vapour cavity that can open at any node. No case file names it: the engines add it."""

import numpy as np

from ..base import Floats
from ..curves.characteristic import Characteristic, Motion
from ..schema.fields import Site
from .device import Device
from .dynamics import Dynamics, VapourCavity
from .equation import CavityEquation, Equation


class NodeCavity(Device):
    """Holds its node at the vapour head while it has a volume V, with dV/dt = -outflow."""

    is_implicit = True

    kind: str = "cavity"
    vapour_head: float

    def equation(self, site: Site) -> Equation:
        return CavityEquation(1 / site.impedance)

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        def trace(positions: Floats, _: float) -> tuple[Floats, Floats]:
            return np.minimum(positions, 0) / site.impedance, np.maximum(positions, 0)

        knots, motion = np.array([-1.0, 0, 1]), Motion(head_shift=self.vapour_head)
        corner = Characteristic(trace, lambda _: knots, lambda _: motion)
        return Dynamics(VapourCavity(self.vapour_head), 0.0, corner, head - self.vapour_head)
