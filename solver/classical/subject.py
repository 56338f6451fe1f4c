"""The case that the formulas are applied to, with the runs that they are compared with."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base import CaseError, Floats, Progress
from ..case.model import Case
from ..case.validation import validate
from ..solving import Plan, solve, steady_state
from ..solving.duration import PERIODS_WATCHED
from ..studies.valve_manoeuvres import Manoeuvres, Peak
from ..studies.worst_start import find_worst
from ..verdict.result import Result
from .movement import Movement
from .penstock import Penstock
from .protected_main import ProtectedMain


class Duty(NamedTuple):
    """A penstock whose outlet is all that moves, and whose water runs towards that outlet."""

    penstock: Penstock
    movement: Movement
    flow: float
    head: float | None
    """The steady head (m) across the outlet. None unless that is a rigid orifice."""


class Rate(NamedTuple):
    """A rigid orifice that moves at one rate, and takes more than 2L/a over its full stroke."""

    penstock: Penstock
    flow: float
    """The flow (m³/s) when it is wide open."""
    time: float
    static_head: float


class Subject:
    """Makes each run once, when a formula first asks for it. No answer keeps a `Subject`."""

    def __init__(self, case: Case, progress: Progress) -> None:
        """Switch off column separation, which no formula knows, and any grid that is forced."""
        draft = case.draft.set(("run", "cavitation"), False)
        for key in ("disturbance", "reaches", "friction_stations"):
            draft = draft.set(("run", key), None)
        self.case, self.progress = validate(draft), progress
        self.steady = steady_state(self.case)
        is_timed = not (self.steady.triggers or self.steady.controls)  # no formula knows a control
        self.penstock = Penstock.of(self.case, self.steady.network)
        self.protected = ProtectedMain.of(self.case, self.steady) if is_timed else None
        self.movement = Movement.of(self.steady.network) if is_timed else None
        self.has_run = False

    @cached_property
    def duty(self) -> Duty | None:
        penstock, movement = self.penstock, self.movement
        if not penstock or not movement:
            return None
        flow, level = self.inflow(penstock.nodes[0]), penstock.outlet_level
        head = None if level is None else self.steady.nodes[penstock.nodes[0]].head - level
        runs_out = flow >= 0 if head is None else head > 0
        return Duty(penstock, movement, flow, head) if runs_out else None

    @cached_property
    def rate(self) -> Rate | None:
        duty = self.duty
        if not duty or not duty.movement.is_linear or duty.penstock.outlet_level is None:
            return None
        closures = self._manoeuvres(closing=True)
        if closures.stroke.duration <= duty.penstock.round_trip:
            return None
        flow = abs(float(closures.wide_open.flows[0]))
        static_head = duty.penstock.reservoir.schedules["head"].first - duty.penstock.outlet_level
        return Rate(duty.penstock, flow, closures.stroke.duration, static_head)

    @cached_property
    def result(self) -> Result:
        """The case as it is written, in a run that is lengthened if it would miss the peak."""
        end = self.movement.end if self.movement else 0.0
        if self.protected:
            end = self.protected.span[1] + PERIODS_WATCHED * self.protected.swing_time
        needed = end + PERIODS_WATCHED * 4 * self.steady.network.crossing_time
        draft = self.case.draft.set(("run", "duration"), max(needed, self.case.run.duration or 0))
        result = solve(validate(draft), Plan.construction(), self.progress)
        if result.stopped:
            raise CaseError(result.stopped)
        self.has_run = True
        return result

    @property
    def times(self) -> Floats:
        return self.result.runs[0].times

    @cached_property
    def worst_closure(self) -> Peak:
        return find_worst(self._manoeuvres(closing=True), self.progress).peak

    @cached_property
    def drop_from_shut(self) -> float:
        """The most negative surge (m) at the outlet, if it opens from shut at its rate."""
        openings = self._manoeuvres(closing=False)
        result = solve(validate(openings.draft(0.0)), Plan.construction(), self.progress)
        heads = result.runs[0].head(openings.device.node)
        return float(heads.min() - heads[0])

    def surges(self, node: str, times: Floats | None = None) -> Floats:
        """The computed head less the starting head, at some instants or at all of them."""
        surges = self.result.runs[0].head(node) - self.steady.nodes[node].head
        return surges if times is None else np.interp(times, self.times, surges)

    def rise(self, node: str) -> float:
        return float(self.surges(node).max())

    def inflow(self, node: str) -> float:
        """The steady flow that the pipes bring to a node."""
        network = self.steady.network
        ends = network.ends[network.nodes.index(node)]
        flow = float(sum(self.steady.flows[pipe] * (2 * side - 1) for pipe, side in ends))
        return flow if abs(flow) * network.impedance > 1e-9 * self.steady.scale else 0.0

    def _manoeuvres(self, closing: bool) -> Manoeuvres:
        assert self.movement
        return Manoeuvres.of(self.case, self.movement.element.device.name, closing)
