"""The criteria's limits on pressure along one pipe, as the profile and the plan draw them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...solver import Result
from ...solver.base import Floats
from ...solver.criteria.criterion import Assessment

_NOWHERE = np.zeros(1, dtype=bool)


class PipeBound(NamedTuple):
    """One limit in one pipe. The arrays are at the places of the pipe's envelope."""

    side: str
    is_vapour: bool
    heads: Floats
    """The limit, as heads above the datum (m)."""
    reached: Floats
    """The envelope on the limit's side, or the steady heads if the limit is on those (m)."""
    is_breached: np.ndarray
    """Where the envelope passes the limit, if the solver finds that the criterion is not met."""

    def room(self, heads: Floats) -> Floats:
        """The margin (m) of some heads to the limit, negative where they pass it."""
        return self.heads - heads if self.side == "max" else heads - self.heads


def failures(result: Result) -> list[Assessment]:
    return [assessment for assessment in result.criteria if assessment.status == "not_met"]


def bounds_in(result: Result, pipe: int) -> Iterator[PipeBound]:
    envelope = result.envelopes[pipe]
    for assessment in result.criteria:
        for bound in assessment.bounds:
            if (limit := bound.heads[pipe]) is None:
                continue
            sign, reached = (1, envelope.highest) if bound.side == "max" else (-1, envelope.lowest)
            if bound.is_steady:
                reached = result.lasting_heads(pipe, envelope.places)
            heads = envelope.elevations + limit
            fails = assessment.status == "not_met"
            is_breached = sign * (reached - heads) > result.tie if fails else _NOWHERE
            yield PipeBound(bound.side, bound.is_vapour, heads, reached, is_breached)
