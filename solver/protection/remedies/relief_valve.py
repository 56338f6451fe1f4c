"""A relief valve at the source of the surge, set clear of every pressure at rest."""

from collections.abc import Iterator

from ...base import Measure, Message, Role
from ...case.draft import Draft
from ...case.model import Case
from ...devices.relief_valve import ReliefValve
from ..bare_line import place_of
from ..remedy import Freedom, Purchase, Remedy, Values

_SETTINGS = 1.1, 1.25, 1.5  # of the highest pressure at rest
_OVERPRESSURE = 1.1  # the pressure at full lift, over the set pressure
_LEAST_PRESSURE = 5.0  # m
_SMALLEST, _LARGEST = 0.03, 4  # of the line's flow


class ReliefValveRemedy(Remedy):
    kind = "relief_valve"
    title = Message("protect.relief_valve")

    def freedoms(self) -> list[Freedom]:
        if not self.line.sources:
            return []
        flow = self.line.flow
        flows = self.stock.between(_SMALLEST * flow, _LARGEST * flow, Role.FLOW)
        return [
            Freedom.size("flow", flows, flow),
            Freedom("places", self.line.sources, is_size=False),
            Freedom("setting", _SETTINGS, is_size=False),
        ]

    def fit(self, draft: Draft, values: Values) -> Draft:
        written = self.stock.written
        for mount in values["places"]:
            at_rest = max(self.line.resting_pressures(mount)[1], _LEAST_PRESSURE)
            setting = values["setting"] * at_rest
            table = {
                "kind": "relief_valve",
                "set_head": written(setting, Role.PRESSURE_HEAD, 3),
                "full_head": written(_OVERPRESSURE * setting, Role.PRESSURE_HEAD, 3),
                "rated_flow": written(values["flow"], Role.FLOW),
            }
            draft = self.line.with_device(draft, "relief valve", mount, table)
        return draft

    def limitation(self) -> Message | None:
        unmet = (a for own in self.line.results for a in own.criteria if a.status == "not_met")
        is_too_low = any(own.bound and own.bound.side == "min" for own in unmet)
        return Message("protect.relief_is_one_sided") if is_too_low else None

    @staticmethod
    def purchases(case: Case) -> Iterator[Purchase]:
        for own in (own for own in case.devices if isinstance(own, ReliefValve)):
            message = Message(
                "protect.buy_relief_valve",
                flow=Measure.flow(own.rated_flow, 3),
                full=Measure.pressure(own.full_head, 3),
                place=place_of(own),
                setting=Measure.pressure(own.set_head, 3),
            )
            keys = "rated_flow", "set_head", "full_head"
            sizes = {f"{own.name}.{key}": getattr(own, key) for key in keys}
            yield Purchase(message, message["flow"], sizes)
