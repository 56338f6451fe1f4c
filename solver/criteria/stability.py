"""A small disturbance must die away, both in the starting state and in the last."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ..base import Key, Measure, Message
from ..devices import Device
from ..modes.hunting import hunters
from ..modes.near_limit import near_limit
from ..modes.point_stability import grows, linearise
from ..results.finding import Finding
from ..results.runs import DurationCheck, Runs
from ..schema.fields import Head, kind_of
from ..steady import SteadyState
from .criterion import Assessment, Criterion

_ADVICE = {
    "speed": Message("hunting.raise_speed"),
    "curve": Message("hunting.move_on_curve"),
    "opening": Message("hunting.avoid_openings"),
    "deflection": Message("hunting.stiffen"),
    "regulator.gain": Message("hunting.calm_regulator"),
    "governor.transient_droop": Message("hunting.calm_governor"),
}
_PASSIVE = -1.0  # the logarithm of a growth per round trip that stands for a line which only damps
_MOST_DROOP = 3.0  # a governor with more would hardly govern
_MOST_NAMED = 3  # devices in one finding


class StableStates(Criterion):
    name = "stability"
    title = Message("criterion.stability")
    code = "unstable"
    needs_an_event = False

    def assess(self, runs: Runs) -> Assessment:
        check = runs.duration_check or DurationCheck(runs.duration)
        first, last = Message("hunting.starts_unstable"), Message("hunting.ends_unstable")
        states = (runs.steady, first), (check.last_state, last)
        judged = [(state, opening, grows(state)) for state, opening in states if state]
        findings = tuple(self._unstable(state, opening) for state, opening, does in judged if does)
        device = findings[0].device if findings else None
        growths = (linearise(state).active_growth for state, _, does in judged if does is not None)
        fastest = max((growth for growth in growths if growth is not None), default=_PASSIVE)
        found = Assessment(self, device=device, demand=fastest, source=Message("source.stability"))
        found = replace(found, spoils_the_run=bool(findings))
        if any(does is None for *_, does in judged):
            findings += (Finding("unconverged", Message("hunting.modes_not_found")),)
        return replace(found, findings=findings, omissions=check.unchecked)

    def _unstable(self, state: SteadyState, opening: Message) -> Finding:
        """Name the devices that hunt, and the key of each that cures it."""
        cures, elements = hunters(state), state.network.elements
        named = [(elements[index].device, cure) for index, cure in cures.items()][:_MOST_NAMED]
        trades = [Message("hunting.trade_flow")] * bool(linearise(state).pumps_trade_flow.any())
        remedies = trades + [
            Message("hunting.hunts", device=device.name, advice=_advice(device, cure))
            for device, cure in named
        ]
        message = Message("hunting.unstable", opening=opening, remedies=remedies)
        return self.finding(message, device=named[0][0].name if named else None)


def near_limits(runs: Runs) -> Iterator[Finding]:
    """A caution if the first state, or else the last, is stable but close to being unstable."""
    if not (check := runs.duration_check):
        return
    states = [state for state in (runs.steady, check.last_state) if state]
    if all(grows(state) is False for state in states):
        for limit in islice(filter(None, map(near_limit, states)), 1):
            is_first = limit.state is runs.steady
            message = Message(
                "hunting.starts_marginal" if is_first else "hunting.ends_marginal",
                change=limit.narrowed.message,
            )
            yield Finding("marginal", message)


def _advice(device: Device, cure: float | None) -> Message:
    remedy = device.hunting_remedy
    assert remedy
    key = Key(remedy.key)
    if not (cure and remedy.value):
        return _ADVICE.get(remedy.key, Message("hunting.raise_key", key=key))
    if "." in remedy.key:
        if cure > _MOST_DROOP and remedy.factor > 1:
            return _ADVICE[remedy.key]
        now, cured = Measure(remedy.value), Measure(cure)
        if cure < remedy.value:
            return Message("hunting.lower_key_from", key=key, now=now, cured=cured)
        return Message("hunting.raise_key_from", key=key, now=now, cured=cured)
    if isinstance(kind_of(type(device), remedy.key), Head):
        now, cured = Measure.pressure(remedy.value, 2), Measure.pressure(cure, 2)
        if getattr(device, remedy.key) is None:
            now = Message("hunting.its_default", value=now)
        return Message("hunting.raise_key_from", key=key, now=now, cured=cured)
    return Message("hunting.raise_key_to", key=key, cured=Measure.time(cure))
