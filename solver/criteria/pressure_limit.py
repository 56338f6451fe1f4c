"""What the criteria on the pressure along the pipes have in common."""

from ..base.messages import Measure, Message
from ..results.finding import Finding
from ..results.margins import Margin
from ..results.runs import Runs
from .criterion import Assessment, Criterion, PressureBound


class PressureLimit(Criterion):
    def breach(self, finding: Finding) -> Message:
        return Message("criterion.passes_a_limit", place=finding.spot)

    def measured(self, runs: Runs, nearest: Margin, bound: PressureBound) -> Assessment:
        """The figures at the place that is nearest to its limit, as yet without findings."""
        # Scenarios may have different liquids, whose heads cannot be compared.
        weight = runs.case.weight if runs.case.medium.is_liquid else 1.0
        return Assessment(
            self,
            Measure.pressure(nearest.reached.head),
            Measure.pressure(nearest.limit),
            nearest.reached.spot,
            margin=nearest.room * weight,
            excess=-nearest.room - runs.tie,
            bound=bound,
            pressure_margin=nearest,
        )
