"""One classical result for one case."""

from dataclasses import dataclass
from typing import NamedTuple

from ..base import units
from ..base.arrays import Floats
from ..base.units import Dimension


class Term(NamedTuple):
    """One value of a formula that gives a history."""

    time: float
    value: float
    computed: float


@dataclass(frozen=True)
class Formula:
    """In SI units. A surge is a change from the starting head, and a drop is negative."""

    key: str
    name: str
    expression: str
    value: float
    computed: float | None = None
    """None for a constant of the line, which estimates nothing."""
    dimension: Dimension = units.LENGTH
    note: str = ""
    """What it is compared with, and what to know about it."""
    terms: tuple[Term, ...] = ()

    @property
    def error(self) -> float | None:
        """As a fraction of the computed value: positive where the formula overstates it."""
        if self.computed is None or abs(self.computed) <= 1e-9 * abs(self.value):
            return None
        return self.value / self.computed - 1

    def to_dict(self) -> dict[str, object]:
        terms = [term._asdict() for term in self.terms]
        described = {**vars(self), "error": self.error, "terms": terms}
        return {**described, "dimension": self.dimension.name, "unit": self.dimension.si}


def constant(
    key: str, name: str, expression: str, value: float, dimension: Dimension = units.RATIO
) -> Formula:
    return Formula(key, name, expression, value, dimension=dimension)


def terms_of(times: Floats, values: Floats, computed: Floats) -> tuple[Term, ...]:
    return tuple(map(Term, times.tolist(), values.tolist(), computed.tolist()))
