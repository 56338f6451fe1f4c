"""What an unstable operating point turns into: a limit cycle, another steady state, or neither."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ..base import Floats, Message, Progress, Wording, silent
from ..case.file import edit
from ..case.model import Case
from ..case.validation import validate
from ..modes.point_stability import PointStability
from ..network.graph import NOWHERE
from ..network.history import History
from ..solving import Plan, solve
from ..steady import SteadyState
from ..verdict.findings import beyond_the_model
from .causes import feeder

_REACHES = 60
_MOST_WORK = 3e9  # grid points times time steps: a few seconds
_MOST_PERIODS = 6000
_MOST_POINTS = 2000  # of a loop


class CycleLoop(NamedTuple):
    """One period of a limit cycle, as the device that feeds it goes through it."""

    element: int
    device: str
    points: Floats
    """Rows of the device's own outflow (m³/s), and of its head (m) as its curve counts that."""
    flows: tuple[float, float]
    """The least and the greatest flow (m³/s), in the direction in which the device passes it."""

    def to_dict(self) -> dict[str, object]:
        return {"device": self.device, "min_flow": self.flows[0], "max_flow": self.flows[1]}


@dataclass(frozen=True)
class Fate:
    kind: Literal["limit cycle", "rest", "unsettled", "runaway"]
    node: str = ""
    """The node at which the head swings most."""
    amplitude: float = 0.0
    """Half the swing from the lowest head to the highest."""
    period: float | None = None
    max_head: float = 0.0
    min_head: float = 0.0
    warnings: tuple[Message, ...] = ()
    loop: CycleLoop | None = field(default=None, compare=False)

    def to_dict(self, wording: Wording) -> dict[str, object]:
        warnings, loop = [*map(wording.say, self.warnings)], self.loop and self.loop.to_dict()
        return {**vars(self), "warnings": warnings, "loop": loop}


def small_disturbance(state: SteadyState) -> float:
    """A head (m) of 0.4 % of the greatest steady pressure head."""
    return 0.004 * (float(np.abs(state.heads - state.network.elevations).max()) or state.scale)


def fate_of(case: Case, point: PointStability, progress: Progress = silent) -> Fate:
    """Disturb the point with every manoeuvre held, and march on until the swing repeats."""
    network = point.state.network
    round_trip = 2 * network.crossing_time
    period = max(point.period or 0, round_trip)
    duration = min(10 / max(point.growth_rate, 1e-300) + 40 * period, _MOST_PERIODS * period / 3)
    draft = case.draft.set(("run", "initial_flow"), point.state.flow)
    case = validate(draft.set(("run", "disturbance"), small_disturbance(point.state)))
    if len(network.pipes) == 1 and not case.run.reaches:
        loss = network.relative_losses(point.state.flows)[0]
        case = edit(case, "run.reaches", int(np.clip(200 * loss, _REACHES, 2000)))
    duration = min(duration, longest := _affordable_duration(case, 8 * period, progress))
    while True:
        result = solve(edit(case, "run.duration", duration), Plan.moc(), progress)
        if result.stopped:
            return Fate("runaway", warnings=(result.stopped,))
        fate = _ending(result.runs[0], small_disturbance(point.state))
        if fate.kind != "unsettled" or 2 * duration > min(_MOST_PERIODS * period, longest):
            loop = _loop(result.runs[0], feeder(point), fate.period)
            return replace(fate, warnings=beyond_the_model(result), loop=loop)
        duration *= 2


def _loop(run: History, index: int | None, period: float | None) -> CycleLoop | None:
    """The last period of a run. With a vessel beside it, a pump's flow is not the pipe's."""
    if index is None or period is None:
        return None
    element, steps = run.network.elements[index], round(period / run.times[1]) + 2
    heads = run.heads[element.node] - (0 if element.other == NOWHERE else run.heads[element.other])
    points = np.column_stack((run.outflows[index, -steps:], heads[-steps:]))
    sign = -1 if element.device.in_line else element.device.flow_sign(element.site)
    flows = sign * points[:, 0] + 0.0
    kept = {*range(0, steps, steps // _MOST_POINTS + 1), flows.argmin(), flows.argmax(), steps - 1}
    ends = float(flows.min()), float(flows.max())
    return CycleLoop(index, element.device.name, points[sorted(kept)], ends)


def _affordable_duration(case: Case, sample: float, progress: Progress) -> float:
    """The longest run (s) within `_MOST_WORK`, from the cost of a run of `sample` seconds."""
    run = solve(edit(case, "run.duration", sample), Plan.moc(), progress).moc
    return max(sample * _MOST_WORK / run.work, 5 * sample) if run and run.work else sample


def _ending(run: History, disturbance: float) -> Fate:
    eighth = len(run.times) // 8
    before, last = run.heads[:, -4 * eighth : -3 * eighth], run.heads[:, -eighth:]
    node = int(np.ptp(last, axis=1).argmax())
    heads, swing = last[node], float(np.ptp(last[node]))
    name, highest, lowest = run.network.nodes[node], float(heads.max()), float(heads.min())
    if swing <= 0.1 * disturbance:
        return Fate("rest", name, swing / 2, None, highest, lowest)
    kind = "limit cycle" if abs(swing - np.ptp(before[node])) < 0.005 * swing else "unsettled"
    return Fate(kind, name, swing / 2, _period(heads, run.times[1]), highest, lowest)


def _period(heads: Floats, time_step: float) -> float | None:
    """The shortest lag (s) at which a history nearly repeats itself, by its autocorrelation."""
    swing = heads - heads.mean()
    count = len(swing)
    correlation = np.fft.irfft(np.abs(np.fft.rfft(swing, 2 * count)) ** 2)[: count // 2]
    correlation /= count - np.arange(len(correlation))
    if not (correlation < 0).any():
        return None
    correlation[: (correlation < 0).argmax()] = -np.inf
    first = int((correlation >= 0.97 * correlation.max()).argmax())
    return float((first + correlation[first : first + first // 4 + 1].argmax()) * time_step)
