"""What a device can do, as an equation for the MOC: the name of a law, and its constants."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

import numpy as np

from ..base.arrays import Floats


class Law(IntEnum):
    """The equations that `moc/laws.py` knows. Q is drawn from the node; u is the setting."""

    LEVEL = 0
    """H = u"""
    FLOW = 1
    """Q = flow u"""
    ORIFICE = 2
    """Q = u flow √((H - datum) / head), signed"""
    OUTFALL = 3
    """The same, but nothing flows below the datum"""
    NOZZLE = 4
    """Q = flow φ √(p / (1 - φ²)), with p = (H - datum) / head and φ = gap (u - deflection p)"""
    CURVE = 5
    """H = datum + u² curve(Q / (flow u))"""
    RELIEF = 6
    """Q = flow lift √(p / head), with p = H - datum equal to the valve's load at that lift"""
    TANK = 7
    """H = level + loss, with the loss `inward` or `outward` times Q|Q|"""
    VESSEL = 8
    """H = the gas's head + that loss"""
    POCKET = 9
    """The air in the pocket, and what its orifices `inward` and `outward` pass, fill its volume"""
    CAVITY = 10
    """(H - vapour head) × volume is constant"""
    SLOPE = 11
    """H = u + head Q / flow"""
    IMPACT = 12
    """H is the force that a mass needs to keep up with the end, or zero once it falls behind"""


@dataclass(frozen=True, eq=False)
class Equation:
    law: Law
    setting: Callable[[Floats], Floats] = np.ones_like
    """u at some times."""
    flow: float = 1.0
    head: float = 1.0
    datum: float = 0.0
    gap: float = 0.0
    deflection: float = 0.0
    inward: float = 0.0
    outward: float = 0.0
    barred: int = 0
    """The sign of the flow that a tank or a vessel stops, on its second shape."""
    curves: Floats = field(default_factory=lambda: np.zeros((0, 2, 2, 4)))
    """The coefficients of a `Blend`, whose `shape` at some times follows."""
    shape: Callable[[Floats], Floats] = np.zeros_like

    @cached_property
    def at_rest(self) -> tuple[float, float]:
        """Its setting and its shape before anything moves."""
        return np.ravel(self.setting(np.zeros(1))).item(), np.ravel(self.shape(np.zeros(1))).item()


LEAST_SPEED = 1e-6
"""A stopped pump turns this fast, where the affinity laws still have a meaning."""
SHUT_HEAD = 100.0
"""The head across a shut one-way throat, for each unit of its position."""
WIDEST_GAP = 1 - 1e-6
"""The largest ratio of a jet's area to its pipe's, at which a nozzle's law is still finite."""
