"""No pipe whose wall is known may be under a deeper vacuum than that wall bears."""

from collections.abc import Iterator
from dataclasses import replace

from ..base import Measure, Message
from ..case.allowed_pressures import can_buckle, collapse_limit
from ..results.finding import Finding
from ..results.margins import Margin, PipeLimits, lower_margin
from ..results.runs import Runs
from ..schema import strength
from .advice import for_low_pressure
from .criterion import Assessment
from .pressure_limit import PressureLimit, bound_of, more_pipes, named_pipes


class Buckling(PressureLimit):
    name = "buckling"
    title = Message("criterion.buckling")
    code = "buckling"

    def assess(self, runs: Runs) -> Assessment | None:
        limits = within_a_vacuum(runs)
        bound = bound_of("min", limits)
        if nearest := lower_margin(runs, limits):
            findings = (self._buckles(runs, nearest, limits),) if nearest.room < -runs.tie else ()
            found = replace(self.measured(runs, nearest, bound), findings=findings)
        elif nearest := _nearest_of_the_strong(runs):
            found = replace(self.measured(runs, nearest, bound), pressure_margin=None)
        else:
            return None
        return replace(found, omissions=tuple(_unchecked(runs)))

    def breach(self, finding: Finding) -> Message:
        return Message("criterion.may_buckle", place=finding.spot)

    def _buckles(self, runs: Runs, nearest: Margin, limits: PipeLimits) -> Finding:
        (head, spot), bound = nearest.reached, bound_of("min", limits)
        pairs = zip(runs.line_envelopes, limits, strict=True)
        under = (e.pipe for e, own in pairs if own and e.min_pressure_head < own.head - runs.tie)
        message = Message(
            "criterion.buckles",
            reached=Measure.pressure(head),
            place=spot,
            pipe=spot.pipe,
            limit=Measure.pressure(nearest.limit),
            more=more_pipes(pipe.whole for pipe in under if pipe),
            advice=for_low_pressure(runs, spot, bound, Message("advice.thicker_wall")),
        )
        return self.finding(message, spot)


def within_a_vacuum(runs: Runs) -> PipeLimits:
    """The limit of each pipe that a vacuum could buckle. The others bear a full one."""
    case, pipes = runs.case, (envelope.pipe for envelope in runs.line_envelopes)
    return [collapse_limit(case, pipe) if can_buckle(case, pipe) else None for pipe in pipes]


def _nearest_of_the_strong(runs: Runs) -> Margin | None:
    """The least margin among pipes that bear a full vacuum.

    A run without cavities may pass below vapour pressure, but no real pressure does.
    """
    limits = [collapse_limit(runs.case, envelope.pipe) for envelope in runs.line_envelopes]
    if not (nearest := lower_margin(runs, limits)):
        return None
    _, allowed, reached = nearest
    head = max(reached.head, runs.case.vapour_head)
    allowed = allowed._replace(source=Message("source.beyond_a_vacuum", source=allowed.source))
    return Margin(head - allowed.head, allowed, reached._replace(head=head))


def _unchecked(runs: Runs) -> Iterator[Message]:
    """Only a pipe that comes under a vacuum needs a limit."""
    pairs = zip(runs.case.liquid_pipes, runs.envelopes, strict=True)
    pipes = [pipe for pipe, envelope in pairs if envelope.min_pressure_head < -runs.tie]
    if unknown := [pipe for pipe in pipes if pipe.is_flexible and not pipe.collapse_rating]:
        yield Message("criterion.no_wall_to_buckle", pipes=named_pipes(unknown))
    hot = [
        pipe
        for pipe in pipes
        if pipe.collapse_rating
        and pipe.model_fields_set.isdisjoint(("collapse_rating", "modulus"))
        and strength.derating(pipe.material, runs.case.fluid.temperature).is_past_the_table
    ]
    if hot:
        yield Message("criterion.too_hot_to_tell", pipes=named_pipes(hot))
