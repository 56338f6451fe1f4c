"""One-way tanks at the high points that need them, each with its level below the grade line."""

from collections.abc import Iterator

from ...base import Measure, Message, units
from ...case.draft import Draft
from ...case.model import Case
from ...devices.feed_tank import FeedTank
from ...devices.parts import WATER_RESERVE
from ...studies.design_check import histories_of
from ...verdict.result import Result
from ..bare_line import Mount, place_of
from ..remedy import Freedom, Purchase, Remedy, Values

_MOST, _MOST_IN_A_PAIR = 3, 1
_DEEPEST, _SHALLOWEST = 5.0, 1.0  # m of water over the pipe
_BELOW_GRADE = 0.75  # of the least pressure at rest, so that the tank is shut again in the end
_LEAST_AREA = 0.75  # m²: a tank of about a metre across
_USUAL, _LARGEST = 3, 100  # of the water that flows in a round trip


class FeedTankRemedy(Remedy):
    kind = "feed_tank"
    title = Message("protect.feed_tank")

    def freedoms(self) -> list[Freedom]:
        if not (mounts := self._mounts):
            return []
        usual = self.line.swept_volume / self._depth(mounts[0])
        areas = self.stock.between(_LEAST_AREA, max(_LARGEST * usual, _LEAST_AREA), units.AREA)
        return [
            *(Freedom(str(n), (False, True), start=1) for n in reversed(range(len(mounts)))),
            Freedom.size("area", areas, _USUAL * usual),
        ]

    def fit(self, draft: Draft, values: Values) -> Draft:
        area = self.stock.written(values["area"], units.AREA)
        for mount in (mount for n, mount in enumerate(self._mounts) if values[str(n)]):
            surface = self.stock.round_length(mount.elevation + self._depth(mount), 1)
            level = self.stock.written(surface, units.LENGTH)
            table = {"kind": "feed_tank", "level": level, "area": area}
            draft = self.line.with_device(draft, "feed tank", mount, table, replaces="bottom")
        return draft

    def shortcoming(self, result: Result) -> Message | None:
        for tank in (own for own in result.case.devices if isinstance(own, FeedTank)):
            floor = tank.floor(result.case.site_of(tank))
            lowest = min(history.readings.min() for history in histories_of(tank.name, [result]))
            if lowest - floor < WATER_RESERVE * (tank.level - floor):
                share = Measure.percent(WATER_RESERVE)
                return Message("protect.too_little_water", device=tank.name, share=share)
        return None

    def limitation(self) -> Message:
        return Message("protect.tank_is_local")

    @staticmethod
    def purchases(case: Case) -> Iterator[Purchase]:
        for tank in (own for own in case.devices if isinstance(own, FeedTank)):
            depth = tank.level - tank.floor(case.site_of(tank))
            message = Message(
                "protect.buy_feed_tank",
                volume=Measure.volume(tank.area * depth),
                place=place_of(tank),
                area=Measure(tank.area, units.AREA, 3),
                depth=Measure.length(depth, 2),
            )
            sizes = {f"{tank.name}.area": tank.area, f"{tank.name}.level": tank.level}
            yield Purchase(message, message["volume"], sizes)

    def _depth(self, mount: Mount) -> float:
        return min(_DEEPEST, _BELOW_GRADE * self.line.resting_pressures(mount)[0])

    @property
    def _mounts(self) -> list[Mount]:
        mounts = (point.mount for point in self.line.high_points)
        deep_enough = [mount for mount in mounts if self._depth(mount) >= _SHALLOWEST]
        return deep_enough[: _MOST_IN_A_PAIR if self.is_auxiliary else _MOST]
