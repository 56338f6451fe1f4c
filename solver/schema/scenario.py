"""The table of a scenario: a named variant of a case, which holds only the differences."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ..base import CaseError, Message, units
from .fields import (
    NAME,
    Choice,
    Flag,
    Kind,
    Name,
    Quantity,
    Several,
    Site,
    Table,
    is_list_of_tables,
)
from .tables import EventsPerDay

BASE = "base"
"""The name of the case as it is written."""
EVERY = "*"
"""The wildcard in a key of `scale`: every pipe and device that has such a number."""
RECURRENCE = "run", "events_per_day"
"""The place of the one value that a scenario does not inherit, since it is another event."""
EVENTS = ("power_failure", "one_trips", "restart", "stop", "start", "closure")


class Changes(Kind):
    """Reads `{ "NAME.KEY" = value }`, with or without the quotes around the key."""

    def read(self, written: object, site: Site) -> dict[str, Any]:
        if not isinstance(written, dict):
            raise CaseError(Message("scenario_table.not_changes"))
        return flattened(written)


class Factors(Changes):
    def read(self, written: object, site: Site) -> dict[str, Any]:
        factor = Quantity(units.RATIO, "positive")
        return {key: factor.read(value, site) for key, value in super().read(written, site).items()}


class Tables(Kind):
    def read(self, written: object, site: Site) -> tuple[dict[str, Any], ...]:
        if not is_list_of_tables(written):
            raise CaseError(Message("scenario_table.not_devices"))
        return tuple(written)


class Scenario(Table):
    name: Name
    event: Annotated[str | None, Choice(EVENTS)] = None
    """What happens, in place of what the base does."""
    level: Annotated[str | None, Choice(("low", "high"))] = None
    """The level of the sump, or of a gravity main's supply, as `[load_cases]` has it."""
    aged: Annotated[bool, Flag()] = False
    """Whether the pipes have the aged friction of `[load_cases]`."""
    changes: Annotated[dict[str, Any], Changes()] = Field({}, alias="set")
    unset: Annotated[tuple[str, ...], Several(NAME)] = ()
    scale: Annotated[dict[str, float], Factors()] = Field({})
    without: Annotated[tuple[str, ...], Several(NAME)] = ()
    add: Annotated[tuple[dict[str, Any], ...], Tables()] = ()
    design: Annotated[bool, Flag()] = True
    """Whether the scenario must pass. If not, it is there for comparison, and may fail."""
    events_per_day: EventsPerDay = None
    """How often the event recurs. Without this it is occasional, whatever the base is."""
    remedy: Annotated[str | None, NAME] = None
    """The kind of protection that the scenario tries, such as "flywheel", for the report."""

    @model_validator(mode="after")
    def _check_name(self) -> Self:
        if self.name == BASE:
            raise CaseError(Message("scenario_table.named_base"), ("name",))
        return self

    @property
    def is_load_case(self) -> bool:
        return bool(self.event or self.level or self.aged)


def is_out_of_service(table: dict[str, Any]) -> bool:
    """Whether a written scenario is only there to show a load case without one device."""
    is_plain = table.keys() <= {"name", "event", "level", "aged", "without", "design"}
    return is_plain and "event" in table and len(table.get("without", ())) == 1


def flattened(changes: dict[str, Any]) -> dict[str, Any]:
    """Undo TOML's nesting of unquoted keys: `{a = {b = 1}}` becomes `{"a.b" = 1}`."""

    def leaves(key: str, value: object, is_nested: bool) -> Iterator[tuple[str, Any]]:
        if is_nested and isinstance(value, dict) and "points" not in value:
            for inner, part in value.items():
                yield from leaves(f"{key}.{inner}", part, is_nested)
        else:
            yield key, value

    found = (leaves(key, value, "." not in key) for key, value in changes.items())
    return dict(leaf for branch in found for leaf in branch)
