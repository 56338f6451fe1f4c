"""The table `[uncertainty]`: the ranges throughout which a design must pass."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from ..base import CaseError, Message, errors_at, units
from .fields import Flag, Quantity, Site, Table
from .scenario import Changes

_FACTOR = Quantity(units.RATIO, "positive")


@dataclass(frozen=True)
class Ranges(Changes):
    """Reads `{ "NAME.KEY" = [low, high] }`. Values stay as written, until their key is known."""

    are_factors: bool = False

    def read(self, written: object, site: Site) -> dict[str, Any]:
        if not isinstance(written, dict):
            raise CaseError(Message("ranges.not_a_table"))
        ranges = {}
        for key, ends in super().read(written, site).items():
            if not (isinstance(ends, list) and len(ends) == 2):
                raise CaseError(Message("ranges.not_two_ends"), (key,))
            with errors_at(key):
                ranges[key] = tuple(_FACTOR.read(e, site) if self.are_factors else e for e in ends)
        return ranges


class Uncertainty(Table):
    """The inputs that are not known exactly. The design must pass throughout their ranges."""

    values: Annotated[dict[str, tuple[Any, Any]], Ranges()] = Field({}, alias="range")
    """The lowest and the highest value of each input."""
    factors: Annotated[dict[str, tuple[float, float]], Ranges(True)] = Field({}, alias="scale")
    """The least and the greatest factor by which each input is multiplied."""
    usual: Annotated[bool, Flag()] = True
    """Whether the usual ranges apply too, for all that the program estimates or assumes."""
