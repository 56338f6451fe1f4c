"""What drives a line and what stops it: its sump, duty pumps and valves, as load cases see them."""

from dataclasses import dataclass
from functools import cached_property

from ..base.units import rounded
from ..devices import Device
from ..devices.parts import Pumping
from ..schema.pump_trip import USUAL_TRIP
from .model import Case
from .topology import connected_nodes

CLOSURE_ROUND_TRIPS = 10
_STOP_ROUND_TRIPS = 5
_LEAST_STOP = 10.0  # s
_RUN_UP = 2.0  # s, of a motor that is switched straight onto the supply
_RESTART_DELAY = 30.0  # s
_LEVEL_SWING = 1.0  # m, to either side of the level as entered


@dataclass(frozen=True)
class Plant:
    case: Case

    @cached_property
    def pumps(self) -> dict[str, Pumping]:
        return {device.name: device.pumping for device in self.case.devices if device.pumping}

    @cached_property
    def duty(self) -> list[Device]:
        """The pumps that run. A standby pump has no speed, or waits at rest for its trigger."""

        def runs(device: Device) -> bool:
            speed = self.pumps[device.name].speed
            return bool(speed.first if device.when else speed.values.any())

        every = [device for device in self.case.devices if device.pumping]
        return [device for device in every if runs(device)] or every

    @cached_property
    def holds_back_flow(self) -> bool:
        """Whether there are pumps, and check valves that hold the line when those are at rest."""
        has_own = all(getattr(pump, "check_valve", False) for pump in self.duty)
        return bool(self.duty and (has_own or self._check_valves))

    @property
    def _check_valves(self) -> list[Device]:
        return [device for device in self.case.devices if device.may_slam and not device.pumping]

    @cached_property
    def protection(self) -> list[str]:
        """The names of the devices that only protect. A pump's only check valve is not one."""
        has_own = all(getattr(pump, "check_valve", False) for pump in self.duty)
        needed = [] if has_own else [valve.name for valve in self._check_valves]
        return [d.name for d in self.case.devices if d.is_protection and d.name not in needed]

    @cached_property
    def valves(self) -> dict[str, Device]:
        """The valves and demands that stop the flow, by the keys of their schedules.

        They are those that the case moves, or else its outlets, or else one valve in the line.
        """
        found = {f"{d.name}.{key}": d for d in self.case.devices if (key := stopping_key(d))}
        moved = {key: device for key, device in found.items() if device.is_operated}
        outlets = {key: device for key, device in found.items() if not device.in_line}
        return moved or outlets or dict([*found.items()][-1:])

    @cached_property
    def sump(self) -> dict[str, float]:
        """The level (m) by its keys: the lowest that pumps draw from, or else the highest."""
        levels = self._reservoir_levels(self.case.devices)
        if self.pumps:
            links = [*self.case.pipes, *(d for d in self.case.devices if not d.pumping)]
            ends = [(link.start, link.end) for link in links if link.start]
            inlets = (pump.start for pump in self.duty if pump.start)
            suction = {node for inlet in inlets for node in connected_nodes(ends, inlet)}
            levels = self._reservoir_levels(tuple(d for d in self.case.devices if d.at in suction))
            heads = {f"{name}.suction_head": pump.suction_head for name, pump in self.pumps.items()}
            levels |= {key: head for key, head in heads.items() if head is not None}
        chosen = (min if self.pumps else max)(levels.values(), default=0)
        return {key: level for key, level in levels.items() if abs(level - chosen) < 1e-6}

    @staticmethod
    def _reservoir_levels(devices: tuple[Device, ...]) -> dict[str, float]:
        held = (d for d in devices if d.holds_head and "head" in d.schedules)
        return {f"{device.name}.head": device.schedules["head"].first for device in held}

    @cached_property
    def guesses(self) -> dict[str, float]:
        """What stands for each level and time that `[load_cases]` leaves out, if the line uses it.

        They are starting points, and no standard's.
        """
        trip = 2 * self.case.travel_time
        if self.holds_back_flow:
            stop = max(rounded(_STOP_ROUND_TRIPS * trip, 1), _LEAST_STOP)
            times = {"stop_time": stop, "start_time": _RUN_UP, "restart_delay": _RESTART_DELAY}
        else:
            stroke = rounded(CLOSURE_ROUND_TRIPS * trip, 1)
            times = dict.fromkeys(("stop_time", "start_time") if self.valves else (), stroke)
        return self._guessed_levels() | times

    def _guessed_levels(self) -> dict[str, float]:
        """They neither uncover the inlet, nor change the static head by more than a tenth."""
        if not self.sump:
            return {}
        (key, level), *_ = self.sump.items()
        case, given = self.case, self.case.load_cases
        source = next(d for d in case.devices if d.name == key.rpartition(".")[0])
        others = [*self._reservoir_levels(case.devices).values()]
        others += [d.orifice_law.outlet_level(case.site_of(d)) for d in case.devices
                   if d.orifice_law and not d.in_line]  # fmt: skip
        static = max((abs(level - other) for other in others), default=0)
        swing = rounded(min(_LEVEL_SWING, static / 10 or _LEVEL_SWING), 1)
        depth = level - case.elevations[source.node]
        low, high = level - (min(swing, depth / 2) if depth > 0 else swing), level + swing
        return {
            "low_level": low if given.high_level is None else min(low, given.high_level),
            "high_level": high if given.low_level is None else max(high, given.low_level),
        }


def usual_trip(pump: Device) -> dict[str, object]:
    """A power failure as a case file writes it, at the pump's own rated speed if that is known."""
    if not (shaft := pump.shaft):
        return dict(USUAL_TRIP)
    return {**USUAL_TRIP, "rated_speed": f"{rounded(60 * shaft.rated_frequency)} rpm"}


def stopping_key(device: Device) -> str | None:
    """The key by which a device stops its flow, unless a control of its own has the say."""
    if device.when or device.pumping or (device.generating and device.controlled):
        return None
    if device.curves and not device.generating and "opening" not in device.model_fields_set:
        return None  # a free curve is a valve only once it is given an opening
    schedules = device.schedules
    return next(
        (k for k in ("opening", "flow") if k in schedules and schedules[k].values.any()), None
    )
