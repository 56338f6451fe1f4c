"""The lowest pressure must keep above the case's `min_pressure`."""

from dataclasses import replace

from ..base import Measure, Message
from ..results.margins import lower_margin
from ..results.runs import Runs
from .criterion import Assessment, PressureBound
from .pressure_limit import PressureLimit


class MinPressure(PressureLimit):
    name = "min_pressure"
    title = Message("criterion.min_pressure")
    code = "under_pressure"

    def assess(self, runs: Runs) -> Assessment | None:
        if not (nearest := lower_margin(runs)):
            return self._without_a_limit(runs) if runs.case.medium.is_liquid else None
        bound = PressureBound("min", (nearest.limit,) * len(runs.line_envelopes))
        measured = self.measured(runs, nearest, bound)
        if nearest.room >= -runs.tie:
            return measured
        spot = nearest.reached.spot
        message = Message(
            "criterion.under_limit" if spot.time else "criterion.under_limit_at_rest",
            reached=measured.value,
            place=spot,
            limit=measured.limit,
        )
        return replace(measured, findings=(self.finding(message, spot),))

    def _without_a_limit(self, runs: Runs) -> Assessment:
        """A line that stays above atmospheric pressure needs no limit on suction."""
        lowest = self.unlimited(runs, runs.extremes.min_pressure, -1)
        if runs.extremes.min_pressure.head >= -runs.tie:
            return replace(lowest, limit=Measure.pressure(0.0))
        suction = Message("criterion.no_suction_limit")
        if runs.cavities:  # the design fails already, and no limit would change that
            return replace(lowest, caveats=(suction,))
        return replace(lowest, omissions=(suction,))
