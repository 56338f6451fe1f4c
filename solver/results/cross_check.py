"""Comparing the two engines."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..network.history import History

if TYPE_CHECKING:
    from ..construction import Construction

AGREEMENT = 0.01


@dataclass(frozen=True)
class CrossCheck:
    deviation: float
    """The largest gap between the engines' extremes at any node, over the largest surge."""
    rms_gap: float
    """The root mean square gap between their histories at the worst node, over the same."""
    node: str
    """Where the extremes differ most."""
    cause: str | None
    """The likely reason, if they disagree."""

    @property
    def agrees(self) -> bool:
        return self.deviation <= AGREEMENT

    @property
    def verdict(self) -> str:
        if self.agrees:
            percent = max(np.ceil(self.deviation * 1e4) / 100, 0.01)
            return f"construction and MOC agree within {percent:g} %"
        return f"construction and MOC DISAGREE by {self.deviation * 100:.1f} % at {self.node}"

    def to_dict(self) -> dict[str, object]:
        return {**vars(self), "agrees": self.agrees}


def cross_check(construction: "Construction", moc: History, scale: float) -> CrossCheck:
    """Compare two runs. Surges far below `scale` are rounding errors, and count as none."""
    surge = max(construction.surge, moc.surge, 1e-6 * scale)
    gaps = np.abs(construction.extremes - moc.extremes)[:, [0, 2]].max(axis=1) / surge
    times = moc.times[:: 1 + len(moc.times) // 4000]
    rms_gap = max(
        np.sqrt(
            np.mean((np.interp(times, construction.times, a) - np.interp(times, moc.times, b)) ** 2)
        )
        for a, b in zip(construction.heads, moc.heads, strict=True)
    )
    cause = None if gaps.max() <= AGREEMENT else _likely_cause(construction, moc)
    return CrossCheck(
        float(gaps.max()), float(rms_gap / surge), moc.network.nodes[gaps.argmax()], cause
    )


def _likely_cause(construction: "Construction", moc: History) -> str:
    flows = moc.largest_flows
    losses = moc.network.losses(flows)
    lumped = (losses / construction.stations).max() > AGREEMENT * moc.surge
    rough = (losses / moc.grid.delays > AGREEMENT * moc.network.impedances * flows).any()
    if moc.stopped or construction.stopped:
        return "the state runs away, and each engine loses it at another instant"
    if moc.cavities is not None or construction.cavities is not None:
        return "a cavity; the MOC lets the line part anywhere, the construction only at nodes"
    if moc.grid.delays.sum() < 20 or moc.grid.line_rounding > 0.01 or rough:
        return "the MOC's grid is coarse; give more reaches, or leave the key out"
    if any(events.jumps for events in (*construction.events, *moc.events)):
        return "a state jumps branch, and the surge depends on the very instant"
    if _grows(moc) or _grows(construction):
        return "an oscillation grows, and with it every small difference"
    if lumped and construction.stations_given:
        return "friction is lumped at few stations; give more, or leave the key out"
    if max(moc.grid.pipe_rounding, construction.grid.pipe_rounding) > 1e-6:
        return "steep fronts meet, and their peak depends on how each grid rounds the travel times"
    return "a peak is too brief for one of the time steps; give more reaches"


def _grows(run: History) -> bool:
    """Whether the head swings ever wider over the last thirds of the run."""
    thirds = np.array_split(run.heads, 3, axis=1)
    if thirds[-1].size == 0 or run.times[-1] < 12 * run.network.travel_time:
        return False
    first, second, last = (np.ptp(third, axis=1).max() for third in thirds)
    return bool(last > 1.05 * second and last > first)
