"""A corner of the ranges: the case with some of its uncertain inputs at one end or the other."""

from dataclasses import dataclass
from typing import NamedTuple

from ..base import CaseError, Message
from ..curves.schedule import Schedule
from ..schema.written_values import with_values
from .bends import with_bends_following
from .draft import Draft
from .keys import GENERAL, locate
from .model import Case
from .numbers import NamedNumber, numbers_named, parts_of
from .renaming import fresh_name
from .scenario_edits import with_scenario
from .scenarios import in_scenario, scenario_names, with_value, without_scenarios
from .uncertain_inputs import ENDS, End, UncertainInput
from .validation import validate

_DIGITS = 9
_LONGEST_NAME = 95


class InputAtEnd(NamedTuple):
    input: UncertainInput
    end: End
    within: float | None = None
    """A level short of that end, where the worst lies within the range, as at a resonance."""

    @classmethod
    def across(cls, varied: UncertainInput, share: float) -> "InputAtEnd":
        """An input at a share of the way from its low end to its high."""
        return cls(varied, "high", varied.low + share * (varied.high - varied.low))

    @property
    def level(self) -> float:
        """The value in SI units, or the factor."""
        return getattr(self.input, self.end) if self.within is None else self.within

    def part_way(self, share: float) -> "InputAtEnd":
        """This input at a share of the way to its end, from its value as entered or mid-range."""
        varied = self.input
        start = (varied.entered or 0.0) if varied.holds_entered else (varied.low + varied.high) / 2
        return self if share == 1 else self._replace(within=start + share * (self.level - start))

    @property
    def message(self) -> Message:
        value = self.input.measure(self.level)
        return Message("ranges.is", input=self.input.short_title, value=value)


@dataclass(frozen=True)
class Corner:
    """The inputs that are at an end of their range, in order. The rest are as entered."""

    ends: tuple[InputAtEnd, ...] = ()

    @classmethod
    def of(cls, varied: UncertainInput, end: End) -> "Corner":
        """One input alone at an end. The corner is empty if that end is the value as entered."""
        tried = (InputAtEnd(varied, own) for own in varied.ends_to_try)
        return cls(tuple(own for own in tried if own.level == getattr(varied, end)))

    def __bool__(self) -> bool:
        return bool(self.ends)

    @property
    def message(self) -> Message:
        """Such as `if the gas exponent is 1.4`."""
        return Message("ranges.if", clauses=self.ends)

    def within(self, case: Case) -> "Corner":
        """This corner for a similar case, which may lack some of the devices that it moves."""
        owners = {"", *GENERAL, *case.elevations, *(part.name for _, part in parts_of(case))}
        return Corner(
            tuple(own for own in self.ends if any(n.owner in owners for n in own.input.numbers))
        )

    def to_dict(self) -> dict[str, float]:
        """Each input's value or factor, by its key."""
        return {each.input.key: each.level for each in self.ends}


AS_ENTERED = Corner()


def at_corner(case: Case, corner: Corner) -> Case:
    """One scenario's case at a corner. It has no scenarios and no ranges. Raises `CaseError`."""
    return validate(without_scenarios(_moved(case, corner)).set(("uncertainty",), None))


def require_valid_ends(case: Case, given: UncertainInput) -> None:
    """Refuse a range at one end of which the case is not valid."""
    for end in given.ends_to_try:
        try:
            at_corner(case, Corner.of(given, end))
        except CaseError as error:
            which = Message("ranges.low_end" if end == "low" else "ranges.high_end")
            message = Message("ranges.invalid", key=given.key, end=which, cause=error.message)
            raise CaseError(message, given.place, case.wording) from None


def with_corner_scenario(whole: Case, scenario: str, corner: Corner) -> tuple[Draft, str]:
    """The draft with a scenario, for comparison, that is another at a corner; and that one's name.

    A scenario that is this corner already is used again.
    """
    case = in_scenario(whole, scenario)
    wanted = at_corner(case, corner).physics
    name = whole.wording.say(Message("ranges.scenario_name", corner=corner))[:_LONGEST_NAME]
    for own in (own.name for own in whole.scenarios if own.name.startswith(name)):
        if in_scenario(whole, own).physics == wanted:
            return whole.draft, own
    name = fresh_name(name, scenario_names(whole))
    return with_scenario(whole.draft, name, _moved(case, corner), design=False), name


def _moved(case: Case, corner: Corner) -> Draft:
    """The numbers are looked up afresh, so that a corner can be carried to a similar case."""
    draft = case.draft
    for each in corner.ends:
        moved = {number.key for number in each.input.numbers}
        for number in (n for n in numbers_named(case, each.input.key) if n.key in moved):
            place = number.place
            if place[0] == "node":  # it may have no table yet
                draft, place = locate(case, number.key, draft)
            draft = with_value(case, draft, place, _written(each, number, draft.spelt_out(place)))
    return with_bends_following(case, draft)


def _written(each: InputAtEnd, number: NamedNumber, old: object) -> object:
    """A schedule keeps its course: one of levels is shifted, and any other is scaled."""
    quantity, site, first, level = number.quantity, number.site, number.value or 0.0, each.level
    if (written := each.input.written) and each.within is None:
        level = quantity.read(written[ENDS.index(each.end)], site)
    value = level * first if each.input.is_factor else level
    if not isinstance(number.present, Schedule) or old is None:
        return quantity.write(value, None if isinstance(old, dict) else old, site, _DIGITS)
    if not each.input.is_factor and (getattr(quantity, "level", False) or not first):
        return with_values(old, quantity, site, lambda own: own + value - first, _DIGITS)
    factor = level if each.input.is_factor else value / first
    return with_values(old, quantity, site, lambda own: own * factor, _DIGITS)
