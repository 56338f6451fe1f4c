"""The values of a parameter that a search goes through."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..base import CaseError, Message, units
from ..case.parameters import Parameter
from .design_parameters import Duration, is_a_size

WIDE = 100
"""The factor to each side of a present size within which a search starts."""

_NARROW = 10  # that factor for any other positive number


@dataclass(frozen=True)
class SearchRange:
    parameter: Parameter = field(compare=False)
    low: float
    high: float
    may_extend_down: bool = False
    may_extend_up: bool = False
    """Whether that end was only a guess, past which the search may go."""

    @classmethod
    def of(
        cls, parameter: Parameter, low: float | None = None, high: float | None = None
    ) -> "SearchRange":
        """Ends that are not given lie well to each side of the present value."""
        least, most = (units.rounded(end, 9) for end in _usual(parameter))
        is_open, is_level = is_a_size(parameter), parameter.quantity.sign == "any"
        if low is not None and low >= most:
            most = low + (most - least) if is_level else low * most / least
        if high is not None and high <= least:
            least = high - (most - least) if is_level else high * least / most
        ends = least if low is None else low, most if high is None else high
        if ends[0] >= ends[1]:
            raise CaseError(Message("sizing.range_falls", key=parameter.key))
        return cls(parameter, *ends, is_open and low is None, is_open and high is None)

    @property
    def is_logarithmic(self) -> bool:
        return self.low > 0 and self.parameter.quantity.sign != "any"

    def scan(self, per_decade: int, least: int) -> list[float]:
        """Values from end to end. A wide span from zero crowds them towards zero."""
        if self.is_logarithmic:
            count = round(per_decade * np.log10(self.high / self.low))
            return self.spread(self.low, self.high, max(count, least))
        even = self.spread(self.low, self.high, least)
        if self.low or self.parameter.quantity.sign == "any":
            return even
        return even + replace(self, low=self.high / WIDE**2).scan(per_decade, least)

    def spread(self, low: float, high: float, steps: int) -> list[float]:
        """Values from `low` to `high`, each as short a number as a designer would write."""
        spacing = np.geomspace if low > 0 and self.is_logarithmic else np.linspace
        values = spacing(low, high, steps + 1).tolist()
        return [low, *(min(max(self.rounded(v), low), high) for v in values[1:-1]), high]

    def around(self, value: float, error: float) -> tuple[float, float]:
        """Two different rounded values, at least about `error` to each side of a value."""
        error = max(error, 1e-9 * (abs(value) or self.high - self.low))
        while (low := self.rounded(value - error)) == (high := self.rounded(value + error)):
            error *= 1.5
        return low, high

    def rounded(self, value: float) -> float:
        """Round to four digits in the case's own unit. A level gets four digits of its range."""
        chosen = self.parameter
        number = chosen.quantity.number(value, chosen.unit, chosen.site)
        scale, offset = chosen.quantity.conversion(chosen.unit, chosen.site)
        digits = 4
        if chosen.quantity.sign == "any":
            digits += max(len(str(int(abs(value) / (self.high - self.low)))), 1)
        return float(f"{units.rounded(number, digits) * scale + offset:.14g}")


def _usual(parameter: Parameter) -> tuple[float, float]:
    case, site, value = parameter.case, parameter.site, parameter.value
    if isinstance(parameter, Duration):
        round_trip = units.rounded(2 * case.travel_time, 1)
        return round_trip / _NARROW, WIDE * max(value, round_trip)
    if parameter.quantity.sign == "any":
        return parameter.usual_range
    if parameter.quantity.dimension is units.RESISTANCE:
        matched = units.rounded(site.impedance / site.area, 1)  # a loss of aV/g, at 1 m/s
        return matched / WIDE**2, matched * WIDE
    factor = WIDE if is_a_size(parameter) else _NARROW
    return (value or 1) / factor, (value or 1) * factor
