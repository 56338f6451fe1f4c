"""A longer time for each valve that closes, by the same law."""

from collections.abc import Iterator

from ...base import Measure, Message, units
from ...case.draft import Draft
from ...case.model import Case
from ...schema.schedule import INSTANT
from ...studies.design_parameters import Duration
from ..remedy import Freedom, Purchase, Remedy, Values, in_every_design_scenario

_QUICKEST, _USUAL, _SLOWEST = 0.5, 8, 200  # round trips of a wave
_HELPING = 10  # round trips: the slowest closure that goes with another remedy
_LONGEST = 1800.0
"""The closing time (s) beyond which a valve is of little use for shutting a line."""


class SlowerClosureRemedy(Remedy):
    kind = "slower_closure"
    title = Message("protect.slower_closure")

    def freedoms(self) -> list[Freedom]:
        times = [own.value for result in self.line.results for own in _closures(result.case)]
        if not times:
            return []
        round_trip = 2 * self.line.case.travel_time
        least = max(1.1 * min(times), _QUICKEST * round_trip)
        most = max((_HELPING if self.is_auxiliary else _SLOWEST) * round_trip, 2 * least)
        steps = self.stock.between(least, most, units.TIME)
        return [Freedom.size("time", steps, _USUAL * round_trip)]

    def fit(self, draft: Draft, values: Values) -> Draft:
        def slower(case: Case) -> Draft:
            changed = case.draft
            for closure in (own for own in _closures(case) if own.value < 0.999 * values["time"]):
                changed = closure.set(values["time"], changed, 6)
            return changed

        return in_every_design_scenario(draft, slower)

    @staticmethod
    def purchases(case: Case) -> Iterator[Purchase]:
        for closure in _closures(case):
            said = {"device": closure.key.rsplit(".", 2)[0], "time": Measure.time(closure.value)}
            objection = Message("protect.too_slow", **said) if closure.value > _LONGEST else None
            sizes = {closure.key: closure.value}
            yield Purchase(Message("protect.close_in", **said), said["time"], sizes, objection)


def _closures(case: Case) -> Iterator[Duration]:
    for device in case.devices:
        opening = device.schedules.get("opening")
        if opening and (rows := opening.moving_rows) and rows[-1][1] < rows[0][1]:
            key, time = f"{device.name}.opening.duration", rows[-1][0] - rows[0][0]
            yield Duration(case, key, INSTANT, time, case.site_of(device), opening)
