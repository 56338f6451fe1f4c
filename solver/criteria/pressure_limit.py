"""What the criteria on the pressure along the pipes have in common."""

from ..base import Measure, Message
from ..results.finding import Finding
from ..results.margins import Margin
from ..results.runs import Runs
from .criterion import Assessment, Criterion, PressureBound


def as_pressure(head: float, runs: Runs) -> float:
    """Scenarios may have different liquids, whose heads cannot be compared."""
    return head * runs.case.weight if runs.case.medium.is_liquid else head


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
            margin=as_pressure(nearest.room, runs),
            excess=-nearest.room - runs.tie,
            bound=bound,
            pressure_margin=nearest,
        )
