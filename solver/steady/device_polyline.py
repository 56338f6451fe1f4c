"""A device's steady characteristic as a polyline, from which the search for states sets out.

A device is *passive* if its head never falls as its outflow rises: a valve, a reservoir, a pump
whose curve only droops. A network of such devices has one steady state. Any other device *folds*.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..base import Floats, limits
from ..curves.characteristic import graded_positions
from ..network.graph import NOWHERE
from ..network.model import Element, Network

_SPACING = 0.04
_RAY = 1000.0 ** np.arange(1, 7)  # in stages, so that rounding stays relative along it
_FLAT = 1e-7  # m; a smaller turn is no fold

# Shut devices are given a slight leak, which sets the head of a part that is cut off. The largest
# leak wins: a check valve that is about to feed it, then a shut valve, then an outlet that drains.
_FEEDING, _SHUT, _DRAINING = 1e-4, 1e-9, 1e-14


class Polyline(NamedTuple):
    positions: Floats
    flows: Floats
    """The outflows, times the network's impedance."""
    heads: Floats


@dataclass(frozen=True, eq=False)
class Outline:
    """One element's polylines: exact, without its far-fetched points, and made passive."""

    element: Element
    impedance: float
    starts_unloaded: bool

    @cached_property
    def exact(self) -> Polyline:
        """The characteristic, with rays that reach far past both its ends."""
        knots = self.element.characteristic.knots(_SPACING)
        low, high = self.element.characteristic.drawn
        if np.isfinite(high):  # a straight piece may be crossed twice by a bent curve
            low, beyond = max(low, 0), graded_positions(0.2)
            extra = np.concatenate((low - beyond, np.linspace(low, high, 200), high + beyond))
            knots = np.union1d(knots, extra.round(9))
        positions = np.concatenate((knots[0] - _RAY[::-1], knots, knots[-1] + _RAY))
        outflows, heads = self.element.resting_curve(positions).T
        return Polyline(positions, outflows * self.impedance, heads)

    @cached_property
    def imposes_flow(self) -> bool:
        """Whether the device takes the same flow from its one node, whatever the head."""
        return self.element.other == NOWHERE and not np.ptp(self.exact.flows)

    @cached_property
    def folds(self) -> bool:
        return self.element.device.may_be_multivalued and not _is_passive(*self.exact[1:])

    @cached_property
    def likely(self) -> Polyline:
        """The characteristic without its far-fetched points."""
        kept = ~self.is_far_fetched(self.exact.positions, self.exact.flows)
        return Polyline(*(values[kept] for values in self.exact))

    def is_far_fetched(self, positions: Floats, flows: Floats) -> Floats:
        """Whether points lie past the drawn curve, and against its flow or at ten times it."""
        low, high = self.element.characteristic.drawn
        outside = (positions < low - 1e-9) | (positions > high + 1e-9)
        if not outside.any():
            return outside
        ends = np.interp((low if low > -np.inf else 0, high), *self.exact[:2])
        against = (ends[:, None] * flows <= 0).all(axis=0)
        return outside & (against | (np.abs(flows) > 10 * np.abs(ends).max()))

    def leaking(self, line: Polyline) -> Polyline:
        """The polyline with a slight leak wherever the device is shut."""
        _, flows, heads = line
        top, bottom = heads.argmax(), heads.argmin()
        feeds, drains = (heads[flows == flows[end]] for end in (top, bottom))
        leak, rest = _FEEDING, feeds.min()
        if self.imposes_flow:
            leak = 0
        elif self.starts_unloaded:
            rest = 0
        elif not np.ptp(flows):
            leak, rest = _SHUT, 0
        elif np.ptp(drains) and not flows[bottom]:
            leak = _FEEDING if self.folds else _DRAINING
            rest = drains[drains <= heads[flows != 0].min()].max()
        elif not np.ptp(feeds):
            leak = 0
        return line._replace(flows=flows + leak * (heads - rest))

    @cached_property
    def passive(self) -> Polyline:
        """The polyline from its end of lower head, held level wherever flow or head turns back."""
        line = self.likely if self.folds else self.exact
        direction = 1 if (line.heads[0], line.flows[0]) < (line.heads[-1], line.flows[-1]) else -1
        positions, *rising = (values[::direction] for values in line)
        line = Polyline(positions, *map(np.maximum.accumulate, rising))
        return _with_rays(self.leaking(line)) if self.folds else self.leaking(line)

    def shut_stretch(self, position: float) -> Polyline | None:
        """The stretch of constant flow around a position, made passive. None if there is none."""
        positions, flows, heads = self.exact
        here = int(np.clip(np.searchsorted(positions, position), 1, len(positions) - 1))
        moving = np.flatnonzero(np.abs(np.diff(flows)) > 1e-9)
        if here - 1 in moving:
            return None
        first = moving[moving < here].max(initial=-1) + 1
        last = moving[moving >= here].min(initial=len(flows) - 1)
        run = np.s_[first : last + 1]
        order = np.argsort(heads[run])
        positions, flows, heads = positions[run][order], flows[last], heads[run][order]
        feeds = heads[0] > self.exact.heads.min()
        leak, rest = (_FEEDING, heads[0]) if feeds else (_DRAINING, heads[-1])
        return _with_rays(Polyline(positions, flows + leak * (heads - rest), heads))

    def is_clear_of_folds(self, flow: float, head: float) -> bool:
        """Whether every likely point of the curve looks passive, as seen from this point.

        If that holds for all devices, there is no other state: by Tellegen's theorem, the changes
        of flow times the changes of head would have to add up to zero.
        """
        _, flows, heads = self.likely
        if not flow and not _is_passive(flows, heads):
            return False
        apart = (np.abs(flows - flow) > _FLAT) & (np.abs(heads - head) > _FLAT)
        return bool(((flows - flow) * (heads - head) >= 0)[apart].all())


outline_of = lru_cache(maxsize=2 * limits.DEVICES)(Outline)


def outlines_of(network: Network) -> list[Outline]:
    return [outline_of(e, network.impedance, network.starts_unloaded) for e in network.elements]


def _is_passive(flows: Floats, heads: Floats) -> bool:
    direction = 1 if flows[-1] + heads[-1] > flows[0] + heads[0] else -1
    rising = direction * flows, direction * heads
    return all((np.maximum.accumulate(values) - values <= _FLAT).all() for values in rising)


def _with_rays(line: Polyline) -> Polyline:
    """The polyline continued past both ends with a pipe's slope, at its end positions."""
    rays = 0, _RAY[3], _RAY[3]
    return Polyline(*(np.r_[v[0] - ray, v, v[-1] + ray] for v, ray in zip(line, rays, strict=True)))
