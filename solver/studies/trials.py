"""Runs of one case with many values of a parameter, side by side on all cores."""

import math
import os
import threading
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field

import numpy as np

from ..base.errors import CaseError
from ..base.progress import COMPILING, Cancelled, Progress
from ..base.units import rounded
from ..case.draft import Draft
from ..case.parameters import Parameter
from ..case.validation import validate
from ..network.history import History
from ..results.horizon import horizon, is_unfinished
from ..results.result import Result, at_rest, with_moc
from .bounds import Bounds, Reach

TASK = "Sizing"

_DOUBLINGS = 3  # of a run that has not reached its extremes
_POLL = 0.05  # seconds between reports of progress


@dataclass(frozen=True)
class Trial:
    value: float
    draft: Draft = field(repr=False)
    """The very case that was run."""
    reach: Reach | None = None
    """None if there is no complete run."""
    steady: Reach | None = None
    excess: float = math.inf
    """How far it goes beyond the bounds."""
    fault: str | None = None
    """Why it will not do, whatever its heads."""
    is_finished: bool = True

    @property
    def passes(self) -> bool:
        return self.excess <= 0 and not self.fault


def try_value(parameter: Parameter, value: float, bounds: Bounds, progress: Progress) -> Trial:
    """By the MOC, which knows the heads between the nodes, in a run long enough for this value."""
    draft = parameter.set(value).set(("run", "disturbance"), None)
    try:
        resting = at_rest(validate(draft))
        result = _run(resting, horizon(resting.steady), progress)
    except CaseError as error:
        return Trial(value, draft, fault=str(error))
    for _ in range(_DOUBLINGS):
        if result.stopped or not is_unfinished(result.leading):
            break
        try:
            result = _run(resting, 2 * result.case.run.duration, progress)
        except CaseError:  # it is as long as a run may be
            break
    if result.stopped:
        return Trial(value, draft, fault=result.stopped)
    run, heads = result.leading, resting.steady.heads
    elevations = np.array([node.elevation for node in result.case.nodes])
    along = bounds.reach_along(result.envelopes)
    at_nodes = bounds.reach(run.extremes[:, 0], run.extremes[:, 2], elevations)
    reach = Reach(max(along.highest, at_nodes.highest), min(along.lowest, at_nodes.lowest))
    steady = bounds.reach(heads, heads, elevations)
    verdict = bounds.excess(reach), _spill(run), not is_unfinished(run)
    return Trial(value, result.case.draft, reach, steady, *verdict)


class Trials:
    """Each value is run once. Progress is reported only on the caller's own thread."""

    def __init__(
        self, parameter: Parameter, bounds: Bounds, expected: int, progress: Progress
    ) -> None:
        self._parameter, self._bounds = parameter, bounds
        self._expected, self._progress = expected, progress
        self._made: dict[float, Trial] = {}
        self._abandoned, self._task = threading.Event(), TASK

    @property
    def curve(self) -> list[Trial]:
        """By rising value."""
        return [self._made[value] for value in sorted(self._made)]

    def run(self, values: Iterable[float]) -> None:
        new = sorted(set(values) - set(self._made))
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            futures = [
                pool.submit(try_value, self._parameter, value, self._bounds, self._heed)
                for value in new
            ]
            try:
                while waiting := wait(futures, _POLL).not_done:
                    self._report(len(self._made) + len(new) - len(waiting))
                self._made |= zip(new, (future.result() for future in futures), strict=True)
                self._report(len(self._made))
            except BaseException:
                self._abandoned.set()
                pool.shutdown(cancel_futures=True)
                raise

    def _report(self, count: int) -> None:
        """A search that outlasts what was expected draws ever nearer its end."""
        self._progress(self._task, count / max(self._expected, count + 8))

    def _heed(self, task: str, _: float) -> None:
        if self._abandoned.is_set():
            raise Cancelled
        self._task = COMPILING if task == COMPILING else TASK


def _run(resting: Result, duration: float, progress: Progress) -> Result:
    """For at least so long, and at least as long as the case says."""
    if duration > resting.case.run.duration:
        draft = resting.case.draft.set(("run", "duration"), f"{rounded(1.005 * duration, 3)} s")
        resting = Result(validate(draft), resting.operating_points, resting.steady)
    return with_moc(resting, progress)


def _spill(run: History) -> str | None:
    """A tank or a vessel that overflows or drains does not protect as the run has it."""
    cautions = (
        caution
        for index, element in enumerate(run.network.elements)
        if element.device.stores
        for caution in element.device.cautions(run.record(index))
    )
    return next(cautions, None)
