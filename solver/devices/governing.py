"""A turbine under its governor, for a small disturbance exp(st)."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from ..base import Floats
from .dynamics import ControlLaw


class RunnerPoint(NamedTuple):
    """A turbine's outflow, head and torque at its rated speed, or a slope of each."""

    flow: float
    head: float
    torque: float


def governed_response(
    law: ControlLaw, starting_time: float, at: RunnerPoint, along: RunnerPoint, by_gate: RunnerPoint
) -> Floats:
    """The transfer function, from the steady point and its slopes by position x and by gate k.

    Flow goes with the speed ω, and head and torque m with ω². The load takes the torque m / ω, so
    Tm s dω = 3m dω + mₓ dx + mₖ dk. The governor makes dk = -(acting / yielding) dω.
    """
    acting = law.gain * np.array([1, law.reset_time])
    yielding = np.array([0, law.reset_time]) + law.droop * acting
    rotor = polynomial.polymul([-3 * at.torque, starting_time], yielding)
    position = rotor + by_gate.torque * np.append(acting, 0)
    speed, gate = along.torque * np.append(yielding, 0), -along.torque * np.append(acting, 0)
    flow = at.flow * speed + along.flow * position + by_gate.flow * gate
    head = 2 * at.head * speed + along.head * position + by_gate.head * gate
    return np.array([flow, head])
