"""The balance of water: what a run's ends supplied must equal what its line gained."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base import Key, Measure, Message
from ..devices.dynamics import AirPocket, GasVolume, TankLevel
from ..network.draining_legs import legs_of
from ..network.history import History
from ..results.finding import Finding
from ..steady import SteadyState

TOLERANCE = 0.02
"""The share of the water that a run moves, by which its balance may be out."""
_SLIGHT = 1.0  # m: a lesser surge moves no water worth counting
_NO_AIR = 1e-9  # m³: less is rounding


class WaterBalance(NamedTuple):
    """Volumes in m³, over a whole run."""

    supplied: float
    """The net inflow through all ends, and through devices that store no water."""
    stored: float
    """The gain of pipes, tanks and vessels, less the air and the vapour that took its place."""
    moved: float
    """The error's scale: the most that any one store or end held or passed, beyond steady flow."""

    @property
    def error(self) -> float:
        return abs(self.supplied - self.stored) / self.moved


def unbalanced(start: SteadyState, run: History) -> Iterator[Finding]:
    yield from overfilled(run)
    if not run.stopped and (found := water_balance(start, run)).error > TOLERANCE:
        excess = found.stored - found.supplied
        message = Message(
            "finding.makes_water" if excess > 0 else "finding.loses_water",
            volume=Measure.volume(abs(excess), 2),
            share=Measure.percent(found.error, 2),
        )
        yield Finding("unbalanced", message)


def overfilled(run: History) -> Iterator[Finding]:
    """With more air or vapour than the pipes can hold, a run takes out water that is not there."""
    network, legs = run.network, legs_of(run.network)
    for index, air in run.air_in_pipes.items():
        element = network.elements[index]
        near = [n for n, leg in enumerate(legs) if leg.node == element.node and not leg.before]
        name = element.device.name
        if not near:
            if air.max() > _NO_AIR:
                message = Message("finding.air_without_a_pipe", device=name, key=Key("local_loss"))
                yield Finding("unbalanced", message, device=name)
            continue
        overflows = [run.leg_air[n, 1] > (1 + TOLERANCE) * legs[n].capacity for n in near]
        if any(overflows) or air.max() > (1 + TOLERANCE) * sum(legs[n].capacity for n in near):
            yield Finding("unbalanced", Message("finding.air_passes_on", device=name), device=name)
    if run.vapour is not None:
        vapour, volume = float(run.vapour.max()), sum(pipe.volume for pipe in network.pipes)
        if vapour > volume:
            cavities, pipes = Measure.volume(vapour, 2), Measure.volume(volume, 2)
            message = Message("finding.runs_empty", vapour=cavities, volume=pipes)
            yield Finding("unbalanced", message)


def water_balance(start: SteadyState, run: History) -> WaterBalance:
    """The stored volume follows from heads, levels and volumes, and never from the flows."""
    network, supplied, stored = run.network, 0.0, run.line_pack
    moved = [float((network.travel_times / network.impedances).sum()) * max(run.surge, _SLIGHT)]
    for index, (element, dynamics) in enumerate(zip(network.elements, start.dynamics, strict=True)):
        law, states, flows = dynamics.law, run.device_states[index], run.outflows[index]
        if isinstance(law, TankLevel | GasVolume | AirPocket):
            gained = (states - states[0]) * (law.area if isinstance(law, TankLevel) else -1)
            stored += gained[-1]
            moved.append(np.abs(gained).max())
        elif not element.device.in_line:
            supplied -= np.trapezoid(flows, run.times)
            moved.append(np.trapezoid(np.abs(flows - flows[0]), run.times))
    if (vapour := run.vapour) is not None:
        stored -= vapour[-1] - vapour[0]
        moved.append(vapour.max())
    return WaterBalance(float(supplied), float(stored), float(max(moved)))
