"""The highest pressure must keep within what each pipe bears, and the case's `max_pressure`.

Where a surge may pass the rating, the steady states at the start and the end still may not.
"""

from collections.abc import Iterator
from dataclasses import replace

from ..base import Argument, Key, Measure, Message
from ..case.allowed_pressures import highest_allowed, steady_allowed
from ..results.finding import Finding
from ..results.margins import Margin, PipeLimits, upper_margins
from ..results.runs import Runs
from .advice import for_high_pressure
from .criterion import Assessment, PressureBound
from .pressure_limit import PressureLimit, bound_of, more_pipes, named_pipes

_REMEDIES = {
    "pipe": Message("advice.stronger_pipe"),
    "flanges": Message("advice.stronger_flanges"),
    "fittings": Message("advice.stronger_fittings"),
}


class MaxPressure(PressureLimit):
    name = "max_pressure"
    title = Message("criterion.max_pressure")
    code = "over_pressure"

    def assess(self, runs: Runs) -> Assessment:
        case, envelopes = runs.case, runs.line_envelopes
        limits = [highest_allowed(case, envelope.pipe) for envelope in envelopes]
        ratings = [steady_allowed(case, envelope.pipe) for envelope in envelopes]
        bound, omissions = bound_of("max", limits), tuple(_unchecked(runs))
        steady = bound_of("max", ratings)._replace(is_steady=True) if any(ratings) else None
        if not (margins := upper_margins(envelopes, limits, runs.tie)):
            return replace(self._without_a_limit(runs), omissions=omissions, bound=bound)
        over, for_good = _breached(margins, runs), _steady_breaches(runs, ratings)
        findings = (self._exceeded(runs, over, bound),) if over else ()
        findings += (self._exceeded_for_good(for_good),) if for_good else ()
        nearest = min((margins[0], *for_good[:1]), key=lambda margin: margin.room)
        measured = self.measured(runs, nearest, bound)
        return replace(measured, findings=findings, omissions=omissions, steady_bound=steady)

    def _without_a_limit(self, runs: Runs) -> Assessment:
        peak = self.unlimited(runs, runs.extremes.max_pressure, 1)
        if runs.case.medium.is_liquid:
            keys = [Key("rating"), Key("max_pressure")]
            return replace(peak, source=Message("source.none", keys=keys))
        title = Message("criterion.max_head")
        return replace(peak, medium_title=title, source=Message("source.no_strength"))

    def _exceeded(self, runs: Runs, over: list[Margin], bound: PressureBound) -> Finding:
        _, allowed, (_, spot) = over[0]
        stronger = [_REMEDIES[allowed.part]] if allowed.part else []
        message = Message(
            ("criterion.over_rating" if allowed.is_plain_rating else "criterion.over_strength")
            if allowed.part
            else "criterion.over_limit",
            place=spot,
            advice=for_high_pressure(runs, spot, bound, *stronger),
            **_figures(over),
        )
        return self.finding(message, spot)

    def _exceeded_for_good(self, over: list[Margin]) -> Finding:
        spot = over[0].reached.spot
        message = Message(
            "criterion.ends_over" if spot.time else "criterion.starts_over",
            place=spot.place,
            **_figures(over),
        )
        return self.finding(message, spot)


def _figures(over: list[Margin]) -> dict[str, Argument]:
    _, allowed, (head, spot) = over[0]
    return {
        "reached": Measure.pressure(head),
        "pipe": spot.pipe,
        "limit": Measure.pressure(allowed.head),
        "name": allowed.name,
        "remedy": _REMEDIES[allowed.part or "pipe"],
        "more": more_pipes(margin.reached.spot.pipe for margin in over),
    }


def _breached(margins: list[Margin], runs: Runs) -> list[Margin]:
    return [margin for margin in margins if margin.room < -runs.tie]


def _steady_breaches(runs: Runs, ratings: PipeLimits) -> list[Margin]:
    """Where the first or the last steady state passes a rating, the worst first."""
    if not any(ratings):
        return []
    ratings = [r and r._replace(source=Message("source.steady", rating=r.source)) for r in ratings]
    found = [m for state in runs.resting_envelopes for m in upper_margins(state, ratings, runs.tie)]
    # The first state is named where the two are the same.
    return sorted(
        _breached(found, runs), key=lambda m: m.room + runs.tie * bool(m.reached.spot.time)
    )


def _unchecked(runs: Runs) -> Iterator[Message]:
    case = runs.case
    if not case.medium.is_liquid:
        yield Message("criterion.no_strength", medium=Key(case.medium.name))
    unrated = [pipe for pipe in case.liquid_pipes if not pipe.rating]
    if has_allowance := [pipe for pipe in unrated if pipe.code or pipe.surge_rating]:
        yield Message("criterion.code_without_rating", pipes=named_pipes(has_allowance))
    count = 0 if case.limits.max_pressure else len(unrated) - len(has_allowance)
    if count == len(case.pipes):
        yield Message("criterion.no_rating")
    elif count:
        yield Message("criterion.no_rating_in_some", count=count, pipes=len(case.pipes))
