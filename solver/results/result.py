"""Solving a case, and what comes of it."""

import copy
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Literal

from ..base.errors import CaseError
from ..base.parallel import meanwhile
from ..base.progress import Progress, silent
from ..case.model import Case
from ..network.history import History
from ..steady import SteadyState, followed, nearest_state, operating_points
from .finding import Finding
from .findings import findings
from .horizon import first_duration, lasting
from .outlook import Outlook, needed_duration, outlook
from .runs import Runs
from .scouting import has_a_future, scout
from .verdict import Verdict, judge

if TYPE_CHECKING:
    from ..construction import Construction
    from ..moc import Simulation

_REFINEMENTS = 2, 4
_MOST_WORK = 3e9


@dataclass(frozen=True, eq=False)
class Result(Runs):
    """A solved case, in SI units. An engine that was not run is None, as is the cross-check."""

    foreseen: Outlook | None = field(default=None, repr=False)
    """What comes after its run, if that was found in choosing the duration."""

    @cached_property
    def findings(self) -> list[Finding]:
        """Gravest first."""
        return self.examine(silent)

    @cached_property
    def outlook(self) -> Outlook:
        return self.foreseen or outlook(self, silent)

    def examine(self, progress: Progress) -> list[Finding]:
        """The findings, which the first time may take a run past the case's duration."""
        if "findings" not in vars(self):
            vars(self)["outlook"] = ahead = self.foreseen or outlook(self, progress)
            later = self._in_order(ahead.findings)
            vars(self)["findings"] = sorted(self.first_findings + later, key=lambda f: f.rank)
        return self.findings

    @cached_property
    def first_findings(self) -> list[Finding]:
        """Those that take no further run."""
        return self._in_order(findings(self))

    def _in_order(self, found: Iterable[Finding]) -> list[Finding]:
        reworded = (f._replace(text=self.case.medium.reword(f.text)) for f in found)
        return sorted(reworded, key=lambda finding: finding.rank)

    @property
    def warnings(self) -> list[str]:
        return [finding.text for finding in self.findings]

    @cached_property
    def judgement(self) -> Verdict:
        return judge(self, self.findings, self.outlook.unchecked)

    @property
    def verdict(self) -> str:
        return self.judgement.word

    def shown_as(self, case: Case) -> "Result":
        """The same, with all that has been worked out, for a case of the same physics."""
        twin = copy.copy(self)
        vars(twin)["case"] = case
        return twin

    def judged_as(self, case: Case) -> "Result":
        """The same runs, for a case that only gives more to check, which they do not break."""
        twin = self.shown_as(case)
        vars(twin).pop("judgement", None)
        return twin

    def answer(self) -> dict[str, object]:
        """What every command's JSON says of it."""
        return {
            **self.judgement.to_dict(),
            "extremes": self.extremes.to_dict(),
            "findings": [finding.to_dict() for finding in self.findings],
        }

    def to_dict(self) -> dict[str, Any]:
        """What `bergeron run --json` prints."""
        medium = self.case.medium
        summary: dict[str, object] = {
            "title": self.case.title,
            "medium": {"name": medium.name, "head": medium.head.si, "flow": medium.flow.si},
            "duration": self.duration,
            "followed_until": self.outlook.until,
            **self.answer(),
            "steady": _state(self.steady),
            "operating_points": [{"flow": s.flow, **_state(s)} for s in self.operating_points],
        }
        summary["pipes"] = _pipes(self)
        summary["cavities"] = [{**c.spot._asdict(), "volume": c.volume} for c in self.cavities]
        if self.construction:
            stations = dict(zip(self.steady.pipes, self.construction.stations, strict=True))
            summary["construction"] = {**_run(self.construction), "friction_stations": stations}
        if self.moc:
            summary["moc"] = {**_run(self.moc), "reaches": int(self.moc.grid.delays.sum())}
        if check := self.cross_check:
            summary["cross_check"] = check.to_dict()
        return {**summary, "warnings": self.warnings}


def solve(case: Case, engine: Literal["construction", "moc"] | None = None) -> Result:
    """Solve a case with both engines, or with one. Raises `CaseError` if it has no solution."""
    if engine not in (None, "construction", "moc"):
        raise ValueError(f'engine must be "construction", "moc" or None, not {engine!r}')
    return run_engines(case, engine)


def run_engines(case: Case, engine: str | None = None, progress: Progress = silent) -> Result:
    result = at_rest(case)
    if engine == "construction":
        return to_the_end(with_construction(result, progress), progress)
    return with_moc(result, progress) if engine else with_both(result, progress)


def at_rest(case: Case, near: SteadyState | None = None, exactly: bool = False) -> Result:
    """The steady states alone. From that of a case `near` it they come sooner.

    Their friction is then that of its flows, unless they are wanted `exactly`.
    """
    with _in_its_words(case):
        only = near and followed(case, near, exactly)
        states = [only] if only else operating_points(case)
    if case.run.disturbance:
        states = [replace(state, disturbance=case.run.disturbance) for state in states]
    return Result(
        case, states, nearest_state(states, case.run.initial_flow), case.run.duration or 0
    )


def with_construction(
    result: Result,
    progress: Progress = silent,
    stations: Sequence[int] | None = None,
    effort: float = 1.0,
) -> Result:
    """Add the construction. Giving `stations` saves the search for them.

    A result that has no duration yet gets one that is long enough.
    """
    from ..construction import construct

    start, counts = result.steady, result.case.run.friction_stations or stations

    def run_for(duration: float, own: float) -> "Construction":
        return construct(start, duration, counts, progress, own)

    with _in_its_words(result.case):
        given = result.duration
        duration, built = (
            (given, run_for(given, effort)) if given else lasting(result, run_for, effort=effort)
        )
    return replace(result, duration=duration, construction=built)


def with_both(
    result: Result, progress: Progress = silent, stations: Sequence[int] | None = None
) -> Result:
    """Add the one and then the other. The MOC does not wait to learn if the duration will do."""
    from ..construction import check_size
    from ..moc import check_reaches, simulate

    start, run = result.steady, result.case.run
    duration = result.duration or first_duration(start)
    with _in_its_words(result.case):
        if run.reaches and run.duration:
            check_reaches(start.network, run.duration, run.reaches)
        check_size(start, duration)
    with meanwhile(partial(simulate, start, duration, run.reaches)) as marched:
        built = with_construction(result, progress, stations)
        first = marched(progress) if built.duration == duration else None
    return with_moc(built, progress, first=first)


def with_moc(
    result: Result,
    progress: Progress = silent,
    ranged: bool = True,
    effort: float = 1.0,
    first: "Simulation | None" = None,
    foresee: bool = True,
) -> Result:
    """Add the MOC. If the case leaves the duration open, this may find that it needs more.

    `first` is its run of the result's own duration, if that has been made. Unless it is to
    `foresee`, the run is judged by itself, and is not shown to be done.
    """
    from ..moc import simulate

    start, run = result.steady, result.case.run

    def run_for(duration: float, own: float) -> "Simulation":
        if first and (duration, own) == (result.duration, effort):
            return first
        return simulate(start, duration, run.reaches if own == 1 else None, progress, own)

    with _in_its_words(result.case):
        duration, moc = (
            (run.duration, run_for(run.duration, effort))
            if run.duration
            else lasting(result, run_for, result.duration, effort)
        )
    checked = replace(result, duration=duration, moc=moc)
    if result.construction and duration > result.duration:
        try:
            checked = with_construction(checked, progress)
        except CaseError:  # it cannot keep so long a run. The outlook says what is left out
            checked = replace(result, moc=run_for(result.duration, effort))
    checked = _refined(to_the_end(checked, progress, effort) if foresee else checked, progress)
    return with_range(checked, progress) if ranged else checked


def to_the_end(result: Result, progress: Progress = silent, effort: float = 1.0) -> Result:
    """If the case leaves the duration open, double it until nothing worse comes after it."""
    if result.case.run.duration or not has_a_future(result):
        return result
    found = None
    with suppress(CaseError):  # a run past the limits. The outlook then says what is left out
        while True:
            found = scout(result, progress, found)
            needed = needed_duration(result, found)
            if found.ending.hunting or needed <= result.duration:
                break
            doublings = math.ceil(math.log2(needed / result.duration))
            result = _lengthened(result, result.duration * 2**doublings, progress, effort)
    twin = copy.copy(result)  # with all that has been worked out
    vars(twin)["foreseen"] = outlook(result, progress, found)
    return twin


def _lengthened(result: Result, duration: float, progress: Progress, effort: float) -> Result:
    """By the engines that it has."""
    longer = replace(result, duration=duration, construction=None, moc=None)
    if result.moc:
        longer = with_moc(longer, progress, ranged=False, effort=effort, foresee=False)
    return with_construction(longer, progress, effort=effort) if result.construction else longer


def _refined(result: Result, progress: Progress) -> Result:
    """Engines that disagree on grids of their own choice try finer ones, while that helps."""
    from ..construction import construct
    from ..moc import simulate

    start, run = result.steady, result.case.run
    for effort in _REFINEMENTS:
        check = result.cross_check
        if not (check and check.wants_resolution and result.moc) or run.reaches:
            break
        if effort**2 * result.moc.work > _MOST_WORK:
            break
        try:
            built = construct(start, result.duration, run.friction_stations, progress, effort)
            moc = simulate(start, result.duration, None, progress, effort)
        except CaseError:  # past the limits
            break
        finer = replace(result, construction=built, moc=moc)
        if finer.cross_check and finer.cross_check.deviation < check.deviation:
            result = finer
    return result


def with_range(result: Result, progress: Progress = silent) -> Result:
    """If columns collide, add the MOC on other grids."""
    from ..moc import on_other_grids

    if not result.moc or result.collapse is None or result.stopped:
        return result
    try:
        others = on_other_grids(result.steady, result.moc, result.duration, progress)
    except CaseError:  # its friction takes a finer grid than those
        return result
    return replace(result, other_grids=tuple(run for run in others if not run.stopped))


@contextmanager
def _in_its_words(case: Case) -> Iterator[None]:
    try:
        yield
    except CaseError as error:
        raise CaseError(case.medium.reword(str(error)), error.place) from None


def _pipes(result: Result) -> dict[str, object]:
    """Each as it is written, however many stretches it has."""
    found: dict[str, Any] = {}
    rows = zip(
        result.case.liquid_pipes, result.envelopes, result.steady.network.pipes, strict=False
    )
    for pipe, envelope, conduit in rows:
        own = found.setdefault(
            pipe.whole,
            {
                "length": 0.0,
                "diameter": pipe.diameter,
                "wave_speed": pipe.wave_speed,
                "friction_factor": conduit.friction_factor,
                "max_pressure_head": envelope.max_pressure_head,
                "min_pressure_head": envelope.min_pressure_head,
                "rating": pipe.rating,
            },
        )
        own["length"] += pipe.length
        own["max_pressure_head"] = max(own["max_pressure_head"], envelope.max_pressure_head)
        own["min_pressure_head"] = min(own["min_pressure_head"], envelope.min_pressure_head)
    return found


def _state(state: SteadyState) -> dict[str, object]:
    return {
        "pipes": {name: pipe._asdict() for name, pipe in state.pipes.items()},
        "nodes": {name: node._asdict() for name, node in state.nodes.items()},
    }


def _run(run: History) -> dict[str, object]:
    return {
        "nodes": {name: extremes._asdict() for name, extremes in run.nodes.items()},
        "devices": run.devices,
        "parts": run.cavities is not None,
        "complete": run.stopped is None,
        "time_step": run.grid.time_step,
        "pipe_rounding": run.grid.pipe_rounding,
        "line_rounding": run.grid.line_rounding,
    }
