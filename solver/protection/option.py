"""The answer of the search for protection: the options, each with its sizes and its check."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from ..base import CaseError, Message, ShownInNotebooks
from ..case.corners import at_corner
from ..case.model import Case
from ..case.scenarios import in_scenario
from ..criteria.criterion import Assessment
from ..schema.scenario import BASE
from ..studies.design_check import DesignCheck
from ..studies.whole_design import WholeDesign
from .option_scenarios import Variant, with_options
from .remedies import NONE, purchases_of
from .remedy import Purchase
from .trial_bench import LoadPoint


@dataclass(frozen=True, eq=False)
class Option:
    """One remedy at the least size that passes, or else at the size that came nearest."""

    name: str
    kind: str
    passes: bool
    """Whether `check` passes it: in every design scenario, within the ranges, with the reserve."""
    case: Case = field(repr=False)
    """The whole case with this option adopted."""
    purchases: list[Purchase]
    design: WholeDesign | None = field(repr=False)
    """The check of an option that passes. Of any other, only the run that failed it."""
    reason: Message | None = None
    """Why it does not pass."""
    notes: tuple[Message, ...] = ()
    """What else changes in the case if the option is adopted."""
    check: DesignCheck | None = field(default=None, repr=False)
    """None if the option failed its trials, and so was never solved in full. It has no épures."""
    fails_at: LoadPoint | None = None

    def shown_in(self, event: str) -> Variant:
        """One that does not pass is shown where it fails, so that it never looks safe."""
        scenario, corner, _ = self.fails_at or LoadPoint(event)
        case = in_scenario(self.case, scenario)
        with suppress(CaseError):
            case = at_corner(case, corner.within(case))
        return Variant(self.name, self.kind, case)

    @property
    def objections(self) -> list[Message]:
        """Why its size could hardly be built or run."""
        return [purchase.objection for purchase in self.purchases if purchase.objection]

    @property
    def criteria(self) -> list[Assessment]:
        """Each criterion at its worst, also within ranges that do not bind."""
        if not self.design:
            return []
        return [own for own, _ in (self.design.ranges or self.design).criteria]

    def to_dict(self) -> dict[str, object]:
        say, checked = self.case.wording.say, self.check and self.check.design
        rooms = {side: least_room(self.criteria, side) for side in ("max", "min")}
        return {
            "name": self.name,
            "kind": self.kind,
            "passes": self.passes,
            "green": bool(self.passes and checked and checked.is_unqualified),
            "practical": not self.objections,
            "sizes": {key: size for own in self.purchases for key, size in own.sizes.items()},
            "description": [say(purchase.message) for purchase in self.purchases],
            "margins": {
                f"{s}_pressure": own and own.room and own.room.value for s, own in rooms.items()
            },
            "reason": self.reason and say(self.reason),
            "warnings": [*map(say, (*self.objections, *self.notes))],
            "check": checked and checked.to_dict(),
        }


@dataclass(frozen=True, eq=False)
class Protection(ShownInNotebooks):
    case: Case
    """The case as it was asked about."""
    found: tuple[Option, ...] = ()
    is_needed: bool = True
    """False if the case passes as it stands."""
    notes: tuple[Message, ...] = ()
    """What holds for all the options, and which remedies were not worth trying."""
    event: str = BASE
    """The design scenario in which the options are laid side by side."""

    @cached_property
    def options(self) -> list[Option]:
        """Those that pass come first, and of them, those that are practical."""
        return sorted(self.found, key=lambda own: (not own.passes, bool(own.objections)))

    @cached_property
    def compared(self) -> Case:
        """The case with each option as a scenario for comparison."""
        return with_options(self.case, (own.shown_in(self.event) for own in self.options))

    def adopt(self, option: Option) -> Case:
        """The case with one option built in. The others that pass stay in it, for comparison."""
        say, event = self.case.wording.say, self.event
        before = Variant(say(Message("protect.as_it_was")), NONE, in_scenario(self.case, event))
        adopted = replace(option, name=say(Message("protect.adopted", name=option.name)))
        others = (own for own in self.options if own.passes and own is not option)
        kept = (own.shown_in(event) for own in (adopted, *others))
        return with_options(option.case, [before, *kept])

    def to_dict(self) -> dict[str, Any]:
        """What `bergeron protect --json` prints."""
        return {
            "protection_needed": self.is_needed,
            "options": [option.to_dict() for option in self.options],
            "notes": [*map(self.case.wording.say, self.notes)],
        }


def least_room(criteria: Iterable[Assessment], side: Literal["max", "min"]) -> Assessment | None:
    """The limit on the highest, or the lowest, pressure that is nearest."""
    limited = (own for own in criteria if own.bound and own.bound.side == side and own.room)
    return min(limited, key=lambda own: own.margin or 0.0, default=None)


def purchases_in(kind: str, cases: Iterable[Case]) -> Iterator[Purchase]:
    """What some scenarios have of a remedy, each part once."""
    seen: set[str] = set()
    for purchase in (own for case in cases for own in purchases_of(kind, case)):
        if seen.isdisjoint(purchase.sizes):
            seen.update(purchase.sizes)
            yield purchase
