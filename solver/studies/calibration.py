"""The wave speed and the friction with which a run comes nearest to the measured traces."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ..base import CaseError, Floats, Message, ShownInNotebooks
from ..base.parallel import in_parallel
from ..base.progress import Progress, as_part_of, silent
from ..base.units import rounded
from ..case.file import edit
from ..case.model import Case
from ..case.scenarios import scaled
from ..network.history import History
from ..schema.presentation import Trace
from ..schema.scenario import EVERY
from ..solving import Plan, solve

TASK = "Fitting"
WAVE_FACTORS, FRICTION_FACTORS = (0.5, 1.5), (0.25, 4.0)
_SCANNED = 56  # wave speeds
_MOST_RUNS = 90  # of the simplex method
_POWERS = {"friction_factor": 1, "roughness": 4, "hazen_williams": -1 / 1.852}
"""Each key is multiplied by this power of the factor on the friction loss."""


class Gap(NamedTuple):
    """The computed head less the measured head (m), over the time that both cover."""

    rms: float
    peak: float


@dataclass(frozen=True, eq=False)
class Calibration(ShownInNotebooks):
    case: Case
    """The case with the fitted values."""
    wave_factor: float
    friction_factor: float
    """The factor on the friction loss. It is approximate for a pipe given by its roughness."""
    before: Gap
    after: Gap
    warnings: list[Message]

    def to_dict(self) -> dict[str, object]:
        """What `bergeron fit --json` prints."""
        return {
            "wave_speed_scale": self.wave_factor,
            "friction_scale": self.friction_factor,
            "wave_speeds": {pipe.name: pipe.wave_speed for pipe in self.case.written_pipes},
            "before": self.before._asdict(),
            "after": self.after._asdict(),
            "warnings": [*map(self.case.wording.say, self.warnings)],
        }


def trace_points(trace: Trace) -> Floats:
    """A trace as rows of time in the run (s) and head (m)."""
    return np.array(trace.history) + np.array((trace.shift, 0))


def gap(trace: Trace, run: History) -> Gap | None:
    times, heads = trace_points(trace).T
    during = (times >= 0) & (times <= run.times[-1])
    if not during.any() or trace.at not in run.nodes:
        return None
    times, heads, computed = times[during], heads[during], run.head(trace.at)
    sampled = np.interp(times, run.times, computed)
    is_covered = (times[0] <= run.times) & (run.times <= times[-1])
    highest = computed[is_covered].max(initial=sampled.max())
    return Gap(float(np.sqrt(np.mean((sampled - heads) ** 2))), float(highest - heads.max()))


def calibrate(case: Case, progress: Progress = silent) -> Calibration:
    """Fit one factor for all wave speeds, and one for all friction.

    The gap has a dip for each number of periods that the run slips by, so the wave speed is first
    scanned, and the simplex method sets out from the best.
    """
    from scipy.optimize import minimize

    ends = [float(trace_points(trace)[-1, 0]) for trace in case.presentation.traces]
    if max(ends, default=0) <= 0:
        raise CaseError(Message("fit.no_measurement"))
    timed = edit(case, "run.duration", min(max(ends), case.run.duration or math.inf))
    before, tries = _gap_of(timed, 1, 1, progress), 0

    def misfit(logs: Floats, progress: Progress) -> float:
        try:
            return _gap_of(timed, math.exp(logs[0]), math.exp(logs[1]), progress).rms
        except CaseError:
            return math.inf

    def counted(logs: Floats) -> float:
        nonlocal tries
        tries += 1
        return misfit(logs, as_part_of(progress, TASK, lambda: min(0.3 + tries / _MOST_RUNS, 0.99)))

    bounds = np.log((WAVE_FACTORS, FRICTION_FACTORS))
    starts = [np.array((log, 0.0)) for log in (0, *np.linspace(*bounds[0], num=_SCANNED))]
    jobs = [partial(misfit, start) for start in starts]
    best = starts[np.argmin(in_parallel(jobs, progress, TASK, lambda n: 0.3 * n / len(jobs)))]
    simplex = best + np.array(((0, 0), (-0.008 if best[0] > 0 else 0.008, 0), (0, 0.3)))
    options = {"initial_simplex": simplex, "maxfev": _MOST_RUNS, "xatol": 2e-4, "fatol": math.inf}
    found = minimize(counted, best, method="Nelder-Mead", bounds=bounds, options=options)
    wave, friction = (rounded(factor, 4) for factor in np.exp(found.x).tolist())
    after = _gap_of(timed, wave, friction, progress)
    if after.rms >= before.rms:
        wave, friction, after = 1.0, 1.0, before
    warnings = [] if found.success else [Message("fit.not_converged", count=tries)]
    warnings += _warnings(timed, wave, friction)
    return Calibration(_with_factors(case, wave, friction), wave, friction, before, after, warnings)


def _with_factors(case: Case, wave: float, friction: float) -> Case:
    factors = {"wave_speed": wave} | {key: friction**power for key, power in _POWERS.items()}
    return scaled(case, {f"{EVERY}.{key}": by for key, by in factors.items() if by != 1})


def _gap_of(case: Case, wave: float, friction: float, progress: Progress) -> Gap:
    """The gap between the MOC and all of a case's traces together."""
    run = solve(_with_factors(case, wave, friction), Plan.moc(), progress).leading
    if run.stopped:
        raise CaseError(run.stopped)
    if not (gaps := [each for trace in case.presentation.traces if (each := gap(trace, run))]):
        raise CaseError(Message("fit.trace_outside_run"))
    rms = math.sqrt(sum(each.rms**2 for each in gaps) / len(gaps))
    return Gap(rms, max((each.peak for each in gaps), key=abs))


def _warnings(case: Case, wave: float, friction: float) -> Iterator[Message]:
    if not 1.01 * WAVE_FACTORS[0] < wave < 0.99 * WAVE_FACTORS[1]:
        yield Message("fit.wave_speed_at_bound")
    if not 1.01 * FRICTION_FACTORS[0] < friction < 0.99 * FRICTION_FACTORS[1]:
        yield Message("fit.friction_at_bound")
    if solve(case, Plan.moc()).cavities:
        yield Message("fit.separates")
    if friction > 1.5 and case.run.friction != "unsteady":
        yield Message("fit.much_friction")
