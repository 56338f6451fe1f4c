"""The limits of head or pressure that the whole line must keep to in a sizing."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from ..base import CaseError, Message, units
from ..case.allowed_pressures import can_buckle, highest_allowed, lowest_allowed
from ..case.file import edit
from ..case.model import Case
from ..case.scenarios import design_names, in_scenario
from ..results.envelope import separation_head
from ..results.extremes import LineExtremes
from ..schema.fields import Head
from ..schema.written_values import unit_of

_ROUNDING = 1e-7  # m: a reservoir that stands at the very limit keeps to it


class Limit(NamedTuple):
    head: float
    is_pressure: bool = False
    """Whether the head counts from the pipe's axis at each point, and not from the datum."""

    @classmethod
    def read(cls, written: str, case: Case) -> "Limit":
        """Read a head, or a gauge pressure."""
        head = Head().read(written, case.site())
        unit = units.canonical(unit_of(written) or "m")
        return cls(head, unit in units.PRESSURE.units or not units.size_of(unit, units.LENGTH))


class HeadRange(NamedTuple):
    """The highest and the lowest head of a line, each measured as its limit is."""

    highest: float
    lowest: float


@dataclass(frozen=True)
class Bounds:
    upper: Limit | None = None
    lower: Limit | None = None
    must_pass: bool = False
    """Whether every criterion must be met as well."""

    def __post_init__(self) -> None:
        upper, lower = self.upper, self.lower
        if not upper and not lower:
            raise CaseError(Message("sizing.no_limit"))
        if upper and lower and upper.is_pressure == lower.is_pressure and upper <= lower:
            raise CaseError(Message("sizing.limits_cross"))

    @classmethod
    def of(cls, case: Case, upper: Limit | None = None, lower: Limit | None = None) -> "Bounds":
        """The case's own limits and ratings, and any others that are given.

        A limit that differs from pipe to pipe, or from event to event, is left to the criteria.
        """
        allowed = _upper_limits(case)
        if highest := (allowed.pop() if len(allowed) == 1 else None) or case.limits.max_pressure:
            upper = upper or Limit(highest, is_pressure=True)
        given = (lowest_allowed(case, pipe) for pipe in case.pipes)
        least = max(separation_head(case), min(own.head if own else -math.inf for own in given))
        return cls(upper, lower or Limit(least, is_pressure=True), must_pass=True)

    @classmethod
    def of_criteria(cls) -> "Bounds":
        """No bounds but the criteria themselves, so that each scenario keeps its own limits."""
        return cls(lower=Limit(-math.inf, is_pressure=True), must_pass=True)

    def leaves_out_limits_of(self, case: Case) -> bool:
        """Whether the criteria hold some pipe to a stricter limit than these two."""
        lowest = (lowest_allowed(case, pipe) for pipe in case.pipes)
        is_stricter = any(own and self.lower and own.head > self.lower.head for own in lowest)
        can_collapse = any(can_buckle(case, pipe) for pipe in case.pipes)
        return self.must_pass and (len(_upper_limits(case)) > 1 or is_stricter or can_collapse)

    @property
    def are_pressures(self) -> tuple[bool, bool]:
        """Whether the upper and the lower limit are pressures. A missing one is like the other."""
        upper, lower = self.upper or self.lower, self.lower or self.upper
        return bool(upper and upper.is_pressure), bool(lower and lower.is_pressure)

    def reach(self, extremes: LineExtremes) -> HeadRange:
        above, below = self.are_pressures
        return HeadRange(
            (extremes.max_pressure if above else extremes.max_head).head,
            (extremes.min_pressure if below else extremes.min_head).head,
        )

    def excesses(self, reach: HeadRange) -> tuple[float, float]:
        """How far (m) the line goes over the upper limit, and under the lower. Positive fails."""
        over = reach.highest - self.upper.head - _ROUNDING if self.upper else -math.inf
        under = self.lower.head - reach.lowest - _ROUNDING if self.lower else -math.inf
        return over, under


def has_limits(case: Case) -> bool:
    """Whether there is any limit on the pressure to size for."""
    kinds = highest_allowed, lowest_allowed, can_buckle
    return any(limit(case, pipe) for pipe in case.liquid_pipes for limit in kinds)


def _upper_limits(case: Case) -> set[float | None]:
    """The highest pressure heads that are allowed, in any pipe of any design scenario."""
    cases = []
    for name in design_names(case):
        with suppress(CaseError):  # each trial will say why
            cases.append(in_scenario(case, name))
    found = (highest_allowed(each, pipe) for each in cases for pipe in each.pipes)
    return {allowed.head if allowed else None for allowed in found}


def with_limits(case: Case, highest: str | None, lowest: str | None) -> Case:
    """The case with any pressures that are given, as text, in place of its own limits."""
    if highest and lowest:
        case = edit(case, "limits.min_pressure", None)
    for key, written in (("max_pressure", highest), ("min_pressure", lowest)):
        case = edit(case, f"limits.{key}", written) if written else case
    return case
