"""The manoeuvre of a case, in the terms in which the formulas ask about it."""

import math

import numpy as np

from ..base import Floats
from ..curves.schedule import Schedule
from ..network.model import Element, Network
from ..studies.full_stroke import is_linear
from .device_roles import ends_shut, opens_evenly

SLACK = 0.005
"""A manoeuvre that outlasts a round trip by no more than this fraction counts as within it."""

_MOST_TERMS = 10_000


class Movement:
    """An opening, or an imposed flow, that moves."""

    def __init__(self, element: Element, schedule: Schedule) -> None:
        self.element, self.schedule = element, schedule
        self.start, self.end = schedule.moving_rows[0][0], schedule.moving_rows[-1][0]
        self.duration = self.end - self.start
        first, last = schedule.values[[0, -1]].tolist()
        self.share_cut: float = 1 - last / first if first else 0.0
        """The share of the starting value that is cut: 1 for a stop, 0 or less for an opening."""
        self.only_falls = bool(first and (np.diff(schedule.values) * first <= 0).all())
        """Whether the schedule goes towards zero, and never turns back."""

    @classmethod
    def of(cls, network: Network) -> "Movement | None":
        """The case's manoeuvre, or None unless one opening or one flow is all that changes."""
        operated = [element for element in network.elements if element.device.is_operated]
        if len(operated) != 1 or network.pulsations:
            return None
        moving = {key: s for key, s in operated[0].device.movements.items() if s.moves}
        if set(moving) not in ({"opening"}, {"flow"}):
            return None
        return cls(operated[0], *moving.values())

    @property
    def only_rises(self) -> bool:
        """Whether the outflow from the line only ever grows."""
        changes = np.diff(self.schedule.values) * self.element.device.flow_sign(self.element.site)
        return bool((changes >= 0).all())

    @property
    def stops(self) -> bool:
        """Whether the manoeuvre brings the flow to rest, and never turns back on the way."""
        return self.share_cut == 1 and self.only_falls and ends_shut(self.element)

    @property
    def is_linear(self) -> bool:
        """Whether the open area or the flow changes at one rate."""
        return is_linear(self.schedule) and opens_evenly(self.element.device)

    def is_within(self, time: float) -> bool:
        return self.duration <= (1 + SLACK) * time

    def instants(self, round_trip: float, until: float) -> Floats:
        """The end of each round trip; after a quicker movement, the middle of each plateau."""
        first = self.start + (min(self.duration, round_trip) + round_trip) / 2
        count = min(math.floor((until - first) / round_trip) + 1, _MOST_TERMS)
        return first + round_trip * np.arange(count)
