"""The pressure must nowhere fall to vapour pressure, at which the liquid column separates."""

from dataclasses import replace

from ..base import Measure, Message, units
from ..case.allowed_pressures import Allowed
from ..case.model import Case
from ..results.envelope import separation_head
from ..results.finding import Finding
from ..results.margins import Margin
from ..results.runs import Runs
from .advice import for_low_pressure
from .criterion import Assessment, PressureBound
from .pressure_limit import PressureLimit


class ColumnSeparation(PressureLimit):
    name = "separation"
    title = Message("criterion.separation")
    code = "separation"

    def assess(self, runs: Runs) -> Assessment | None:
        if not runs.case.medium.is_liquid:
            return None
        vapour, lowest = separation_head(runs.case), runs.extremes.min_pressure
        count, title = len(runs.line_envelopes), Message("allowed.vapour")
        bound = PressureBound("min", (vapour,) * count, is_vapour=True, titles=(title,) * count)
        allowed = Allowed(vapour, Message("allowed.vapour"), _source(runs.case))
        measured = self.measured(runs, Margin(lowest.head - vapour, allowed, lowest), bound)
        measured = replace(measured, excess=vapour - lowest.head, pressure_margin=None)
        if not runs.cavities:
            return measured
        is_modelled = bool(runs.cavities[0].volume)
        return replace(
            measured, findings=(self._separates(runs, bound),), spoils_the_run=not is_modelled
        )

    def breach(self, finding: Finding) -> Message:
        return Message("criterion.separates", place=finding.spot)

    def _separates(self, runs: Runs, bound: PressureBound) -> Finding:
        largest, others = runs.cavities[0], len({one.spot.place for one in runs.cavities}) - 1
        advice = for_low_pressure(runs, largest.spot, bound)
        if largest.volume:
            volume = Measure.volume(largest.volume, 2)
            outcome = Message("criterion.cavity", volume=volume, advice=advice)
        elif runs.case.run.cavitation and not runs.steady.can_separate:
            outcome = Message("criterion.never_full", advice=advice)
        else:
            outcome = Message("criterion.cavity_not_modelled", advice=advice)
        message = Message("criterion.at_vapour", place=largest.spot, count=others, outcome=outcome)
        return self.finding(message, largest.spot)


def _source(case: Case) -> Message:
    is_given = "vapour_pressure" in case.fluid.model_fields_set
    return Message(
        "source.given_vapour" if is_given else "source.vapour",
        temperature=Measure(case.fluid.temperature, units.TEMPERATURE, 3),
        atmosphere=Measure(case.fluid.atmospheric_pressure, units.PRESSURE),
    )
