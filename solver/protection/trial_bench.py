"""Quick trials of a remedy, at the few scenarios and corners that have been found to govern it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..base import CaseError, Message, Progress
from ..base.parallel import in_parallel
from ..case.corners import AS_ENTERED, Corner, at_corner
from ..case.draft import Draft
from ..case.model import Case
from ..case.scenarios import design_names, in_scenario
from ..case.validation import validate
from ..schema.scenario import BASE
from ..solving import Plan, solve
from ..steady import SteadyState
from ..studies.likely_corners import likely_corners
from ..studies.sizing_bounds import Bounds
from ..studies.sizing_trials import COARSE_EFFORT, Trial, judged
from ..verdict.result import Result


class LoadPoint(NamedTuple):
    """One design scenario, at one corner of the ranges."""

    scenario: str
    corner: Corner = AS_ENTERED
    is_thorough: bool = False
    """Whether it is run on the usual grid and followed to its end, or only on a coarse grid."""


class Probe(NamedTuple):
    """One run of the MOC at a load point, held to every criterion and to the reserve."""

    point: LoadPoint
    trial: Trial
    result: Result | None = None

    @property
    def badness(self) -> tuple[bool, bool, float]:
        return not self.trial.passes, bool(self.trial.fault), self.trial.excess


class Candidate:
    """One case with a remedy of given sizes. Each load point is run once.

    One that fails lets go of its results, which take some megabytes each and are seldom read again.
    """

    def __init__(self, draft: Draft, bench: "TrialBench") -> None:
        self.draft, self._bench = draft, bench
        self.probes: dict[LoadPoint, Probe] = {}
        self._cases: dict[str, Case] = {}

    def probe(self, point: LoadPoint, progress: Progress | None = None) -> Probe:
        if point not in self.probes:
            try:
                self.probes[point] = self._bench.run(self._case(point.scenario), point, progress)
            except CaseError as error:
                self.probes[point] = Probe(point, Trial(0, self.draft, fault=error.message))
        return self.probes[point]

    def in_full(self, point: LoadPoint) -> Probe:
        """A probe with its result. It is run again if that has been let go."""
        if not self.probe(point).result:
            del self.probes[point]
        return self.probe(point)

    @property
    def worst(self) -> Probe:
        """The first governing point that fails, or else that which comes nearest."""
        for point in (points := self._bench.governing):
            if not (probe := self.probe(point)).trial.passes:
                points.insert(0, points.pop(points.index(point)))  # likely to fail the next too
                return probe
        return max(map(self.probe, points), key=lambda probe: probe.badness)

    @property
    def failure(self) -> Probe:
        """The `worst` probe, with its result."""
        return self.in_full(self.worst.point)

    @property
    def passes(self) -> bool:
        if not (passes := self.worst.trial.passes):
            self.probes = {point: own._replace(result=None) for point, own in self.probes.items()}
        return passes

    @property
    def results(self) -> list[Result]:
        return [probe.result for probe in map(self.in_full, [*self.probes]) if probe.result]

    def _case(self, scenario: str) -> Case:
        if scenario not in self._cases:
            is_base = scenario == BASE
            case = validate(self.draft) if is_base else in_scenario(self._case(BASE), scenario)
            self._cases[scenario] = case
        return self._cases[scenario]


class TrialBench:
    """The load points of one remedy. A size is sought at those that govern, then tried at all."""

    def __init__(
        self,
        case: Case,
        governing: Iterable[LoadPoint],
        progress: Progress,
        shortcoming: Callable[[Result], Message | None] = lambda _: None,
    ) -> None:
        self.governing = [*governing]
        self._names, self._bounds = design_names(case), Bounds.of_criteria()
        self._progress, self._shortcoming = progress, shortcoming
        self._corners: dict[str, list[Corner]] = {}
        self._near: dict[tuple[str, Corner], SteadyState] = {}

    def run(self, scenario: Case, point: LoadPoint, progress: Progress | None = None) -> Probe:
        """Raises `CaseError`."""
        progress = progress or self._progress
        progress("", 0)
        case = at_corner(scenario, point.corner.within(scenario)) if point.corner else scenario
        near = self._near.get(point[:2]) or self._near.get((point.scenario, AS_ENTERED))
        result = solve(case, Plan.steady(near))
        self._near[point[:2]] = result.steady
        effort = 1.0 if point.is_thorough else COARSE_EFFORT
        result = solve(case, Plan.trial(result, effort), progress)
        if (probe := self.held(point, result)).trial.passes and point.is_thorough:
            plan = Plan.trial(result, look_ahead=True, other_grids=True)
            return self.held(point, solve(case, plan, progress))
        return probe

    def held(self, point: LoadPoint, result: Result) -> Probe:
        trial = judged(result, self._bounds)
        if not trial.fault and (fault := self._shortcoming(result)):
            trial = replace(trial, fault=fault)
        return Probe(point, trial, result)

    def finds_a_failure(self, candidate: Candidate) -> bool:
        """Try a candidate ever more widely. The worst point that fails it governs from then on."""
        for points in self._circles(candidate):
            jobs = [partial(candidate.probe, point) for point in points]
            probes = in_parallel(jobs, self._progress, "", lambda _: 0)
            worst = max(probes, key=lambda own: own.badness, default=None)
            if worst and not worst.trial.passes:
                self.govern(worst.point)
                return True
        return False

    def govern(self, point: LoadPoint) -> None:
        """A corner takes the place of its scenario as entered, which it is worse than."""
        replaced = point, LoadPoint(point.scenario)
        self.governing[:] = [point, *(own for own in self.governing if own not in replaced)]

    def _circles(self, candidate: Candidate) -> Iterator[list[LoadPoint]]:
        yield [*map(LoadPoint, self._names)]
        for name in (name for name in self._names if name not in self._corners):
            entered = candidate.in_full(LoadPoint(name)).result
            self._corners[name] = likely_corners(entered, self._progress) if entered else []
        yield [LoadPoint(name, own) for name, corners in self._corners.items() for own in corners]
        yield [point._replace(is_thorough=True) for point in self.governing]
