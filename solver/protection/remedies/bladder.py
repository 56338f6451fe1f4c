"""A bladder vessel, with the precharge that lets it be smallest."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...base import Measure, Message, Role, units
from ...case.draft import Draft
from ...case.model import Case
from ...devices.air_vessel import AirVessel
from ...devices.parts import WATER_RESERVE
from ...studies.design_check import histories_of
from ...verdict.result import Result
from ..bare_line import Mount
from ..remedy import Freedom, Purchase, Values
from .vessel import VesselRemedy, vessel_purchase

_CHARGES = 0.15, 0.25, 0.33, 0.4, 0.47, 0.54, 0.62, 0.7  # of the least absolute pressure at rest
_USUAL_CHARGE = 0.4


class BladderRemedy(VesselRemedy):
    kind = "bladder"
    title = Message("protect.bladder")

    def freedoms(self) -> list[Freedom]:
        if not (of_a_vessel := super().freedoms()):
            return []
        volume, *settings = of_a_vessel
        charge = Freedom("charge", _CHARGES, _CHARGES.index(_USUAL_CHARGE), is_size=False)
        return [volume, charge, *settings]

    def filling(self, mount: Mount, values: Values) -> dict[str, Any]:
        atmosphere = self.line.case.site(mount.spot.node or "").atmosphere
        at_rest, _ = self.line.resting_pressures(mount)
        precharge = max(values["charge"] * (at_rest + atmosphere) - atmosphere, 0.0)
        return {
            "total_volume": self.stock.written(values["volume"], units.VOLUME),
            "precharge": self.stock.written(precharge, Role.PRESSURE_HEAD, 2),
        }

    def shortcoming(self, result: Result) -> Message | None:
        for own in _bladders(result.case):
            gas = max(history.readings.max() for history in histories_of(own.name, [result]))
            if gas > (1 - WATER_RESERVE) * (own.total_volume or 0):
                share = Measure.percent(WATER_RESERVE)
                return Message("protect.too_little_water", device=own.name, share=share)
        return None

    def completed(self, draft: Draft, results: Sequence[Result]) -> Draft:
        return draft

    @staticmethod
    def purchases(case: Case) -> Iterator[Purchase]:
        for own in _bladders(case):
            precharge = own.precharge or 0.0
            filling = Message("protect.precharge", pressure=Measure.pressure(precharge, 3))
            yield vessel_purchase(own, filling, {"precharge": precharge})


def _bladders(case: Case) -> list[AirVessel]:
    return [own for own in case.devices if isinstance(own, AirVessel) and own.is_bladder]
