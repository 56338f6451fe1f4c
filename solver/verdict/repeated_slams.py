"""The spikes that follow when a check valve slams, is drawn open, and slams again.

Each slam sends out a steep front. Where two fronts meet, the spike may be briefer than a time step,
and both engines can miss it alike. Other grids have added up to a third of the surge.
"""

from collections.abc import Iterator

from ..base import Measure, Message
from ..case.allowed_pressures import highest_allowed, lowest_allowed
from ..criteria.buckling import within_a_vacuum
from ..results.finding import Finding
from ..results.hammering import SPIKE, slams_of
from ..results.margins import Margin, lower_margin, upper_margins
from ..results.runs import Runs


def repeated_slams(runs: Runs) -> Iterator[Finding]:
    """A caution, if an extreme among those spikes keeps its limit by less than they may add."""
    run = runs.leading
    for index, element in enumerate(run.network.elements):
        slams = slams_of(run, index).times.tolist()
        if len(slams) < 2:
            continue
        spike_head = SPIKE * run.surge
        margins = _margins(runs)
        if any(each.room < -runs.tie for each in margins):  # it fails as it is
            return
        if any(each.room < spike_head and each.reached.spot.time >= slams[0] for each in margins):
            name, time = element.device.name, Measure.time(slams[0])
            spike = Measure.pressure(spike_head, 2)
            message = Message("finding.repeated_slams", device=name, time=time, spike=spike)
            limits = "max_pressure", "min_pressure", "buckling"
            yield Finding("coarse", message, device=name, undermines=limits)


def _margins(runs: Runs) -> list[Margin]:
    case, envelopes = runs.case, runs.line_envelopes
    upper = upper_margins(envelopes, [highest_allowed(case, e.pipe) for e in envelopes], runs.tie)
    lower = [lowest_allowed(case, envelope.pipe) for envelope in envelopes], within_a_vacuum(runs)
    return [*upper, *filter(None, (lower_margin(runs, limits) for limits in lower))]
