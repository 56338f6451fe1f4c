"""What a valve's law must keep to: one head along the whole line, or the case's own limits."""

import math
from dataclasses import dataclass

import numpy as np

from ..base import CaseError, Measure, Message
from ..case.allowed_pressures import highest_allowed
from ..case.model import Case
from ..criteria import CRITERIA
from ..criteria.criterion import Assessment
from ..criteria.device_limit import DeviceCriterion
from ..criteria.pressure_limit import PressureLimit
from ..criteria.reserve import reserve_use
from ..results.envelope import steady_envelopes
from ..steady import SteadyState
from ..verdict.result import Result

_FAR = 1e9  # m: how far past its limit a run counts that stops early
_BARELY = 1e-6  # m: the least excess of a criterion that is not met


@dataclass(frozen=True)
class HeadLimit:
    """A ceiling (`sign` 1) or a floor (-1), in m above the datum."""

    head: float
    sign: int

    def excess(self, result: Result) -> float:
        """How far (m) a run passes the limit."""
        if result.stopped:
            return _FAR
        found = result.extremes
        return self.sign * ((found.max_head if self.sign > 0 else found.min_head).head - self.head)

    def require_room(self, *states: SteadyState) -> None:
        worst = self.sign * float(np.max([self.sign * state.heads for state in states]))
        if self.sign * (worst - self.head) > 0:
            head = Measure.head(worst, 5)
            raise CaseError(
                Message("stroking.ceiling" if self.sign > 0 else "stroking.floor", head=head)
            )

    def refusal(self, result: Result) -> Message:
        head = Measure.head(self.head, 5)
        return Message("stroking.too_high" if self.sign > 0 else "stroking.too_low", head=head)


class OwnLimits:
    """The criteria on each pipe's pressure, with the reserve, and those on single devices."""

    def excess(self, result: Result) -> float:
        if result.stopped:
            return _FAR
        return max((excess for excess, _ in _assessed(result)), default=-math.inf)

    def require_room(self, trial: Result, *states: SteadyState) -> None:
        """Refuse a line that passes a limit at rest. Any `trial` of it tells its limits."""
        for state in states:
            resting = steady_envelopes(trial.case, state)
            for _, assessment in _assessed(trial):
                for bound in assessment.bounds:
                    for index, pipe in enumerate(resting):
                        if bound._replace(heads=bound.heads[index:]).excess([pipe]) <= trial.tie:
                            continue
                        is_high = bound.side == "max"
                        reached = pipe.max_pressure_head if is_high else pipe.min_pressure_head
                        message = Message(
                            "stroking.beyond_at_rest",
                            pipe=trial.case.pipes[index].whole,
                            reached=Measure.pressure(reached),
                            limit=Measure.pressure(bound.heads[index] or 0.0),
                        )
                        raise CaseError(message)

    def refusal(self, result: Result) -> Message:
        if result.stopped:
            return result.stopped
        _, worst = max(_assessed(result), key=lambda pair: pair[0])
        use = None if worst.findings else reserve_use(result, worst)
        return Message(
            "stroking.eats_reserve" if use else "stroking.beyond_limits",
            criterion=worst.title,
            place=use.spot if use else worst.spot,
        )


def has_upper_limit(case: Case) -> bool:
    return any(highest_allowed(case, pipe) for pipe in case.liquid_pipes)


def _assessed(result: Result) -> list[tuple[float, Assessment]]:
    """Each limit, after how far (m) the run passes it or its reserve."""
    held = (own for own in CRITERIA if isinstance(own, PressureLimit | DeviceCriterion))
    found = []
    for assessment in filter(None, (criterion.assess(result) for criterion in held)):
        excesses = [assessment.excess, _BARELY if assessment.status == "not_met" else -math.inf]
        if use := reserve_use(result, assessment):
            excesses.append(use.shortfall - result.tie)
        found.append((max(excesses), assessment))
    return found
