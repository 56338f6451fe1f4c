"""The value of one classical formula for one case, beside the computed value."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..base import CaseError, Dimension, Floats, Message, Wording, units

_DOUBLINGS = 200


class Term(NamedTuple):
    """The value at one instant of a formula that gives a history."""

    time: float
    value: float
    computed: float


@dataclass(frozen=True)
class Formula:
    """Values are in SI units. A surge is a change from the starting head: a drop is negative."""

    key: str
    name: Message
    expression: Message | str
    """A `str` holds only symbols, and is the same in every language."""
    value: float
    computed: float | None = None
    """None for a constant of the line, which estimates nothing."""
    note: Message | None = None
    """What the formula is compared with, and its limits."""
    dimension: Dimension = units.LENGTH
    terms: tuple[Term, ...] = ()

    @property
    def error(self) -> float | None:
        """The error over the computed value. It is positive where the formula overstates."""
        if self.computed is None or abs(self.computed) <= 1e-9 * abs(self.value):
            return None
        return self.value / self.computed - 1

    def to_dict(self, wording: Wording) -> dict[str, object]:
        words = {key: wording.say(getattr(self, key)) for key in ("name", "expression", "note")}
        terms = [term._asdict() for term in self.terms]
        described = {**vars(self), **words, "error": self.error, "terms": terms}
        return {**described, "dimension": self.dimension.name, "unit": self.dimension.si}


def constant(
    key: str, name: Message, symbols: Message | str, value: float, kind: Dimension = units.RATIO
) -> Formula:
    return Formula(key, name, symbols, value, dimension=kind)


def terms_of(times: Floats, values: Floats, computed: Floats) -> tuple[Term, ...]:
    return tuple(map(Term, times.tolist(), values.tolist(), computed.tolist()))


def root_above(surplus: Callable[[float], float], least: float) -> float:
    """The first value, from a positive `least` up, at which a rising function reaches zero."""
    from scipy.optimize import brentq

    if surplus(least) >= 0:
        return least
    for _ in range(_DOUBLINGS):
        if surplus(2 * least) >= 0:
            return float(brentq(surplus, least, 2 * least))  # pyright: ignore[reportArgumentType]
        least *= 2
    raise CaseError(Message("formula.no_solution"))
