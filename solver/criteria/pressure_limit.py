"""What the criteria on the pressure along the pipes have in common."""

from ..base import Measure, Message
from ..results.extremes import Extreme
from ..results.finding import Finding
from ..results.margins import Margin
from ..results.runs import Runs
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
        )

    def unlimited(self, runs: Runs, extreme: Extreme, sign: int) -> Assessment:
        """The figures at an extreme that has no limit. `sign` is -1 for the lowest pressure."""
        demand = sign * _comparable(extreme.head, runs)
        return Assessment(self, Measure.pressure(extreme.head), spot=extreme.spot, demand=demand)


def _comparable(head: float, runs: Runs) -> float:
    """A liquid's head as a pressure (Pa), since scenarios may have different liquids."""
    return head * runs.case.weight if runs.case.medium.is_liquid else head
