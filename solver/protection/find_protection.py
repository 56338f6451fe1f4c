"""Trying the usual remedies on a design. An option passes only if the full check says so."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..base import CaseError, Measure, Message, Progress, silent
from ..base.parallel import in_parallel
from ..base.progress import as_part_of
from ..case.allowed_pressures import highest_allowed, lowest_allowed
from ..case.draft import Draft
from ..case.model import Case
from ..case.renaming import fresh_name, with_scenario_keys
from ..case.scenarios import design_names, in_scenario, scenario_names
from ..case.validation import validate
from ..schema.scenario import BASE
from ..solving import Plan, solve
from ..studies.design_check import DesignCheck, check_design
from ..studies.range_study import require_usable_ranges
from ..studies.scenario_outcome import Outcome
from ..studies.sizing_trials import COARSE_EFFORT, is_clear
from ..studies.whole_design import WholeDesign
from ..verdict.result import Result
from .bare_line import BareLine
from .least_sizes import LeastSizes
from .option import Option, Protection, purchases_in
from .option_scenarios import without_options
from .remedies import ALONE, PAIRS, kind_of, title_of
from .remedy import Remedy
from .trial_bench import Candidate, LoadPoint, Probe, TrialBench

TASK = "Finding the protection"

_GROWTHS = 1, 2, 4  # stock sizes, after each full check that fails
_STEPS_IF_ERRATIC = 2
"""Once columns collide, the peak jumps from size to size, and a check takes far more runs."""
_WORTH_A_PAIR = 0.71  # of the size that its first part needs alone
_DURATION = "run", "duration"
Kinds = tuple[type[Remedy], ...]


def find_protection(
    case: Case, progress: Progress = silent, on_found: Callable[[Protection], None] | None = None
) -> Protection:
    """Size each remedy. `on_found` is given the answer so far after each, on any thread.

    Raises `CaseError` if a design scenario cannot be solved, or a range cannot be used.
    """
    case = without_options(case)
    require_usable_ranges(case)
    return _ProtectionSearch(case, progress, on_found or (lambda _: None)).run()


def will_do(design: WholeDesign) -> bool:
    """Whether a design passes within all its ranges, and keeps its reserve."""
    return design.word == "pass" and not design.is_marginal


class _ProtectionSearch:
    def __init__(self, case: Case, progress: Progress, tell: Callable[[Protection], None]) -> None:
        self._case, self._progress, self._tell = case, progress, tell
        self._open = validate(_open_ended(case.draft.set(("run", "disturbance"), None)))
        self._options: dict[Kinds, Option] = {}
        self._start: list[LoadPoint] = []
        self._done, self._lock = 0, threading.Lock()

    def run(self) -> Protection:
        progress = as_part_of(self._progress, TASK, self._share_done)
        probes = self._as_it_stands(progress)
        results = {own.point.scenario: own.result for own in probes if own.result}
        self._line = BareLine(self._open, results)
        self._answer = Protection(self._case, notes=tuple(_missing_limits(self._case)))
        if obstacle := _obstacle(probes):
            return replace(self._answer, notes=(obstacle,))
        worst = max(probes, key=lambda probe: probe.badness)
        self._start = [worst.point]
        if worst.trial.passes or not (worst.result and is_clear(worst.trial, worst.result)):
            check = check_design(self._case, progress, names=design_names(self._case))
            if will_do(check.design):
                return replace(self._answer, is_needed=False)
            self._start = [(_worst_failure(check, self._bench(progress)) or worst).point]
        is_of_base = not probes[0].trial.passes
        self._answer = replace(self._answer, event=BASE if is_of_base else self._start[0].scenario)

        first, *others = ((remedy,) for remedy in ALONE)
        self._try(first, progress)  # on all cores, so that one answer comes soon
        for batch in (others, PAIRS):
            jobs = [partial(self._try, kinds) for kinds in batch]
            in_parallel(jobs, self._progress, TASK, lambda _: self._share_done())
        return self._so_far()

    def _share_done(self) -> float:
        return (self._done + 0.5) / (len(ALONE) + len(PAIRS) + 0.5)

    def _so_far(self) -> Protection:
        order = [*((remedy,) for remedy in ALONE), *PAIRS]
        found = {kinds: self._options[kinds] for kinds in order if kinds in self._options}
        if any(option.passes for option in found.values()):
            found = {kinds: own for kinds, own in found.items() if own.passes or not kinds[1:]}
        return replace(self._answer, found=tuple(found.values()))

    def _bench(self, progress: Progress, remedies: Sequence[Remedy] = ()) -> TrialBench:
        def shortcoming(result: Result) -> Message | None:
            return next(filter(None, (own.shortcoming(result) for own in remedies)), None)

        return TrialBench(self._open, self._start, progress, shortcoming)

    def _as_it_stands(self, progress: Progress) -> list[Probe]:
        """Each design scenario on a coarse grid, followed to its last state."""
        bench = self._bench(progress)

        def probe(name: str, report: Progress) -> Probe:
            case = in_scenario(self._open, name)
            plan = replace(Plan.moc(), effort=COARSE_EFFORT, look_ahead="always")
            return bench.held(LoadPoint(name), solve(case, plan, report))

        jobs = [partial(probe, name) for name in design_names(self._open)]
        return in_parallel(jobs, self._progress, TASK, lambda _: 0)

    def _try(self, kinds: Kinds, progress: Progress) -> None:
        remedies = [kind(self._line, is_auxiliary=bool(n)) for n, kind in enumerate(kinds)]
        option, notes = None, ()
        try:
            if all(remedy.freedoms() for remedy in remedies) and not self._is_needless(kinds):
                option = self._sized(remedies, progress)
        except CaseError as error:
            title = title_of(kind_of(remedies))
            notes = (Message("protect.not_tried", remedy=title, cause=error.message),)
        with self._lock:
            self._done += 1
            self._answer = replace(self._answer, notes=(*self._answer.notes, *notes))
            if option:
                self._options[kinds] = option
                self._tell(self._so_far())

    def _is_needless(self, kinds: Kinds) -> bool:
        """Whether this is a pair whose second part passes alone."""
        alone = self._options.get(kinds[1:])
        return bool(alone and alone.passes)

    def _sized(self, remedies: list[Remedy], progress: Progress) -> Option | None:
        """None for a pair that does no better than one of its parts alone."""
        bench = self._bench(progress, remedies)
        search = LeastSizes(remedies, bench)
        candidate, passes = search.search()
        is_erratic = passes and any(own.collapse is not None for own in candidate.results)
        if is_erratic and search.rule_out(_STEPS_IF_ERRATIC):
            candidate, passes = search.search()
        growths = iter(_GROWTHS[:1] if is_erratic else _GROWTHS)
        while passes:
            case = self._adopted(remedies, candidate)
            if remedies[1:] and not self._gains(remedies, case):
                return None
            case, check = self._checked(case, progress)
            if will_do(check.design):
                return self._option(remedies, case, check, None)
            if failure := _worst_failure(check, bench):
                bench.govern(failure.point)
            steps = 0 if _has_finding(check, "ignored") else next(growths, 0)  # no size mends that
            if not steps or (candidate.passes and not search.rule_out(steps)):
                return self._option(remedies, case, check, failure or candidate.failure)
            candidate, passes = search.search()
        return self._option(remedies, self._adopted(remedies, candidate), None, candidate.failure)

    def _adopted(self, remedies: list[Remedy], candidate: Candidate) -> Case:
        """The whole case with a remedy. It keeps any duration of its own that is long enough."""
        draft, given = candidate.draft, self._case.run.duration
        for remedy in remedies:
            draft = remedy.completed(draft, candidate.results)
        draft = draft.set(("run", "disturbance"), self._case.draft.get(("run", "disturbance")))
        if given and all(result.duration <= given for result in candidate.results):
            draft = draft.set(_DURATION, self._case.draft.get(_DURATION))
        return validate(draft)

    def _checked(self, case: Case, progress: Progress) -> tuple[Case, DesignCheck]:
        check = check_design(case, progress, names=design_names(case))
        if case.run.duration and _has_finding(check, "too_short"):
            return self._checked(validate(_open_ended(case.draft)), progress)
        return case, check.without_epures()

    def _gains(self, pair: list[Remedy], case: Case) -> bool:
        """Whether a pair needs both its parts, and clearly less of the first than it alone."""
        alone = self._options.get((type(pair[0]),))
        if _sizes(pair[1].kind, case) == _sizes(pair[1].kind, self._case):
            return False
        if not (alone and alone.passes):
            return True
        return _sizes(pair[0].kind, case)[0] < _WORTH_A_PAIR * _sizes(alone.kind, alone.case)[0]

    def _option(
        self, remedies: list[Remedy], case: Case, check: DesignCheck | None, failure: Probe | None
    ) -> Option:
        kind = kind_of(remedies)
        title = title_of(kind)
        if stop := _longer_stop(self._case, case):  # a scenario of another event cannot hold it
            title = Message("protect.with_longer_stop", remedy=title, time=stop)
        name = fresh_name(case.wording.say(title), scenario_names(self._case))
        purchases = [*purchases_in(kind, _design_cases(case))]
        notes = tuple(_side_effects(self._case, case))
        passes, design = bool(check and will_do(check.design)), check and check.design
        option = Option(name, kind, passes, case, purchases, design, notes=notes, check=check)
        if not failure:
            return option
        if design:
            finding = next((finding.message for _, finding in design.findings), None)
            reason = Message("protect.not_confirmed", finding=finding)
        else:
            limitation = None if remedies[1:] else remedies[0].limitation()
            reason = Message("protect.no_size", failure=_failure(failure), limitation=limitation)
            design = failure.result and WholeDesign([Outcome(BASE, True, failure.result)])
        return replace(option, design=design, reason=reason, fails_at=failure.point)


def _open_ended(draft: Draft) -> Draft:
    """Protection slows the line's swing, so that a duration which suited it may no longer do."""
    kept = with_scenario_keys(draft, lambda key: [key] * (key != ".".join(_DURATION)))
    return kept.set(_DURATION, None)


def _has_finding(check: DesignCheck, code: str) -> bool:
    return any(finding.code == code for _, finding in check.design.findings)


def _design_cases(case: Case) -> list[Case]:
    return [in_scenario(case, name) for name in design_names(case)]


def _side_effects(before: Case, after: Case) -> Iterator[Message]:
    if _durations(after) != _durations(before):
        yield Message("protect.open_ended")
    if stop := _longer_stop(before, after):
        yield Message("protect.longer_stop", time=stop)


def _longer_stop(before: Case, after: Case) -> Measure | None:
    stop = after.load_cases.stop_time
    return Measure.time(stop) if stop and stop != before.load_cases.stop_time else None


def _durations(case: Case) -> list[float | None]:
    return [own.run.duration for own in _design_cases(case)]


def _sizes(kind: str, case: Case) -> list[float]:
    return [size for own in purchases_in(kind, _design_cases(case)) for size in own.sizes.values()]


def _missing_limits(case: Case) -> Iterator[Message]:
    if not all(lowest_allowed(case, pipe) for pipe in case.pipes):
        yield Message("protect.no_lower_limit")
    if not all(highest_allowed(case, pipe) for pipe in case.pipes):
        yield Message("protect.no_upper_limit")


def _obstacle(probes: list[Probe]) -> Message | None:
    """What no protection against surge can mend."""
    results = [probe.result for probe in probes if probe.result]
    if not any(device.is_operated for result in results for device in result.case.devices):
        return Message("protect.nothing_happens")
    for probe in probes:
        if probe.trial.steady_excesses and probe.trial.steady_excesses[0] > 0:
            return Message("protect.steady_too_high", scenario=probe.point.scenario)
    return None


def _worst_failure(check: DesignCheck, bench: TrialBench) -> Probe | None:
    """The load point at which a check falls furthest short, if any one does."""
    results = check.ranges.results if check.ranges else []
    probes = (bench.held(LoadPoint(name, corner, True), own) for name, corner, own in results)
    failed = (probe for probe in probes if not probe.trial.passes)
    return max(failed, key=lambda probe: probe.badness, default=None)


def _failure(probe: Probe) -> Message | None:
    """What fails in one run, and in which scenario and corner."""
    unmet = [a for a in probe.result.criteria if a.status == "not_met"] if probe.result else []
    worst = max(unmet, key=lambda own: own.excess, default=None)
    if not worst:
        failure = probe.trial.fault or Message("protect.eats_reserve")
    elif worst.bound and worst.spot:  # its finding would go on to advise some other remedy
        figures = {"value": worst.value, "limit": worst.limit, "place": worst.spot.place}
        failure = Message("protect.unmet", criterion=worst.title, **figures)
    else:
        failure = next(own.message for own in worst.findings if own.severity == "fail")
    name, corner, _ = probe.point
    failure = Message("sizing.at_corner", corner=corner, fault=failure) if corner else failure
    return failure if name == BASE else Message("sizing.in_scenario", scenario=name, fault=failure)
