"""The numbers of a case that a designer may size: protections, and the times of manoeuvres."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base import CaseError, Message, suggest
from ..case.draft import Draft
from ..case.keys import locate
from ..case.model import Case
from ..case.parameters import Parameter, numbers_of, parameters
from ..curves.schedule import Schedule
from ..devices import Device
from ..schema.fields import Table
from ..schema.schedule import INSTANT
from ..schema.written_values import rewritten

_MANOEUVRES = {"opening", "flow"}


@dataclass(frozen=True, eq=False)
class Duration(Parameter):
    """The time that a schedule takes from the start of its first move to the end of its last."""

    schedule: Schedule

    def set(self, value: float, draft: Draft | None = None, digits: int = 12) -> Draft:
        """Stretch the schedule in time from its start. A jump becomes an even movement."""
        draft, (*place, _) = locate(self.case, self.key, draft)
        written = draft.get(tuple(place))
        if isinstance(written, dict) and "points" not in written:
            return super().set(value, draft, digits)
        place += ["points"] if isinstance(written, dict) else []
        pairs = zip(draft.get(tuple(place)), self._stretched(value), strict=True)
        rows = [[rewritten(old, t, INSTANT, "", self.site, digits), own] for (old, own), t in pairs]
        return draft.set(tuple(place), rows)

    def _stretched(self, duration: float) -> list[float]:
        times, start = self.schedule.times, self.schedule.moving_rows[0][0]
        course = times
        if not self.value:
            course = np.cumsum(np.abs(np.diff(self.schedule.values, prepend=self.schedule.first)))
        first, last = (start, start + self.value) if self.value else course[[0, -1]]
        done = np.interp(course, (first, last), (0, 1))
        return (times + done * (duration - self.value)).tolist()


@dataclass(frozen=True, eq=False)
class VesselSize(Parameter):
    """A gas volume that takes the vessel's total volume along, so that it stays as full."""

    total: Parameter

    def set(self, value: float, draft: Draft | None = None, digits: int = 12) -> Draft:
        total = self.total.value * value / self.value
        return self.total.set(total, super().set(value, draft, digits), min(digits, 6))


def design_parameters(case: Case) -> dict[str, Parameter]:
    """The numbers that can be sized: first the sizes of protection, then manoeuvres' times."""
    found = {key: p for key, p in parameters(case).items() if _is_a_design_choice(p)}
    for device in case.devices:
        found |= {derived.key: derived for derived in _derived(case, device, found)}
    ranked = sorted(found.values(), key=lambda p: (sized_device(p) is None, not is_a_size(p)))
    return {parameter.key: parameter for parameter in ranked}


def design_parameter(case: Case, key: str) -> Parameter:
    """Find a parameter by its key, or by a usual name such as `gate.closing_time`."""
    known = design_parameters(case)
    for device in case.devices:
        aliases = {"inertia": "trip.inertia"}
        if moving := next((k for k, s in device.schedules.items() if s.moves), None):
            words = ["closing_time", "duration", *({moving} & _MANOEUVRES)]
            aliases |= dict.fromkeys(words, f"{moving}.duration")
        for alias, meant in aliases.items():
            if meant_parameter := known.get(f"{device.name}.{meant}"):
                known[f"{device.name}.{alias}"] = meant_parameter
    if key not in known:
        raise CaseError(Message("sizing.unknown_number", key=key, remedy=_remedy(case, key, known)))
    return known[key]


def sized_device(chosen: Parameter) -> int | None:
    """The index of the device whose size a parameter is, if there is one."""
    sizes = [d.sizing and f"{d.name}.{d.sizing.key}" for d in chosen.case.devices]
    return sizes.index(chosen.key) if chosen.key in sizes else None


def is_a_size(chosen: Parameter) -> bool:
    """Whether a parameter says how large a protection is, or how slow a manoeuvre."""
    return sized_device(chosen) is not None or isinstance(chosen, Duration)


def _is_a_design_choice(chosen: Parameter) -> bool:
    """False for the run's settings, and for a moving opening or flow, whose time is sized."""
    section, *_, key = locate(chosen.case, chosen.key)[1]
    moves = isinstance(chosen.present, Schedule) and chosen.present.moving_rows
    return section != "run" and not (moves and key in _MANOEUVRES)


def _derived(case: Case, device: Device, plain: dict[str, Parameter]) -> Iterator[Parameter]:
    """A device's durations, the numbers of its inner tables, and its vessel's size."""
    name, site = device.name, case.site_of(device)
    for key, schedule in device.schedules.items():
        if rows := schedule.moving_rows:
            time = rows[-1][0] - rows[0][0]
            yield Duration(case, f"{name}.{key}.duration", INSTANT, time, site, schedule)
    for key, part in device:
        if isinstance(part, Table):
            estimates = {k: device.estimate((key, k), site) for k, value in part if value is None}
            numbers = numbers_of(f"{name}.{key}", part.model_copy(update=estimates))
            yield from (Parameter(case, *number, site) for number in numbers)
    if device.sizing and (total := plain.get(f"{name}.{device.sizing.shell_key}")):
        gas = plain[f"{name}.{device.sizing.key}"]
        yield VesselSize(case, gas.key, gas.quantity, gas.present, site, total)


def _remedy(case: Case, key: str, known: dict[str, Parameter]) -> Message:
    for device in case.devices:
        word = key.removeprefix(f"{device.name}.")
        if word != key and device.pumping and word.endswith("inertia"):
            return Message("sizing.needs_trip")
        if word != key and word.endswith(("closing_time", "duration")) and not device.is_operated:
            return Message("sizing.needs_manoeuvre", device=device.name)
    return suggest(key, known)
