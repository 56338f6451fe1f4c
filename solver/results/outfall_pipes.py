"""The lowest pressure in the pipes that lead to an outfall, where the water has a free surface."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..network.draining_legs import Leg, legs_of
from ..network.history import History
from .envelope import Envelope

_RIPPLE = 0.1  # m: a lesser dip in the lowest pressure along a pipe is no low point of its own
_ROUNDING = 1e-9  # m


def with_free_surfaces(envelopes: Sequence[Envelope], runs: Sequence[History]) -> list[Envelope]:
    """The envelopes, with the air's pressure where a pipe fell dry, and with `at_outfall` set."""
    network, found = runs[0].network, list(envelopes)
    outfalls = {element.node for element in network.elements if element.device.spills}
    legs = [leg for leg in legs_of(network) if leg.node in outfalls] if outfalls else []
    for lead in dict.fromkeys(leg.lead for leg in legs):
        chain = [leg for leg in legs if leg.lead == lead]
        air = max(float(run.leg_air[lead, 1]) for run in runs)
        for leg in (leg for leg in chain if air > leg.before):
            reaches = min(int(run.grid.delays[leg.pipe]) for run in runs)
            dry = (air - leg.before) / network.pipes[leg.pipe].volume
            found[leg.pipe] = _fallen_dry(found[leg.pipe], leg, dry, 1 / reaches)
        sunk = sum(float(np.interp(air - leg.before, *leg.chart.T)) for leg in chain)
        surface = min(float(run.extremes[chain[0].node, 2]) for run in runs) - sunk
        for leg, marked in _under_the_surface(found, chain, surface):
            found[leg.pipe] = marked
    return found


def _fallen_dry(envelope: Envelope, leg: Leg, dry: float, reach: float) -> Envelope:
    """Give atmospheric pressure to the `dry` fraction of a pipe, unless it had a real suction.

    An engine knows the water's edge only to within a `reach`, and so its head only to within the
    pipe's fall over that length.
    """
    places, elevations = envelope.places, envelope.elevations
    along, inwards = (1 - places, -reach) if leg.side else (places, reach)
    falls = elevations - np.interp(places + inwards, places, elevations)
    pressures = envelope.lowest - elevations
    is_at_edge = (along <= dry + reach) & (pressures < 0) & (pressures >= -falls - _ROUNDING)
    is_dry = (along <= dry) & (pressures > 0)
    return replace(envelope, lowest=np.where(is_at_edge | is_dry, elevations, envelope.lowest))


def _under_the_surface(
    envelopes: Sequence[Envelope], chain: Sequence[Leg], surface: float
) -> Iterator[tuple[Leg, Envelope]]:
    """Mark the stretch whose pressure is low only because it lies near the water's `surface`.

    It goes back from the outfall for as long as the lowest pressure rises, and keeps at least half
    of the pipe's depth under that surface. It never takes in the far end of the last pipe.
    """
    most = 0.0
    for leg in chain:
        envelope, inwards = envelopes[leg.pipe], np.s_[:: -1 if leg.side else 1]
        pressures = (envelope.lowest - envelope.elevations)[inwards]
        depths = (surface - envelope.elevations)[inwards].clip(0)
        highest = np.maximum.accumulate(pressures.clip(most))
        belongs = pressures >= np.maximum(depths / 2, highest - _RIPPLE) - _ROUNDING
        belongs[-1] &= leg is not chain[-1]
        stretch, most = np.logical_and.accumulate(belongs), float(highest[-1])
        yield leg, replace(envelope, at_outfall=stretch[inwards] | envelope.at_outfall)
        if not stretch[-1]:
            return
