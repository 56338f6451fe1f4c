"""The net positive suction head (NPSH) that a pump has, and that which it needs."""

from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..case.model import Case
from ..network.history import History
from ..schema.curve import Curve

_ON_THE_CURVE = 1.02  # of a curve's last flow: it is read no more finely than this
_SAMPLES = 200


class PumpSuction(NamedTuple):
    """The instants at which a motor drives a pump, with the NPSH (m) at each."""

    times: Floats
    available: Floats
    required: Floats
    is_past_the_curve: Floats
    """Whether the pump delivers more than its curve of NPSH reaches at full speed."""

    @property
    def margins(self) -> Floats:
        return self.available - self.required


def suction_of(case: Case, run: History, index: int) -> PumpSuction:
    """NPSHa = inlet head - elevation - vapour head, and NPSHr = α² npsh(Q / α) at the speed α.

    A run takes no velocity head off a reservoir's level, so its heads are total heads. A pump at
    a node has its suction level as its inlet head, with no loss on the way.
    """
    element, record = run.network.elements[index], run.record(index)
    pumping, times = element.device.pumping, run.times
    assert pumping
    assert pumping.npsh
    own_times = np.maximum(times - record.origin, 0.0)
    speeds = pumping.speed.at(own_times) if record.settings is None else record.settings
    is_driven = np.ones(len(times), bool)
    if trip := pumping.trip:
        speeds = record.readings
        is_driven = (own_times <= trip.time) | (own_times >= (trip.restart or np.inf))
    flows = pumping.flows(record.outflows)
    is_driven &= speeds > 0
    if pumping.suction_head is None:
        inlet = run.heads[element.other, is_driven] - run.network.elevations[element.other]
    else:
        inlet = np.full(is_driven.sum(), pumping.suction_head - element.site.elevation)
    speeds, flows = speeds[is_driven], flows[is_driven]
    at_rated_speed, last_flow = _required(pumping.npsh, flows / speeds)
    is_past = flows > _ON_THE_CURVE * last_flow * np.maximum(speeds, 1)
    return PumpSuction(
        times[is_driven], inlet - case.vapour_head, speeds**2 * at_rated_speed, is_past
    )


def _required(npsh: Curve | float, flows: Floats) -> tuple[Floats, float]:
    """The NPSH at the rated speed, and the greatest flow for which it is given.

    Below a curve's first flow its first value holds. Past its last, it grows with the flow squared.
    """
    if not isinstance(npsh, Curve):
        return np.full(len(flows), npsh), np.inf
    drawn, values = npsh.spline.at(np.linspace(*npsh.spline.drawn, _SAMPLES))
    return np.interp(flows, drawn, values) * np.maximum(flows / drawn[-1], 1) ** 2, float(drawn[-1])
