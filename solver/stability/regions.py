"""The region in which an operating point lies. The command, the window and the map all ask here."""

from enum import IntEnum
from functools import cached_property

from ..base import CaseError
from ..case.draft import Draft
from ..case.validation import validate
from ..modes.near_limit import idle_pumps, near_limit
from ..modes.point_stability import grows
from ..solving import steady_state
from ..steady import SteadyState, is_far_fetched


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

    @cached_property
    def region(self) -> MapRegion:
        is_marginal = self._state and self._rough == MapRegion.STABLE and near_limit(self._state)
        return MapRegion.MARGINAL if is_marginal else self._rough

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
