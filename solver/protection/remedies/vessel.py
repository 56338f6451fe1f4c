"""An air vessel at the source of the surge, behind a throttle that lets water out freely."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...base import Measure, Message, Role, units
from ...case.draft import Draft
from ...case.model import Case
from ...case.validation import validate
from ...devices.air_vessel import AirVessel
from ...studies.design_check import histories_of
from ...verdict.result import Result
from ..bare_line import Mount, place_of
from ..remedy import Freedom, Purchase, Remedy, Values

_THROATS = 0.7, 0.5, 0.4, 0.3, 0.24, 0.18  # of the main's bore
_USUAL_THROAT = 0.3
_SMALLEST, _USUAL, _LARGEST = 0.003, 2, 200  # of the water that flows in a round trip
_FINER_GRID = 1.01  # the gas that a run in full may find, over that of a trial
_SIZES = "gas_volume total_volume precharge inflow_loss"


class VesselRemedy(Remedy):
    kind = "vessel"
    title = Message("protect.vessel")

    def freedoms(self) -> list[Freedom]:
        line, stock = self.line, self.stock
        if not line.sources:
            return []
        swept = line.swept_volume
        volumes = stock.between(_SMALLEST * swept, _LARGEST * swept, units.VOLUME)
        throats = [*dict.fromkeys(stock.bore_near(share * line.bore) for share in _THROATS)]
        usual = throats.index(stock.bore_near(_USUAL_THROAT * line.bore))
        return [
            Freedom.size("volume", volumes, _USUAL * swept),
            Freedom("places", line.sources, is_size=False),
            Freedom("throat", throats, usual, is_size=False, damps=True),
        ]

    def fit(self, draft: Draft, values: Values) -> Draft:
        throat = self.stock.written(values["throat"], Role.BORE)
        for mount in values["places"]:
            table = {"kind": "air_vessel", **self.filling(mount, values), "inflow_diameter": throat}
            draft = self.line.with_device(draft, self.kind, mount, table, replaces=_SIZES)
        return draft

    def filling(self, mount: Mount, values: Values) -> dict[str, Any]:
        return {"gas_volume": self.stock.written(values["volume"], units.VOLUME)}

    def completed(self, draft: Draft, results: Sequence[Result]) -> Draft:
        """Give any vessel that lacks one a shell, which keeps its reserve of water in all runs."""
        for index, device in enumerate(validate(draft).devices):
            if isinstance(device, AirVessel) and not device.total_volume:
                shells = [*map(device.sizing.shell, histories_of(device.name, results))]
                needed = _FINER_GRID * max(shells, default=2 * (device.gas_volume or 0))
                total = self.stock.written(self.stock.at_least(needed, units.VOLUME), units.VOLUME)
                draft = draft.set(("device", index, "total_volume"), total)
        return draft

    @staticmethod
    def purchases(case: Case) -> Iterator[Purchase]:
        for own in case.devices:
            if isinstance(own, AirVessel) and own.gas_volume:
                gas = Message("protect.gas", volume=Measure.volume(own.gas_volume))
                yield vessel_purchase(own, gas, {"gas_volume": own.gas_volume})


def vessel_purchase(vessel: AirVessel, filling: Message, sizes: dict[str, float]) -> Purchase:
    total, throat = vessel.total_volume, vessel.inflow_diameter
    message = Message(
        "protect.buy_vessel",
        total=Measure.volume(total) if total else Message("protect.a_vessel"),
        place=place_of(vessel),
        filling=filling,
        throat=Message("protect.throat", bore=Measure(throat, Role.BORE)) if throat else None,
    )
    given = {"total_volume": total, **sizes, "inflow_diameter": throat}
    known = {f"{vessel.name}.{key}": size for key, size in given.items() if size is not None}
    return Purchase(message, Measure.volume(total or vessel.gas_volume or 0), known)
