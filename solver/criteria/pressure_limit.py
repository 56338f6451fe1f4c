"""What the criteria on the pressure along the pipes have in common."""

from collections.abc import Iterable
from typing import Literal

from ..base import Measure, Message
from ..base.messages import first_of
from ..results.extremes import Extreme
from ..results.finding import Finding
from ..results.margins import Margin, PipeLimits
from ..results.runs import Runs
from ..schema.pipe import Pipe
from .criterion import Assessment, Criterion, PressureBound


class PressureLimit(Criterion):
    def breach(self, finding: Finding) -> Message:
        return Message("criterion.passes_a_limit", place=finding.spot)

    def measured(self, runs: Runs, nearest: Margin, bound: PressureBound) -> Assessment:
        """The figures at the place that is nearest to its limit, as yet without findings."""
        return Assessment(
            self,
            Measure.pressure(nearest.reached.head),
            Measure.pressure(nearest.limit),
            nearest.reached.spot,
            margin=_comparable(nearest.room, runs),
            excess=-nearest.room - runs.tie,
            bound=bound,
            pressure_margin=nearest,
            source=nearest.allowed.source,
        )

    def unlimited(self, runs: Runs, extreme: Extreme, sign: int) -> Assessment:
        """The figures at an extreme that has no limit. `sign` is -1 for the lowest pressure."""
        demand = sign * _comparable(extreme.head, runs)
        return Assessment(self, Measure.pressure(extreme.head), spot=extreme.spot, demand=demand)


def bound_of(side: Literal["max", "min"], limits: PipeLimits) -> PressureBound:
    given = Message("allowed.highest" if side == "max" else "allowed.lowest")
    titles = tuple(limit.name if limit and limit.part else given for limit in limits)
    heads = tuple(limit.head if limit else None for limit in limits)
    return PressureBound(side, heads, titles=titles)


def more_pipes(names: Iterable[str | None]) -> Message | None:
    """The sentence that follows a finding on the worst of some pipes."""
    others = len(set(names)) - 1
    return Message("criterion.more_pipes", count=others) if others > 0 else None


def named_pipes(pipes: Iterable[Pipe]) -> Message:
    names = dict.fromkeys(pipe.whole for pipe in pipes)
    return first_of([Message("criterion.pipe", name=name) for name in names], 3)


def _comparable(head: float, runs: Runs) -> float:
    """A liquid's head as a pressure (Pa), since scenarios may have different liquids."""
    return head * runs.case.weight if runs.case.medium.is_liquid else head
