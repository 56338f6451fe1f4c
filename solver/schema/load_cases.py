"""The table `[load_cases]`: what the load cases need to know, and the line does not tell."""

from typing import Annotated, Self

from pydantic import model_validator

from ..base import CaseError, Key, Message, units
from .fields import Quantity, Table
from .pipe import FRICTIONS

_LEVEL = Quantity(units.LENGTH)
_TIME = Quantity(units.TIME, "positive")
_NUMBER = Quantity(units.RATIO, "positive")


class LoadCases(Table):
    """A value that is left out is guessed, from the line as it is at the time."""

    low_level: Annotated[float | None, _LEVEL] = None
    """The lowest level of the sump, or of a gravity main's supply, above the datum."""
    high_level: Annotated[float | None, _LEVEL] = None
    """The highest level of the sump, or of a gravity main's supply, above the datum."""
    aged_roughness: Annotated[float | None, Quantity(units.LENGTH, "positive", usual="mm")] = None
    """The roughness of the pipes at the end of their life. One that is rougher keeps its own."""
    aged_friction_factor: Annotated[float | None, _NUMBER] = None
    """In place of the aged roughness, Darcy's friction factor."""
    aged_hazen_williams: Annotated[float | None, _NUMBER] = None
    """In place of the aged roughness, the Hazen-Williams coefficient C."""
    stop_time: Annotated[float | None, _TIME] = None
    """The time in which a normal stop brings the pumps evenly to rest, or shuts the valve."""
    start_time: Annotated[float | None, _TIME] = None
    """The time in which a start brings the pumps evenly up to speed, or opens the valve."""
    restart_delay: Annotated[float | None, _TIME] = None
    """The time from a power failure until the pumps start again."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        low, high = self.low_level, self.high_level
        if low is not None and high is not None and low > high:
            raise CaseError(Message("load_case.levels_upside_down"), ("low_level",))
        if len(given := [f"aged_{key}" for key in self.aged_friction]) > 1:
            raise CaseError(Message("value.excluded_by", other=Key(given[0])), (given[1],))
        return self

    @property
    def aged_friction(self) -> dict[str, float]:
        """The aged friction under a pipe's own key for it. It is empty if none is given."""
        return {key: value for key in FRICTIONS if (value := getattr(self, f"aged_{key}"))}
