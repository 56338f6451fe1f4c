"""The results at one node, or along one pipe, in three short lines."""

import math

import numpy as np

from ...solver import Result
from ...solver.base import Floats
from ...solver.case.uncertain_inputs import varies
from ...solver.results.envelope import Envelope
from ...solver.studies.design_envelope import DesignEnvelope
from ..view.scales import Scale, Scales

_DIGITS = 3


class PartResults:
    """A liquid's are gauge pressures. A pipe that devices cut into stretches counts as one."""

    def __init__(self, result: Result, scales: Scales, name: str, is_pipe: bool) -> None:
        self._result, self._scales = result, scales.for_case(result.case)
        self._name, self._is_pipe = name, is_pipe
        self._is_liquid = result.case.medium.is_liquid

    def steady(self) -> str:
        """Such as `61 L/s, 1.24 m/s, 4.8 bar`. At a node, the flow is that of its fullest pipe."""
        case, steady, scales = self._result.case, self._result.steady, self._scales
        if self._is_pipe:
            own = [index for index, pipe in enumerate(case.pipes) if pipe.whole == self._name]
            nodes = [case.pipes[own[0]].start, case.pipes[own[-1]].end] if own else []
        else:
            own = [i for i, pipe in enumerate(case.pipes) if self._name in (pipe.start, pipe.end)]
            nodes = [self._name] * (self._name in steady.nodes)
        parts = []
        if own:
            fullest = max(own, key=lambda index: abs(steady.flows[index]))
            flow = float(steady.flows[fullest])
            is_junction = (
                not self._is_pipe and len(own) > 1 and np.ptp(abs(steady.flows[own])) > 1e-9
            )
            where = f" in {case.pipes[fullest].whole}" * bool(is_junction)
            parts.append(scales.flow.text(flow, _DIGITS) + where)
            parts += [scales.speed.text(flow / case.pipes[fullest].area, _DIGITS)] * self._is_liquid
        if nodes:
            *first, last = (
                steady.nodes[n].head - case.elevations[n] * self._is_liquid for n in nodes
            )
            opening = "".join(f"{self._scale.number(head, _DIGITS)} to " for head in first)
            parts.append(opening + self._scale.text(last, _DIGITS))
        return ", ".join(parts)

    def extremes(self) -> str:
        """Such as `max 10.1 bar, 3 s; min 4.46 bar, 5 s`."""
        rows = [self._rows(envelope) for envelope in self._result.line_envelopes]
        highest, high_times, lowest, low_times = np.hstack(rows)
        if not len(highest):
            return ""
        high, low = highest.argmax(), lowest.argmin()
        found = ("max", highest[high], high_times[high]), ("min", lowest[low], low_times[low])
        return "; ".join(
            f"{word} {self._scale.text(head, _DIGITS)}, {self._scales.time.text(time, _DIGITS)}"
            for word, head, time in found
        )

    def margin(self, envelope: DesignEnvelope) -> tuple[str, bool]:
        """The least margin, and whether its limit is passed, from this result's `envelope`."""
        places = [place.pipe if self._is_pipe else place.node for place in envelope.places]
        rooms, limits = envelope.least_room()
        rooms = np.where([place == self._name for place in places], rooms, np.inf)
        if not math.isfinite(rooms[point := int(rooms.argmin())]):
            return "no limit is set here", False
        limit, scales = envelope.limits[limits[point]], self._scales
        room = scales.gauge.text(rooms[point] / self._result.case.weight, _DIGITS)
        text = f"margin{' as entered' * varies(self._result.case)} {room}"
        return f"{text}: {scales.say(limit.title(point))}", bool(limit.is_breached[point])

    @property
    def _scale(self) -> Scale:
        return self._scales.gauge if self._is_liquid else self._scales.head

    def _rows(self, envelope: Envelope) -> Floats:
        """The extremes and their times, at those of an envelope's points that are of the part."""
        is_own = np.zeros(len(envelope.places), bool)
        if self._is_pipe:
            is_own[:] = bool(envelope.pipe and envelope.pipe.whole == self._name)
        else:
            is_own[[0, -1]] = [end == self._name for end in envelope.ends]
        level = envelope.elevations * self._is_liquid
        highest, lowest = envelope.highest - level, envelope.lowest - level
        return np.array((highest, envelope.high_times, lowest, envelope.low_times))[:, is_own]
