"""The highest pressure in each pipe must keep under its rating and the case's `max_pressure`."""

from collections.abc import Iterator
from dataclasses import replace

from ..base import Key, Measure, Message
from ..results.finding import Finding
from ..results.margins import Margin, allowed_pressure, upper_margins
from ..results.runs import Runs
from .criterion import Assessment, PressureBound
from .pressure_limit import PressureLimit


class MaxPressure(PressureLimit):
    name = "max_pressure"
    title = Message("criterion.max_pressure")
    code = "over_pressure"

    def assess(self, runs: Runs) -> Assessment:
        case, envelopes = runs.case, runs.line_envelopes
        bound = PressureBound("max", tuple(allowed_pressure(case, pipe) for pipe in envelopes))
        omissions = tuple(_unchecked(runs))
        if not (margins := upper_margins(case, envelopes, runs.tie)):
            peak = self.unlimited(runs, runs.extremes.max_pressure, 1)
            title = None if case.medium.is_liquid else Message("criterion.max_head")
            return replace(peak, omissions=omissions, bound=bound, medium_title=title)
        over = [margin for margin in margins if margin.room < -runs.tie]
        findings = (self._exceeded(over),) if over else ()
        measured = self.measured(runs, margins[0], bound)
        return replace(measured, findings=findings, omissions=omissions)

    def _exceeded(self, over: list[Margin]) -> Finding:
        _, limit, (head, spot), is_rating = over[0]
        others = len({margin.reached.spot.pipe for margin in over}) - 1
        message = Message(
            "criterion.over_rating" if is_rating else "criterion.over_limit",
            reached=Measure.pressure(head),
            place=spot,
            pipe=spot.pipe,
            limit=Measure.pressure(limit),
            more=Message("criterion.more_pipes", count=others) if others else None,
        )
        return self.finding(message, spot)


def _unchecked(runs: Runs) -> Iterator[Message]:
    case = runs.case
    if not case.medium.is_liquid:
        yield Message("criterion.no_strength", medium=Key(case.medium.name))
    unrated = sum(allowed_pressure(case, envelope) is None for envelope in runs.envelopes)
    if unrated == len(case.pipes):
        yield Message("criterion.no_rating")
    elif unrated:
        yield Message("criterion.no_rating_in_some", count=unrated, pipes=len(case.pipes))
