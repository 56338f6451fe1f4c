"""Each time that a check valve shuts in a run: how fast the flow slowed, and how far it turned."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..devices.parts.closing_law import NonReturn
from ..schema.fields import Site

_STILL = 1e-9  # m/s
_BARELY_OPEN = 0.02  # of its greatest forward flow, below which a valve has not left its seat


class ValveClosure(NamedTuple):
    """Velocities refer to the valve's own bore."""

    turned: int
    """The last step with forward flow."""
    shut: int
    """The first step at which the valve is shut."""
    opening: float
    """How far the valve had opened, from 0 to 1."""
    deceleration: float
    """The mean from half the forward flow to none (m/s²), as makers measure it."""


def closures_of(
    valve: NonReturn, site: Site, times: Floats, outflows: Floats
) -> Iterator[ValveClosure]:
    """A flow that turns, and recovers before the valve has shut, is no closure."""
    forward = -outflows / valve.area(site)
    is_forward, greatest = forward > _STILL, float(forward.max())
    not_backward = np.flatnonzero(forward >= -_STILL)
    full, opened = valve.opening_velocity(float(forward[0])), 0
    for turned in np.flatnonzero(is_forward[:-1] & ~is_forward[1:]).tolist():
        if (place := not_backward.searchsorted(turned + 1)) == len(not_backward):
            return
        if is_forward[shut := int(not_backward[place])]:
            continue
        peak = float(forward[opened : turned + 1].max())
        if peak > _BARELY_OPEN * greatest:
            own = slice(opened, turned + 2)
            slowing = _deceleration(times[own], forward[own], min(peak, full) / 2)
            yield ValveClosure(turned, shut, min(peak / full, 1.0), slowing)
        opened = shut


def greatest_deceleration(closures: list[ValveClosure]) -> float | None:
    """That of the fiercest closure (m/s²), leaving out those of a valve that had hardly opened."""
    widest = max((each.opening for each in closures), default=0.0)
    return max((each.deceleration for each in closures if 2 * each.opening >= widest), default=None)


def _deceleration(times: Floats, forward: Floats, half: float) -> float:
    """The mean slope from the velocity `half` to none. The flow has turned in the last step."""
    last = int(np.flatnonzero(forward >= half)[-1])
    falls = (forward[:-1] - forward[1:]) / np.diff(times)
    if (
        forward[-1] >= -_STILL
    ):  # the valve has cut the last step short, so the slope before it holds
        falls[-1] = falls[-2:].max()
    start = times[last] + (forward[last] - half) / falls[last]
    return float(half / (times[-2] + forward[-2] / falls[-1] - start))
