"""Which values a sizing tries, given the trials that it has made so far."""

import math
from itertools import pairwise

from .search_range import WIDE, SearchRange
from .sizing_bounds import HeadRange
from .sizing_trials import Trial, Trials

_PER_DECADE, _LEAST_STEPS = 6, 24  # of the first scan
_WIDENINGS = 2
_DIPS, _HALVINGS = 3, 6  # dips of the curve that are looked into, and how closely
_AIMED_ROUNDS = 3  # that interpolate for the edge between failing and passing
_ROUNDS, _SECTIONS = 8, 4  # that then cut the edge into equal sections
_NEIGHBOURHOOD = 3  # the factor to each side of the answer within which the curve is filled in


def search(span: SearchRange, trials: Trials) -> bool:
    """Scan the range, look into its dips, and close in on the first pass. True if it converges."""
    scan(span, trials)
    for _ in range(_HALVINGS):
        trials.run(_into_dips(span, trials.curve))
    trials.run(_around_the_first_pass(span, trials.curve))
    for done in range(_AIMED_ROUNDS + _ROUNDS):
        trials.run(_across_edges(span, trials.curve, aim=done < _AIMED_ROUNDS))
    first = next((index for index, trial in enumerate(trials.curve) if trial.passes), 0)
    edge = trials.curve[first - 1 : first + 1] if first else []
    return not edge or set(_across_edges(span, edge, aim=False)) <= {t.value for t in edge}


def scan(span: SearchRange, trials: Trials) -> None:
    trials.run(span.scan(_PER_DECADE, _LEAST_STEPS))
    for _ in range(_WIDENINGS):
        trials.run(_beyond(span, trials.curve))


def _beyond(span: SearchRange, curve: list[Trial]) -> list[float]:
    """Further values past an end that was only guessed, if the answer may lie there."""
    if len(curve) < 2:
        return []
    (first, second), (before, last) = curve[:2], curve[-2:]
    steps = round(_PER_DECADE * math.log10(WIDE))
    if span.may_extend_down and first.passes and _differ(first.reach, second.reach):
        return span.spread(span.rounded(first.value / WIDE), first.value, steps)
    hopeful = last.steady_excesses and max(last.steady_excesses) <= 0
    wanting = not any(trial.passes for trial in curve)
    is_flat = last.excess > 0.9 * first.excess  # as when even the largest is too small to act
    too_small = last.fault or improves(before, last) or is_flat
    if span.may_extend_up and wanting and hopeful and too_small:
        return span.spread(last.value, span.rounded(last.value * WIDE), steps)
    return []


def _differ(one: HeadRange | None, other: HeadRange | None) -> bool:
    """Whether two runs differ by more than a thousandth of their swing."""
    if not one or not other:
        return False
    gap = max(abs(one.highest - other.highest), abs(one.lowest - other.lowest))
    return gap > 1e-3 * (one.highest - one.lowest)


def improves(before: Trial, after: Trial) -> bool:
    return before.excess > 1.01 * after.excess


def _into_dips(span: SearchRange, curve: list[Trial]) -> list[float]:
    """Values to each side of the deepest dips before the first pass, in case one dips far enough.

    A dip is left alone if its steeper side, carried on, could not reach the limit. The deepest of
    a curve that never passes is always followed, since it is the best that can be had.
    """
    first = next((index for index, trial in enumerate(curve) if trial.passes), None)
    failing = curve[:first]
    heights = [math.inf if trial.fault else trial.excess for trial in failing]
    dips = [
        (heights[i], i)
        for i in range(1, len(failing) - 1)
        if heights[i - 1] > 1.0001 * heights[i] and heights[i] <= heights[i + 1]
        if max(heights[i - 1], heights[i + 1]) > 1.25 * heights[i]
        or (first is None and heights[i] == min(heights))
    ]
    return [
        value
        for _, index in sorted(dips)[:_DIPS]
        for low, high in pairwise(failing[index - 1 : index + 2])
        for value in span.spread(low.value, high.value, 2)
    ]


def _around_the_first_pass(span: SearchRange, curve: list[Trial]) -> list[float]:
    value = next((trial.value for trial in curve if trial.passes), None)
    if not value or value == curve[0].value or not span.is_logarithmic:
        return []
    ends = (span.rounded(value * _NEIGHBOURHOOD**power) for power in (-1, 1))
    return [v for v in span.spread(*ends, steps=13) if curve[0].value < v < curve[-1].value]


def _across_edges(span: SearchRange, curve: list[Trial], aim: bool) -> list[float]:
    """Values between the last that fails and the first that passes, and where it fails again."""
    edges = [(low, high) for low, high in pairwise(curve) if low.passes != high.passes]
    return [
        value
        for low, high in edges[: 1 if curve[0].passes else 2]
        for value in (aim and _aimed(span, curve, low, high))
        or span.spread(low.value, high.value, _SECTIONS)
    ]


def _aimed(span: SearchRange, curve: list[Trial], low: Trial, high: Trial) -> list[float]:
    """Values to each side of where the excess would cross zero, by a parabola or by a chord."""
    place = curve.index(low)
    nearby = curve[max(place - 1, 0) : place + 3]
    sound = [trial for trial in nearby if not trial.fault and math.isfinite(trial.excess)]
    if low not in sound or high not in sound:
        return []
    root, error = _root(low, high), (high.value - low.value) / 30
    beside = [trial for trial in sound if trial.excess not in (low.excess, high.excess)]
    if third := min(beside, key=lambda trial: abs(trial.value - root), default=None):
        bent = _root(low, high, third)
        if abs(bent - root) < error:
            root, error = bent, abs(bent - root) / 5
    return [value for value in span.around(root, error) if low.value < value < high.value]


def _root(*trials: Trial) -> float:
    """Lagrange's interpolation of the value, at no excess."""
    return sum(
        one.value * math.prod(t.excess / (t.excess - one.excess) for t in trials if t is not one)
        for one in trials
    )
