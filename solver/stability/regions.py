"""The region in which an operating point lies. The command, the window and the map all ask here."""

from contextlib import suppress
from enum import IntEnum
from functools import cached_property

from ..base import CaseError
from ..case.draft import Draft
from ..case.validation import validate
from ..modes.near_limit import Branch, branch_of, idle_pumps, near_limit
from ..modes.point_stability import grows
from ..solving import steady_state
from ..steady import SteadyState, is_far_fetched
from ..steady.friction import followed_state


class MapRegion(IntEnum):
    """In the order in which a pump meets them as its lift rises."""

    STABLE = 0
    MARGINAL = 1
    UNSTABLE = 2
    NO_DELIVERY = 3
    UNSOLVED = 4
    """The values are not allowed, or there is no steady state, or its modes were not found."""

    @property
    def key(self) -> str:
        return self.name.lower()


class Standing:
    """Where one operating point stands. Whether it is marginal is found only if that is asked."""

    def __init__(
        self, state: SteadyState | None, otherwise: MapRegion = MapRegion.UNSOLVED
    ) -> None:
        self._state, self._otherwise = state, otherwise

    @classmethod
    def of(cls, draft: Draft) -> "Standing":
        """The standing of the point from which a run of a draft would start."""
        case = None
        try:
            return cls(steady_state(case := validate(draft)))
        except CaseError as error:
            pumps = (device.pumping for device in (case.devices if case else ()))
            is_pumped = any(pump and pump.speed.first for pump in pumps)
            stalls = is_pumped and error.message.id == "steady.never_cross"
            return cls(None, MapRegion.NO_DELIVERY if stalls else MapRegion.UNSOLVED)

    @classmethod
    def between(cls, draft: Draft, first: "Standing", last: "Standing") -> "Standing":
        """Like `of`, but quicker for a draft that lies between two points on one branch."""
        states = [end._state for end in (first, last) if not end.reaches(MapRegion.NO_DELIVERY)]
        if len(states) == 2 and states[0] and states[1] and first.branch == last.branch:
            low, high = sorted(state.flow for state in states if state)
            with suppress(CaseError):
                found, slack = cls(followed_state(validate(draft), states[0])), 1e-9 * abs(high)
                is_between = found._state and low - slack <= found._state.flow <= high + slack
                if is_between and found.branch == first.branch:
                    return found
        return cls.of(draft)

    @cached_property
    def region(self) -> MapRegion:
        is_marginal = self._state and self._rough == MapRegion.STABLE and near_limit(self._state)
        return MapRegion.MARGINAL if is_marginal else self._rough

    @cached_property
    def branch(self) -> Branch:
        return branch_of(self._state) if self._state else ()

    def reaches(self, region: MapRegion) -> bool:
        """Whether the point lies in that region or in a later one."""
        return (self.region if region == MapRegion.MARGINAL else self._rough) >= region

    @cached_property
    def _rough(self) -> MapRegion:
        """The region, with a marginal point counted as stable."""
        if not (state := self._state):
            return self._otherwise
        if idle_pumps(state):
            return MapRegion.NO_DELIVERY
        if is_far_fetched(state) or (is_unstable := grows(state)) is None:
            return MapRegion.UNSOLVED
        return MapRegion.UNSTABLE if is_unstable else MapRegion.STABLE
