"""The quickest laws by which a valve can shut under a ceiling, or open over a floor."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely

from ..base import CaseError, Floats, Measure, Message, ShownInNotebooks, suggest
from ..base.progress import Progress, as_part_of, silent
from ..base.units import rounded
from ..case.draft import Draft
from ..case.model import Case
from ..case.validation import validate
from ..curves.schedule import Schedule
from ..schema.schedule import FULL
from ..solving import Plan, solve, steady_state
from ..solving.duration import least_duration
from ..verdict.result import Result
from .inverse_construction import SeriesLine, flows_between
from .valve_manoeuvres import require_timed, valves

Rows = list[list[float]]
"""Rows of time (s) and opening."""

TASK = "Stroking"
_EFFORT = 0.25  # of a trial's grid
_LONGEST = 3000  # travel times of the line, within which a law must be found
_TOLERANCE = 0.002  # of a law's time
_SHAPES = list(itertools.product((0.08, 0.2, 0.35, 0.6, 0.85), (0.12, 0.26, 0.45, 0.7, 0.9)))
_ROUNDS = 5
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
    limit: float
    closes: bool
    laws: dict[str, ValveLaw]
    """The laws `stroked` (if the line allows it), `two_stage` and `linear`, in that order."""
    warnings: list[Message]
    """What the search could not find, or did not finish."""

    @property
    def best(self) -> ValveLaw:
        return next(iter(self.laws.values()))

    def to_dict(self) -> dict[str, object]:
        result = self.best.result
        return {
            "device": self.device,
            **self.best.to_dict(),
            "warnings": [*map(result.case.wording.say, self.warnings), *result.warnings],
            "leaves_at_rest": "stroked" in self.laws,
            "time_saved": self.laws["linear"].time - self.best.time,
            **{name: self.laws[name].to_dict() for name in ("two_stage", "linear")},
        }


def find_stroking(
    case: Case, name: str, limit: float, closes: bool = True, progress: Progress = silent
) -> Stroking:
    """Find a valve's quickest laws. `limit` is a head (m), which holds along the whole line."""
    search = _Search(case, name, limit, closes, as_part_of(progress, TASK, lambda: 0.5))
    linear = search.least_time(search.linear)
    time, shape, has_converged = search.best_stages(linear)
    stroked = search.stroked() if search.series_line else None
    staged = search.confirmed(lambda slower: search.staged(shape, slower * time))
    if not (even := search.confirmed(lambda slower: search.linear(slower * linear))):
        raise search.refusal()
    laws = ({"stroked": stroked} if stroked else {}) | {"two_stage": staged or even, "linear": even}
    shortfalls = {
        Message("stroking.no_stroked_law"): search.series_line and not stroked,
        Message("stroking.no_two_stage_law"): not staged,
        Message("stroking.not_converged"): staged and not has_converged,
    }
    warnings = [message for message, applies in shortfalls.items() if applies]
    return Stroking(name, limit, closes, laws, warnings)


class _Discharge(NamedTuple):
    """What a valve of unit capacity passes under some heads, and the heads that some flows need."""

    flow: Callable[[Floats], Floats]
    head: Callable[[Floats], Floats]


class _Search:
    """The trial runs of one valve, which moves from the opening `first` to the opening `last`."""

    def __init__(self, case: Case, name: str, limit: float, closes: bool, report: Progress) -> None:
        known = {valve.name: valve for valve in valves(case)}
        if name not in known:
            raise CaseError(Message("stroking.no_valve", device=name, remedy=suggest(name, known)))
        self.case, self.limit, self.progress = case, limit, report
        self.valve, self.index = known[name], case.devices.index(known[name])
        require_timed(case, self.index)
        self.sign = 1 if closes else -1  # under a ceiling, or over a floor

        opening = self.valve.schedules["opening"]
        widest = float(opening.values.max()) or 1.0
        if closes:
            self.first, self.last = opening.first or widest, 0.0
        else:
            self.first, self.last = opening.first * (opening.first < widest), widest
        self.start_time = opening.moving_rows[0][0] if opening.moving_rows else 0.0

        self.start = steady_state(validate(self._draft(self.first)))
        self.end = steady_state(validate(self._draft(self.last)))
        worst = float((np.max if closes else np.min)([self.start.heads, self.end.heads]))
        if self.sign * (worst - limit) > 0:
            head = Measure.head(worst, 5)
            raise CaseError(Message("stroking.ceiling" if closes else "stroking.floor", head=head))
        self.series_line = SeriesLine.of(self.start, self.index) if self._discharge else None

    def _draft(self, opening: object) -> Draft:
        draft = self.case.draft.set(("device", self.index, "opening"), opening)
        return draft.set(("run", "disturbance"), None)

    def _excess(self, result: Result) -> float:
        """How far (m) a run passes the limit. One that stops early counts as far past it."""
        if result.stopped:
            return 1e9
        found = result.extremes
        return self.sign * ((found.max_head if self.sign > 0 else found.min_head).head - self.limit)

    def _holds(self, rows: Rows) -> bool:
        return self._trial(rows) <= 0

    def _trial(self, rows: Rows) -> float:
        """How far a law passes the limit, by a coarse MOC."""
        case = validate(self._draft(rows).set(("run", "cavitation"), False))
        steady = solve(case, Plan.steady())
        run = case.run.model_copy(update={"duration": least_duration(steady.steady)})
        timed = steady.judged_as(replace(case, run=run))
        return self._excess(solve(timed.case, Plan.trial(timed, _EFFORT), self.progress))

    def linear(self, time: float) -> Rows:
        return self._written((0, time), (self.first, self.last))

    def staged(self, shape: tuple[float, float], time: float) -> Rows:
        """`shape` is the share of the time and of the stroke at which the rate changes."""
        turn = self.first + shape[1] * (self.last - self.first)
        return self._written((0, time * shape[0], time), (self.first, turn, self.last))

    def _written(self, times: Iterable[float], openings: Iterable[float]) -> Rows:
        rows = zip(map(float, times), map(float, openings), strict=True)
        return [[round(self.start_time + rounded(t, 5), 9), round(value, 5)] for t, value in rows]

    def least_time(self, law: Callable[[float], Rows], enough: float | None = None) -> float:
        """The least time (s) in which a law keeps to the limit. `enough` is known to do so."""
        crossing = self.start.network.crossing_time
        low, high = (enough / 2, enough) if enough else (0.0, crossing)
        while enough and low > crossing / 100 and self._holds(law(low)):
            low, high = low / 2, low
        while not (enough or self._holds(law(high))):
            if high > _LONGEST * crossing:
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
        for _ in range(_ROUNDS):

            def excess(shape: Sequence[float], time: float = time) -> float:
                return self._trial(self.staged((shape[0], shape[1]), 0.98 * time))

            first = np.array(min(shapes, key=excess))
            simplex = first + np.array([(0, 0), (0.04, 0), (0, 0.04)])
            options, bounds = {"maxfev": 30, "initial_simplex": simplex}, [(0.02, 0.99)] * 2
            found = minimize(excess, first, method="Nelder-Mead", bounds=bounds, options=options)
            if found.fun > 0:
                return time, best, True
            shapes = [best := (float(found.x[0]), float(found.x[1]))]
            time = self.least_time(partial(self.staged, best), 0.98 * time)
        return time, best, False

    def stroked(self) -> ValveLaw | None:
        """The law that holds the valve's head at the limit, and leaves the line at rest.

        Unlike sections and friction add a little to that head, so it is found by trial.
        """
        from scipy.optimize import brentq

        node = self.start.network.elements[self.index].node
        farthest = self.sign * max(self.sign * s.heads[node] for s in (self.start, self.end))
        rise = self.limit - farthest

        def excess(share: float) -> float:
            heads = self._backwards(farthest + share * rise)[2]
            return float((self.sign * (heads - self.limit)).max())

        if excess(1e-3) >= 0:
            return None
        most = next((share for share in (1.01, 2, 10, 100) if excess(share) > 0), None)
        share = float(brentq(excess, 1e-3, most, xtol=1e-5)) if most else 100.0  # type: ignore
        return self.confirmed(lambda slower: self._simplified(farthest + share * rise / slower))

    def _backwards(self, held: float) -> tuple[Floats, Floats, Floats]:
        assert self.series_line
        assert self._discharge
        flows = flows_between(*(float(s.outflows[self.index]) for s in (self.start, self.end)))
        heads = np.full(len(flows), held)
        if self.sign < 0:  # wide open, it can hold the head no lower than this
            heads = np.maximum(heads, self._discharge.head(flows / self._capacities[1][-1]))
        return self.series_line.at_the_valve(flows, heads)

    @cached_property
    def _discharge(self) -> _Discharge | None:
        """None unless the opening only scales a flow that rises with the head."""
        site = self.case.site_of(self.valve)
        if law := self.valve.orifice_law:
            level = law.outlet_level(site)
            return _Discharge(lambda h: np.sqrt((h - level).clip(1e-9)), lambda q: level + q**2)
        if self.valve.generating or len(self.valve.curves) != 1:
            return None
        wide_open = self.valve.model_copy(update={"opening": FULL}).characteristic(site)
        knots = wide_open.knots(0.01)
        points = wide_open.at(0.0)(np.union1d(knots, [*np.linspace(0, 1), knots[-1] + 1e4]))
        flows, heads = points[points[:, 0] > 0].T
        if len(flows) < 2 or (np.diff(flows) <= 0).any() or (np.diff(heads) <= 0).any():
            return None
        return _Discharge(
            lambda h: np.interp(h, heads, flows), lambda q: np.interp(q, flows, heads)
        )

    @cached_property
    def _capacities(self) -> tuple[Floats, Floats]:
        """Openings, and the valve's capacity at each."""
        widest = max(self.first, self.last)
        swept = self.valve.model_copy(update={"opening": Schedule(((0, 0), (widest, widest)))})
        openings = np.linspace(0, widest, 2001)
        if not swept.orifice_law:
            return openings, openings
        flows = swept.orifice_law.unit_flow(openings, self.case.site_of(self.valve))
        return openings, np.maximum.accumulate(flows)

    def _simplified(self, held: float) -> Rows:
        """The openings that hold a head at the valve, thinned to as few rows as follow them."""
        assert self._discharge
        times, flows, heads = self._backwards(held)
        needed = flows.clip(min=0) / self._discharge.flow(heads)
        openings, capacities = self._capacities
        kept = np.append(np.diff(capacities) > 0, True)
        law = np.interp(needed, capacities[kept], openings[kept])
        law[0], span = self.first, abs(self.last - self.first)
        end = min(int(np.flatnonzero(np.abs(law - law[-1]) > 1e-5 * span)[-1]) + 1, len(law) - 1)
        law[end] = self.last
        line = shapely.linestrings(times[: end + 1] / times[end], law[: end + 1] / span)
        shares, values = shapely.get_coordinates(shapely.simplify(line, 4e-5)).T
        return self._written(shares * times[end], values * span)

    def confirmed(self, law: Callable[[float], Rows]) -> ValveLaw | None:
        """The law, slowed by as little as both engines ask."""
        for slowing in _SLOWINGS:
            rows = law(1 + slowing)
            draft = self._draft(rows)
            needed = rows[-1][0] + 8 * self.start.network.crossing_time
            if needed > (self.case.run.duration or math.inf):
                draft = draft.set(("run", "duration"), None)
            case = validate(draft)
            result = solve(case, Plan(look_ahead="to_choose_duration"), self.progress)
            if self._excess(result) <= 0:
                return ValveLaw(rows, draft, solve(case, Plan.full(earlier=result), self.progress))
        return None

    def refusal(self) -> CaseError:
        closes, head = self.sign > 0, Measure.head(self.limit, 5)
        return CaseError(Message("stroking.too_high" if closes else "stroking.too_low", head=head))
