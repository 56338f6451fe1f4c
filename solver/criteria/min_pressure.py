"""The lowest pressure in each pipe must keep above its `min_pressure`, or else the case's."""

from dataclasses import replace

from ..base import Measure, Message
from ..case.allowed_pressures import lowest_allowed
from ..results.margins import lower_margin
from ..results.runs import Runs
from .advice import for_low_pressure
from .criterion import Assessment, PressureBound
from .pressure_limit import PressureLimit, bound_of


class MinPressure(PressureLimit):
    name = "min_pressure"
    title = Message("criterion.min_pressure")
    code = "under_pressure"

    def assess(self, runs: Runs) -> Assessment | None:
        if not runs.case.medium.is_liquid:
            return None
        limits = [lowest_allowed(runs.case, envelope.pipe) for envelope in runs.line_envelopes]
        if nearest := lower_margin(runs, limits):
            found = self.measured(runs, nearest, bound_of("min", limits))
        else:
            lowest = self.unlimited(runs, runs.extremes.min_pressure, -1)
            found = replace(lowest, source=Message("source.atmospheric"))
        if nearest and nearest.room < -runs.tie:
            spot = nearest.reached.spot
            message = Message(
                "criterion.under_limit" if spot.time else "criterion.under_limit_at_rest",
                reached=found.value,
                place=spot,
                limit=found.limit,
                advice=for_low_pressure(runs, spot, bound_of("min", limits)),
            )
            found = replace(found, findings=(self.finding(message, spot),))

        # A pipe that stays above atmospheric pressure needs no limit on suction.
        unlimited = (e for e, limit in zip(runs.line_envelopes, limits, strict=True) if not limit)
        if all(envelope.min_pressure_head >= -runs.tie for envelope in unlimited):
            implied = PressureBound("min", tuple(None if limit else 0.0 for limit in limits))
            return replace(found, limit=found.limit or Measure.pressure(0.0), implied_bound=implied)
        suction = Message("criterion.no_suction_limit")
        if runs.cavities:  # the design fails already, and no limit would change that
            return replace(found, caveats=(suction,))
        return replace(found, omissions=(suction,))
