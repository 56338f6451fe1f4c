"""The quickest laws by which a valve can shut or open, within a limit and its actuator's rate."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..base import CaseError, Message, ShownInNotebooks, suggest, units
from ..base.progress import Progress, as_part_of, silent
from ..base.units import rounded
from ..case.draft import Draft
from ..case.model import Case
from ..case.scenarios import design_names, in_scenario
from ..case.validation import validate
from ..schema.fields import Quantity
from ..schema.scenario import BASE
from ..solving import Plan, solve, steady_state
from ..solving.duration import least_duration
from ..steady import SteadyState
from ..verdict.result import Result
from .stroke_limits import HeadLimit, OwnLimits, has_upper_limit
from .stroked_law import StrokedLaw
from .valve_manoeuvres import require_timed, valves

Rows = list[list[float]]
"""Rows of time (s) and opening."""

TASK = "Stroking"
STROKE_TIME = Quantity(units.TIME, "positive")
_EFFORT = 0.25  # of a trial's grid
_LONGEST = 3000  # travel times of the line, within which a law must be found
_TOLERANCE = 0.002  # of a law's time
_SHAPES = list(itertools.product((0.08, 0.2, 0.35, 0.6, 0.85), (0.12, 0.26, 0.45, 0.7, 0.9)))
_ROUNDS = 5
_AT_REST = 0.05  # of its surge: the swing that a law held back by its actuator may leave
_SLOWINGS = 0, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 3


class ValveLaw(NamedTuple):
    rows: Rows
    draft: Draft
    result: Result
    """The case with this law, solved by both engines."""

    @property
    def time(self) -> float:
        return self.rows[-1][0] - self.rows[0][0]

    @property
    def quickest_stroke(self) -> float:
        """The time (s) that a full stroke would take at the law's greatest rate."""
        spans, travels = np.abs(np.diff(self.rows, axis=0)).T
        return float((spans[travels > 0] / travels[travels > 0]).min())

    @property
    def leftover(self) -> float:
        """Half the widest swing of a head, once the valve has stopped."""
        run = self.result.runs[-1]
        after = run.heads[:, run.times >= min(self.rows[-1][0], run.times[-1])]
        return float(np.ptp(after, axis=1).max() / 2)

    def to_dict(self) -> dict[str, object]:
        check = self.result.agreement
        return {
            "schedule": self.rows,
            "closing_time": self.time,
            "quickest_stroke": self.quickest_stroke,
            "max_head": self.result.extremes.max_head.head,
            "min_head": self.result.extremes.min_head.head,
            "leftover": self.leftover,
            "cross_check": check and check.to_dict(),
            **self.result.answer(),
            "warnings": self.result.warnings,
        }


@dataclass(frozen=True, eq=False)
class Stroking(ShownInNotebooks):
    device: str
    limit: float | None
    """The head (m) that is held, or None for the case's own limits."""
    closes: bool
    laws: dict[str, ValveLaw]
    """The laws `stroked` (if the line allows it), `two_stage` and `linear`, the best first.

    That is the stroked law, unless the actuator holds it back until two stages are quicker.
    """
    warnings: list[Message]
    """What the search could not find, or did not finish."""
    least_stroke_time: float | None = None
    scenarios: tuple[str, ...] = (BASE,)
    """The scenarios in which the laws keep to the limit."""

    @property
    def best(self) -> ValveLaw:
        return next(iter(self.laws.values()))

    @property
    def leaves_at_rest(self) -> bool:
        return self.best is self.laws.get("stroked")

    def to_dict(self) -> dict[str, object]:
        result = self.best.result
        return {
            "device": self.device,
            **self.best.to_dict(),
            "warnings": [*map(result.case.wording.say, self.warnings), *result.warnings],
            "least_stroke_time": self.least_stroke_time,
            "scenarios": list(self.scenarios),
            "leaves_at_rest": self.leaves_at_rest,
            "time_saved": self.laws["linear"].time - self.best.time,
            **{name: law.to_dict() for name, law in self.laws.items()},
        }


def find_stroking(
    case: Case,
    name: str,
    limit: float | None = None,
    closes: bool | None = None,
    progress: Progress = silent,
    least_stroke_time: float | None = None,
) -> Stroking:
    """Find a valve's quickest laws, of which no part is quicker than a stroke in the least time.

    `limit` is a head (m), which holds along the whole line. Without it, the case's own limits hold
    in every design scenario that moves the valve as the base does. Unless `closes` says otherwise
    the valve shuts, or without a head, it opens if its schedule does.
    """
    report = as_part_of(progress, TASK, lambda: 0.5)
    search = _Search(case, name, limit, closes, least_stroke_time or 0.0, report)
    linear = search.least_linear_time()
    time, shape, has_converged = search.best_stages(linear)
    if not (even := search.confirmed(lambda slower: search.linear(slower * linear))):
        raise search.refusal()
    staged = even
    if linear > search.quickest:
        staged = search.confirmed(lambda slower: search.staged(shape, slower * time))
    stroked = search.stroked(even) if search.stroked_law.line else None
    laws = ({"stroked": stroked} if stroked else {}) | {"two_stage": staged or even, "linear": even}
    if stroked and search.is_held_back and laws["two_stage"].time < stroked.time:
        laws = {"two_stage": laws["two_stage"]} | laws
    shortfalls = {
        Message("stroking.no_stroked_law"): search.stroked_law.line and not stroked,
        Message("stroking.no_two_stage_law"): not staged,
        Message("stroking.not_converged"): staged and not has_converged,
        Message("stroking.ranges_not_held"): limit is None and case.uncertainty,
    }
    warnings = [message for message, applies in shortfalls.items() if applies]
    closes = search.last < search.first
    return Stroking(name, limit, closes, laws, warnings, least_stroke_time, search.scenarios)


class _Search:
    """The trial runs of one valve, which moves from the opening `first` to the opening `last`."""

    def __init__(
        self,
        case: Case,
        name: str,
        head: float | None,
        closes: bool | None,
        stroke_time: float,
        report: Progress,
    ) -> None:
        known = {valve.name: valve for valve in valves(case)}
        if name not in known:
            raise CaseError(Message("stroking.no_valve", device=name, remedy=suggest(name, known)))
        self.case, self.stroke_time, self.progress = case, stroke_time, report
        self.name, self.index = name, case.devices.index(known[name])
        require_timed(case, self.index)

        opening = known[name].schedules["opening"]
        if closes is None:
            closes = head is not None or opening.values[-1] <= opening.first
        widest = float(opening.values.max()) or 1.0
        if closes:
            self.first, self.last = opening.first or widest, 0.0
        else:
            self.first, self.last = opening.first * (opening.first < widest), widest
        self.start_time = opening.moving_rows[0][0] if opening.moving_rows else 0.0
        self.quickest = stroke_time * abs(self.last - self.first)
        """The time (s) in which the actuator can make the whole movement."""

        self.start = steady_state(validate(self._draft(self.first)))
        end = steady_state(validate(self._draft(self.last)))
        self.stroked_law = StrokedLaw(self.start, end, self.index, (self.first, self.last))
        self.is_held_back = False
        """Whether the actuator is too slow for the stroked law that the limit alone would allow."""
        self.scenarios, self._steering = (BASE,), [BASE]
        self._states: dict[str, SteadyState] = {BASE: self.start}
        self._excesses: dict[tuple[str, str], float] = {}
        self._last_failure: tuple[str, Result] | None = None
        if head is not None:
            self.limit = HeadLimit(head, 1 if closes else -1)
            self.limit.require_room(self.start, end)
            return
        if closes and not has_upper_limit(case):
            raise CaseError(Message("stroking.no_limit"))
        self.limit = OwnLimits()
        rows = self.linear(self.start.network.crossing_time)
        self.limit.require_room(self._coarse_run(rows, BASE), self.start, end)
        self.scenarios = self._scenarios_that_follow(rows)

    def _draft(self, opening: object) -> Draft:
        draft = self.case.draft.set(("device", self.index, "opening"), opening)
        return draft.set(("run", "disturbance"), None)

    def _scenarios_that_follow(self, rows: Rows) -> tuple[str, ...]:
        """The design scenarios to which a law in the base would apply."""
        whole = validate(self._draft(rows))
        law = whole.devices[self.index].schedules["opening"]

        def follows(scenario: str) -> bool:
            moved = valves(in_scenario(whole, scenario))
            return any(own.name == self.name and own.schedules["opening"] == law for own in moved)

        return tuple(filter(follows, design_names(whole)))

    def _coarse_run(self, rows: Rows, scenario: str) -> Result:
        """A law does not change the steady state, so each run starts from that of the first."""
        whole = validate(self._draft(rows).set(("run", "cavitation"), False))
        case, near = in_scenario(whole, scenario), self._states.get(scenario)
        steady = solve(case, replace(Plan.steady(near), keeps_friction=bool(near)))
        self._states.setdefault(scenario, steady.steady)
        run = case.run.model_copy(update={"duration": least_duration(steady.steady)})
        timed = steady.judged_as(replace(case, run=run))
        return solve(timed.case, Plan.trial(timed, _EFFORT), self.progress)

    def _excess(self, result: Result, scenario: str) -> float:
        if (excess := self.limit.excess(result)) > 0:
            self._last_failure = scenario, result
        return excess

    def _trial(self, rows: Rows, scenarios: Sequence[str] = ()) -> float:
        """How far (m) a law passes the limit, by a coarse MOC of the scenarios that steer."""
        keys = [(repr(rows), name) for name in scenarios or self._steering]
        for key in (key for key in keys if key not in self._excesses):
            self._excesses[key] = self._excess(self._coarse_run(rows, key[1]), key[1])
        return max(self._excesses[key] for key in keys)

    def _holds(self, rows: Rows) -> bool:
        return self._trial(rows) <= 0

    def linear(self, time: float) -> Rows:
        return self._written((0, time), (self.first, self.last))

    def staged(self, shape: tuple[float, float], time: float) -> Rows:
        """`shape` is the share of the time and of the stroke at which the rate changes.

        The time that is shared so is what the actuator does not need for the travel itself.
        """
        turn = self.first + shape[1] * (self.last - self.first)
        time = max(time, self.quickest)
        turning_time = (time - self.quickest) * shape[0] + self.quickest * shape[1]
        return self._written((0, turning_time, time), (self.first, turn, self.last))

    def _written(self, times: Iterable[float], openings: Iterable[float]) -> Rows:
        """Rounded rows. A step that is too quick for the actuator puts off all that follow."""
        pairs = zip(map(float, times), map(float, openings), strict=True)
        rows = [[rounded(time, 5), round(opening, 5)] for time, opening in pairs]
        if self.stroke_time:
            spans, travels = np.abs(np.diff(rows, axis=0)).T
            ticks = np.ceil(1e4 * np.maximum(spans, self.stroke_time * travels) - 1e-6)
            for row, time in zip(rows[1:], np.cumsum(ticks) / 1e4, strict=True):
                row[0] = float(time)
        return [[round(self.start_time + time, 9), opening] for time, opening in rows]

    def least_linear_time(self) -> float:
        """Any scenario that this law does not yet satisfy steers the search from then on."""
        while True:
            is_free = self.quickest and self._holds(self.linear(self.quickest))
            time = self.quickest if is_free else self.least_time(self.linear)
            worst = max(self.scenarios, key=lambda name: self._trial(self.linear(time), [name]))
            if self._trial(self.linear(time), [worst]) <= 0:
                return time
            self._steering.append(worst)

    def least_time(self, law: Callable[[float], Rows], enough: float | None = None) -> float:
        """The least time (s) in which a law keeps to the limit. `enough` is known to do so."""
        crossing = self.start.network.crossing_time
        low, high = (enough / 2, enough) if enough else (0.0, crossing)
        while enough and low > crossing / 100 and self._holds(law(low)):
            low, high = low / 2, low
        while not (enough or self._holds(law(high))):
            if high > max(_LONGEST * crossing, 2 * self.quickest):
                raise self.refusal()
            low, high = high, 2 * high
        while high - low > _TOLERANCE * max(high, crossing):
            middle = (low + high) / 2
            low, high = (low, middle) if self._holds(law(middle)) else (middle, high)
        return high

    def best_stages(self, linear: float) -> tuple[float, tuple[float, float], bool]:
        """The time and the shape of the quickest two-stage law, and whether the search converged.

        Each round finds the shape with the least peak in 98 % of the best time, and then times it.
        """
        from scipy.optimize import minimize

        trip = min(2 * self.start.network.crossing_time / linear, 0.5)
        time, best = linear, (0.5, 0.5)
        shapes = [*_SHAPES, (trip, trip), (trip, 1.2 * trip), (trip / 4, trip / 2)]
        bounds = [(0.0 if self.stroke_time else 0.02, 0.99), (0.02, 0.99)]
        shapes += [(0.0, share) for share in (0.45, 0.7, 0.85)] if self.stroke_time else []
        for _ in range(_ROUNDS):
            if 0.98 * time <= self.quickest:
                return time, best, True

            def excess(shape: Sequence[float], time: float = time) -> float:
                return self._trial(self.staged((shape[0], shape[1]), 0.98 * time))

            first = np.array(min(shapes, key=excess))
            simplex = first + np.array([(0, 0), (0.04, 0), (0, 0.04)])
            options = {"maxfev": 30, "initial_simplex": simplex}
            found = minimize(excess, first, method="Nelder-Mead", bounds=bounds, options=options)
            if found.fun > 0:
                return time, best, True
            shapes = [best := (float(found.x[0]), float(found.x[1]))]
            time = self.least_time(partial(self.staged, best), 0.98 * time)
        return time, best, False

    def stroked(self, even: ValveLaw) -> ValveLaw | None:
        """The law that holds the valve's head, and leaves the line at rest."""
        stroked = self.stroked_law

        def rows(rise: float) -> Rows:
            return self._written(*stroked.openings(stroked.farthest + rise, self.stroke_time))

        by_head = isinstance(self.limit, HeadLimit)
        rise = self._rise_to(self.limit) if isinstance(self.limit, HeadLimit) else None
        if not by_head or (rise and self._is_too_quick(rise)):
            rise = self._greatest_rise(rows, even.time)
        if not (rise and (law := self.confirmed(lambda slower: rows(rise / slower)))):
            return None
        self.is_held_back = self._is_too_quick(rise)
        is_spoilt = self.is_held_back and law.leftover > _AT_REST * law.result.leading.surge
        return None if is_spoilt else law

    def _is_too_quick(self, rise: float) -> bool:
        """Whether the actuator cannot follow the law that holds a rise (m) from the first."""
        if not self.stroke_time:
            return False
        times, openings = self.stroked_law.openings(self.stroked_law.farthest + rise)
        return bool((self.stroke_time * np.abs(np.diff(openings)) > np.diff(times)).any())

    def _rise_to(self, limit: HeadLimit) -> float | None:
        """The rise (m) to hold: a little short of the limit, for friction and unlike sections."""
        from scipy.optimize import brentq

        farthest = self.stroked_law.farthest
        rise = limit.head - farthest

        def excess(share: float) -> float:
            heads = self.stroked_law.heads(farthest + share * rise)
            return float((limit.sign * (heads - limit.head)).max())

        if excess(1e-3) >= 0:
            return None
        most = next((share for share in (1.01, 2, 10, 100) if excess(share) > 0), None)
        return rise * (float(brentq(excess, 1e-3, most, xtol=1e-5)) if most else 100.0)  # type: ignore

    def _greatest_rise(self, rows: Callable[[float], Rows], linear: float) -> float | None:
        """The rise (m) at the valve that brings some point of the line to its own limit."""

        def law(time: float) -> Rows:
            return rows(self.stroked_law.rise_for(time))

        enough = next((n * linear for n in (1, 2, 4, 8) if self._holds(law(n * linear))), None)
        return enough and self.stroked_law.rise_for(self.least_time(law, enough))

    def confirmed(self, law: Callable[[float], Rows]) -> ValveLaw | None:
        """The law, slowed by as little as both engines ask in any scenario."""
        order = list(self.scenarios)
        for slowing in _SLOWINGS:
            rows = law(1 + slowing)
            draft = self._draft(rows)
            needed = rows[-1][0] + 8 * self.start.network.crossing_time
            if needed > (self.case.run.duration or math.inf):
                draft = draft.set(("run", "duration"), None)
            whole, results = validate(draft), {}
            for name in order:
                if not (result := self._kept(in_scenario(whole, name), name)):
                    order = [name, *(other for other in order if other != name)]
                    break
                results[name] = result
            else:
                return ValveLaw(rows, draft, results[BASE])
        return None

    def _kept(self, case: Case, scenario: str) -> Result | None:
        """The full result, if it keeps to the limit. Own limits must outlast a short run."""
        if isinstance(self.limit, OwnLimits) and case.run.duration:
            open_ended = validate(case.draft.set(("run", "duration"), None))
            if self._excess(solve(open_ended, Plan.moc(), self.progress), scenario) > 0:
                return None
        result = solve(case, Plan(look_ahead="to_choose_duration"), self.progress)
        if self._excess(result, scenario) > 0:
            return None
        return solve(case, Plan.full(earlier=result), self.progress)

    def refusal(self) -> CaseError:
        assert self._last_failure
        scenario, result = self._last_failure
        cause = self.limit.refusal(result)
        if scenario == BASE:
            return CaseError(cause)
        return CaseError(Message("scenario_table.within", name=scenario, cause=cause))
