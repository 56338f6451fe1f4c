"""Air valves at the high points that need them, which let air in freely and out slowly."""

from collections.abc import Iterator

from ...base import Measure, Message, Role
from ...case.allowed_pressures import lowest_allowed
from ...case.draft import Draft
from ...case.model import Case
from ...devices.air_valve import AirValve
from ..bare_line import Mount, place_of
from ..remedy import Freedom, Purchase, Remedy, Values

_MOST, _MOST_IN_A_PAIR = 14, 6
_INLETS = 1 / 12, 1 / 4, 1 / 2  # of the main's bore: the least, the usual and the greatest
_OUTLETS = 1 / 20, 1 / 40, 1 / 80, 1 / 160  # of the main's bore
_LEAST_INLET = 0.025  # m


class AirValvesRemedy(Remedy):
    kind = "air_valves"
    title = Message("protect.air_valves")

    def freedoms(self) -> list[Freedom]:
        """All places are fitted at first. The least prominent is the first to be left out."""
        if not (mounts := self._mounts) or (self.is_auxiliary and self.limitation()):
            return []
        stock, (least, usual, most) = self.stock, (share * self.line.bore for share in _INLETS)
        least, most = (stock.bore_near(max(end, _LEAST_INLET)) for end in (least, most))
        inlets = [bore for bore in stock.bores if least <= bore <= most]
        outlets = [*dict.fromkeys(stock.bore_near(share * self.line.bore) for share in _OUTLETS)]
        return [
            *(Freedom(str(n), (False, True), start=1) for n in reversed(range(len(mounts)))),
            Freedom.size("inlet", inlets, usual),
            Freedom("outlet", outlets, len(outlets) // 2, is_size=False, damps=True),
        ]

    def fit(self, draft: Draft, values: Values) -> Draft:
        inlet, outlet = (self.stock.written(values[key], Role.BORE) for key in ("inlet", "outlet"))
        table = {"kind": "air_valve", "inflow_diameter": inlet, "outflow_diameter": outlet}
        for mount in (mount for n, mount in enumerate(self._mounts) if values[str(n)]):
            where = mount.spot.node or self.stock.written(mount.spot.chainage, Role.CHAINAGE, 4)
            stem = f"air valve {where.replace('.', ',')}"
            draft = self.line.with_device(draft, stem, mount, table, "inflow_curve outflow_curve")
        return draft

    def limitation(self) -> Message | None:
        case = self.line.case
        limits = (lowest_allowed(case, pipe) for pipe in case.pipes)
        allows_none = all(limit and limit.head >= 0 for limit in limits)
        return Message("protect.air_needs_suction") if allows_none else None

    @staticmethod
    def purchases(case: Case) -> Iterator[Purchase]:
        alike: dict[tuple[float, float], list[AirValve]] = {}
        for own in sorted(
            case.devices, key=lambda own: (own.on or "", own.chainage or 0, own.node)
        ):
            if isinstance(own, AirValve) and own.inflow_diameter:
                alike.setdefault((own.inflow_diameter, own.outflow_diameter or 0), []).append(own)
        for (inlet, outlet), valves in alike.items():
            message = Message(
                "protect.buy_air_valves",
                count=len(valves),
                inlet=Measure(inlet, Role.BORE),
                outlet=Measure(outlet, Role.BORE),
                places=[place_of(valve) for valve in valves],
            )
            bores = {"inflow_diameter": inlet, "outflow_diameter": outlet}
            sizes = {f"{own.name}.{key}": bore for own in valves for key, bore in bores.items()}
            brief = Message("protect.so_many", count=len(valves), size=message["inlet"])
            yield Purchase(message, brief, sizes)

    @property
    def _mounts(self) -> list[Mount]:
        most = _MOST_IN_A_PAIR if self.is_auxiliary else _MOST
        return [point.mount for point in self.line.high_points[:most]]
