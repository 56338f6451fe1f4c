"""The least sizes of a remedy that pass at its load points, and the settings that suit them."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

from ..case.draft import Draft
from .remedy import Remedy
from .trial_bench import Candidate, TrialBench

Picks = tuple[int, ...]
"""The index of the value that is chosen for each freedom."""

_ROUNDS = 10  # each of which ends with a new load point
_AS_CALM = 0.01  # of the surge: peaks that differ by less are equal


class LeastSizes:
    """The search for one remedy, or for several that are fitted together."""

    def __init__(self, remedies: Sequence[Remedy], bench: TrialBench) -> None:
        self._remedies, self.bench = remedies, bench
        self._owned = [(remedy, own) for remedy in remedies for own in remedy.freedoms()]
        self._freedoms = [freedom for _, freedom in self._owned]
        self._sizes = [n for n, freedom in enumerate(self._freedoms) if freedom.is_size]
        self._picks: Picks = tuple(freedom.start for freedom in self._freedoms)
        self._floors: Picks = (0,) * len(self._picks)
        self._tried: dict[Picks, Candidate] = {}

    def search(self) -> tuple[Candidate, bool]:
        """The least candidate and True, or else the one that came nearest and False."""
        for _ in range(_ROUNDS):
            if not self._climb():
                break
            self._picks = self._cut_down(self._picks, self._passes)
            if self.bench.finds_a_failure(self._at(self._picks)):
                continue
            self._tune()
            if not self.bench.finds_a_failure(found := self._at(self._picks)):
                return found, True
        return self._at(self._picks), False

    def rule_out(self, steps: int) -> bool:
        """Allow only sizes that are some steps above the present ones. False if there are none."""
        larger = self._grown(self._picks, steps, only_fitted=True)
        is_larger, self._floors, self._picks = larger != self._picks, larger, larger
        return is_larger

    def _at(self, picks: Picks) -> Candidate:
        if picks not in self._tried:
            draft: Draft = self._remedies[0].line.case.draft
            for remedy in self._remedies:
                owned = zip(self._owned, picks, strict=True)
                values = {own.key: own.steps[n] for (by, own), n in owned if by is remedy}
                draft = remedy.fit(draft, values)
            self._tried[picks] = Candidate(draft, self.bench)
        return self._tried[picks]

    def _climb(self) -> bool:
        """Find sizes that pass. If none do, try again with the settings that come nearest."""
        start = self._picks
        nearest = tuned = self._nearest_from(start)
        for index in self._settings() if not self._passes(nearest) else ():
            tuned = min(self._alternatives(tuned, index), key=self._badness)
        if tuned != nearest and not self._passes(tuned):
            afresh = tuple((start if n in self._sizes else tuned)[n] for n in range(len(start)))
            tuned = min(tuned, self._nearest_from(afresh), key=self._badness)
        self._picks = tuned
        return self._passes(tuned)

    def _nearest_from(self, start: Picks) -> Picks:
        """Go up in ever longer strides, to the first sizes that pass or else the best that fail."""
        failed = []
        for picks in self._strides(start):
            if self._passes(picks):
                return picks
            failed.append(picks)
        if too_large := next(filter(self._fails_only_otherwise, failed), None):
            return self._cut_down(too_large, self._holds_the_pressure)
        return min(failed[::-1], key=self._badness)

    def _strides(self, picks: Picks) -> Iterator[Picks]:
        stride = 3
        yield picks
        while (larger := self._grown(picks, stride)) != picks:
            yield (picks := larger)
            stride *= 2

    def _grown(self, picks: Picks, steps: int, only_fitted: bool = False) -> Picks:
        """With `only_fitted`, a part that has been left out stays out."""
        return tuple(
            min(pick + steps, len(own.steps) - 1)
            if own.is_size and (own.steps[pick] or not only_fitted)
            else pick
            for pick, own in zip(picks, self._freedoms, strict=True)
        )

    def _passes(self, picks: Picks) -> bool:
        return self._at(picks).passes

    def _holds_the_pressure(self, picks: Picks) -> bool:
        probes = map(self._at(picks).probe, self.bench.governing)
        return all(max(probe.trial.excesses) <= 0 for probe in probes)

    def _fails_only_otherwise(self, picks: Picks) -> bool:
        """Whether it fails on a criterion that more protection makes worse, such as a slam."""
        other = self._at(picks).worst.trial.other
        return bool(other and other.excess > 0) and self._holds_the_pressure(picks)

    def _cut_down(self, picks: Picks, will_do: Callable[[Picks], bool]) -> Picks:
        """Take each size down in ever longer strides, and halve the last, which fails."""
        for index in self._sizes:
            passing, failing, stride = picks[index], self._floors[index] - 1, 1
            while passing - failing > 1:
                step = max(passing - stride, (passing + failing) // 2)
                if will_do(_with(picks, index, step)):
                    passing, stride = step, 2 * stride
                else:
                    failing = step
            picks = _with(picks, index, passing)
        return picks

    def _tune(self) -> None:
        """Take any setting that lets the first size be smaller, and then that which damps best."""
        first = self._sizes[0]
        for index in self._settings():
            for other in range(len(self._freedoms[index].steps)):
                smaller = _with(_with(self._picks, index, other), first, self._picks[first] - 1)
                if smaller[first] >= self._floors[first] and self._passes(smaller):
                    self._picks = self._cut_down(smaller, self._passes)
        for index in (index for index in self._settings() if self._freedoms[index].damps):
            passing = filter(self._passes, self._alternatives(self._picks, index))
            peaks = {picks: self._peak(picks) for picks in sorted(passing)}
            lowest = self._at(self._picks).results[0]
            good = min(peaks.values()) + _AS_CALM * lowest.leading.surge
            self._picks = next(picks for picks, peak in peaks.items() if peak <= good)

    def _peak(self, picks: Picks) -> float:
        """The highest head, as its mean along the line, at the worst of the governing points."""
        results = (self._at(picks).in_full(point).result for point in self.bench.governing)
        lines = (result.envelopes for result in results if result)
        return max(fmean(pipe.highest.mean() for pipe in line) for line in lines)

    def _settings(self) -> list[int]:
        return [index for index in range(len(self._freedoms)) if index not in self._sizes]

    def _alternatives(self, picks: Picks, index: int) -> list[Picks]:
        others = range(len(self._freedoms[index].steps))
        return [picks, *(_with(picks, index, other) for other in others)]

    def _badness(self, picks: Picks) -> tuple[bool, float]:
        """Excesses within a centimetre tie, as they do wherever the line reaches vapour."""
        trial = self._at(picks).worst.trial
        return not trial.passes, round(trial.excess, 2)


def _with(picks: Picks, index: int, step: int) -> Picks:
    return (*picks[:index], step, *picks[index + 1 :])
