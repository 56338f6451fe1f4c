"""Whether a run has as much water at its end as it was given."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.units import show
from ..devices.dynamics import Memory
from ..network.history import History
from ..network.legs import legs_of
from ..steady import SteadyState
from .finding import Finding

TOLERANCE = 0.02
"""The share of the water that a run moves, by which its balance may be out."""
_SLIGHT = 1.0  # m: a lesser surge moves no water worth counting
_PLACES = (np.arange(24) + 0.5) / 24  # along a pipe, at which its head is worked out


class WaterBalance(NamedTuple):
    """Volumes in m³, up to one crossing of the longest pipe before a run's end."""

    supplied: float
    """Through all ends and devices that keep no water, less what they took."""
    stored: float
    """The gain of pipes, tanks and vessels, less the air and the vapour that took its place."""
    moved: float
    """The scale: the most that any one of those gave, took or held, beyond its steady flow."""

    @property
    def error(self) -> float:
        return abs(self.supplied - self.stored) / self.moved if self.moved else 0.0


def unbalanced(start: SteadyState, run: History) -> Iterator[Finding]:
    yield from overfilled(run)
    if not run.stopped and (found := water_balance(start, run)).error > TOLERANCE:
        excess = found.stored - found.supplied
        yield Finding(
            "unbalanced",
            f"The run {'makes' if excess > 0 else 'loses'} {show(abs(excess), 2)} m³ of water, "
            f"which is {show(100 * found.error, 2)} % of what it moves. Give more reaches, or a "
            "shorter duration.",
        )


def overfilled(run: History) -> Iterator[Finding]:
    """With more air or vapour than the pipes can hold, water is drawn that is not there."""
    network, legs = run.network, legs_of(run.network)
    for index, air in run.pockets.items():
        element = network.elements[index]
        own = [n for n, leg in enumerate(legs) if leg.node == element.node and not leg.before]
        overflows = [run.leg_air[n, 1] > (1 + TOLERANCE) * legs[n].capacity for n in own]
        if any(overflows) or air.max() > (1 + TOLERANCE) * sum(legs[n].capacity for n in own):
            yield Finding(
                "unbalanced",
                f'The air of "{element.device.name}" empties the pipe beside it, and would pass on '
                "where the run cannot follow it. What comes after that is not reliable. Put an air "
                "valve at the far end of that pipe too.",
                device=element.device.name,
            )
    if run.cavities is not None:
        vapour = float((sum(run.cavities.values()) + run.voids.sum(axis=0)).max())
        if vapour > (volume := sum(pipe.volume for pipe in network.pipes)):
            yield Finding(
                "unbalanced",
                f"The cavities grow to {show(vapour, 2)} m³, in pipes that hold {show(volume, 2)} "
                "m³: the line would run empty. Put an air valve at its summit, so that the run "
                "can follow the falling water.",
            )


def water_balance(start: SteadyState, run: History) -> WaterBalance:
    """The pipes' part follows from their heads, and never from the flows that they exchange."""
    network, times = run.network, run.times
    crossings = run.grid.delays * run.grid.time_step
    last = int(times.searchsorted(times[-1] - crossings.max(), "right")) - 1
    if last < 1:
        return WaterBalance(0.0, 0.0, 0.0)
    supplied, stored, moved = 0.0, 0.0, [0.0]
    for index, (element, moving) in enumerate(zip(network.elements, start.dynamics, strict=True)):
        law, kept, draws = moving.constants, run.kept[index], run.draws[index]
        if law.memory in (Memory.LEVEL, Memory.GAS, Memory.POCKET):
            gained = (kept - kept[0]) * (law.area if law.memory == Memory.LEVEL else -1)
            stored += gained[last]
            moved.append(np.abs(gained).max())
        elif not element.device.in_line:
            supplied -= np.trapezoid(draws[: last + 1], times[: last + 1])
            moved.append(np.trapezoid(np.abs(draws - draws[0]), times))
    if run.cavities is not None:
        vapour = sum(run.cavities.values()) + run.voids.sum(axis=0)
        stored -= vapour[last] - vapour[0]
        moved.append(vapour.max())
    for index, (pipe, crossing) in enumerate(zip(network.pipes, crossings, strict=True)):
        rises = _rises(run, index, float(crossing), float(times[last]))
        creep = start.dampings[index].creep[:, 1].sum() if index in start.dampings else 0.0
        stored += crossing / pipe.impedance * rises.mean() * (1 + creep)
    elastic = float((crossings / network.impedances).sum()) * max(run.surge, _SLIGHT)
    return WaterBalance(float(supplied), float(stored), float(max(*moved, elastic)))


def _rises(run: History, index: int, crossing: float, time: float) -> Floats:
    """Of the head along a pipe since the start, from the waves that have left and will arrive."""
    pipe, rises = run.network.pipes[index], np.zeros(len(_PLACES))
    ends = pipe.start, pipe.end
    for sign, places in ((1, _PLACES), (-1, 1 - _PLACES)):
        for side, when, weight in (
            (0 if sign > 0 else 1, time - places * crossing, 1 - places),
            (1 if sign > 0 else 0, time + (1 - places) * crossing, places),
        ):
            heads, flows = run.heads[ends[side]], run.flows[index, side]
            head = np.interp(when, run.times, heads) - heads[0]
            flow = np.interp(when, run.times, flows) - flows[0]
            rises += weight * (head + sign * pipe.impedance * flow) / 2
    return rises
