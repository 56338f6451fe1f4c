"""A small disturbance must die away, both in the starting state and in the last."""

from ..base import Key, Measure, Message
from ..modes.hunting import Hunter, hunters
from ..modes.point_stability import grows
from ..results.finding import Finding
from ..results.runs import Runs
from ..schema.fields import Head, kind_of
from ..steady import SteadyState
from .criterion import Assessment, Criterion, Omission

_ADVICE = {
    "speed": Message("hunting.raise_speed"),
    "curve": Message("hunting.move_on_curve"),
    "opening": Message("hunting.avoid_openings"),
    "deflection": Message("hunting.stiffen"),
}
_MOST_NAMED = 3  # devices in one finding


class StableStates(Criterion):
    name = "stability"
    title = Message("criterion.stability")
    code = "unstable"
    needs_an_event = False

    def assess(self, runs: Runs) -> Assessment:
        check = runs.duration_check
        states = (
            (runs.steady, Message("hunting.starts_unstable")),
            (check and check.last_state, Message("hunting.ends_unstable")),
        )
        judged = [(state, opening, grows(state)) for state, opening in states if state]
        findings = [self._unstable(state, opening) for state, opening, does in judged if does]
        device, is_unstable = findings[0].device if findings else None, bool(findings)
        if any(does is None for *_, does in judged):
            findings.append(Finding("unconverged", Message("hunting.modes_not_found")))
        return Assessment(
            self,
            device=device,
            findings=tuple(findings),
            omissions=tuple(map(Omission, check.unchecked if check else ())),
            spoils_the_run=is_unstable,
        )

    def _unstable(self, state: SteadyState, opening: Message) -> Finding:
        """Name the devices that hunt, and the key of each that cures it."""
        found = hunters(state)[:_MOST_NAMED]
        names = [state.network.elements[hunter.element].device.name for hunter in found]
        remedies = [
            Message("hunting.hunts", device=name, advice=_advice(state, hunter))
            for name, hunter in zip(names, found, strict=True)
        ]
        message = Message("hunting.unstable", opening=opening, remedies=remedies)
        return self.finding(message, device=names[0] if names else None)


def _advice(state: SteadyState, hunter: Hunter) -> Message:
    device, key = state.network.elements[hunter.element].device, Key(hunter.key)
    remedy = device.hunting_remedy
    if not (hunter.value and remedy and remedy.value):
        return _ADVICE.get(hunter.key, Message("hunting.raise_key", key=key))
    if isinstance(kind_of(type(device), hunter.key), Head):
        now, cured = Measure.pressure(remedy.value, 2), Measure.pressure(hunter.value, 2)
        return Message("hunting.raise_key_from", key=key, now=now, cured=cured)
    return Message("hunting.raise_key_to", key=key, cured=Measure.time(hunter.value))
