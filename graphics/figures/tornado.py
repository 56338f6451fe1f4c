"""The tornado chart: what each uncertain input does to one criterion, the strongest first."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...solver import Case, CaseError
from ...solver.base import Floats, Message, suggest
from ...solver.case.corners import AS_ENTERED, Corner
from ...solver.case.uncertain_inputs import ENDS, End, UncertainInput
from ...solver.criteria.criterion import Assessment
from ...solver.studies.range_verdict import RangeVerdict, Sensitivity
from ..drawing.figure import Axis, Figure, Line, Mark, Pen, Range, Tag, padded
from ..drawing.layout import rectangle
from ..text import ranges as ranges_text
from ..text.prose import Number, sentence
from ..text.summary import place_name
from ..view.scales import Scales
from .scene import Scene

MOST_BARS = 12
_PENS = {"low": Pen("series0", opacity=0.45), "high": Pen("series1", opacity=0.9)}
_WORST, _LIMIT = Pen("ink", opacity=0.7), Pen("danger", 1.2, "dash-dot")
_HALF_BAR, _BEYOND_ROWS = 0.32, 0.6  # of a row's height
_UNSEEN = 5e-4  # of a value: a smaller change does not show in its digits
_SLIGHT = 0.01  # of the whole swing: a bar that is shorter cannot be seen
_NEAR_LIMIT = 3  # swings: a limit that lies further off would dwarf the bars


class Bar(NamedTuple):
    """A bar from the value as entered to that at a corner. Rows count down from 0."""

    row: int
    value: float
    corner: Corner
    text: str
    pen: Pen


def panels(scene: Scene) -> list[Figure]:
    design, chosen = scene.design, scene.view.criterion
    if design and design.awaits_ranges:
        raise CaseError(Message("export.ranges_not_tried"))
    if not (design and design.ranges and (offered := criteria_to_plot(design.ranges))):
        raise CaseError(why_nothing_to_plot(design and design.ranges))
    if chosen and chosen not in offered:
        raise CaseError(
            Message("export.no_criterion", name=chosen, remedy=suggest(chosen, offered))
        )
    return [Tornado(design.ranges, offered[chosen or next(iter(offered))], scene.scales).figure]


def why_nothing_to_plot(ranges: RangeVerdict | None) -> Message:
    is_too_large = ranges and any(ranges.study.left_out.values())
    return Message("export.too_large_for_tornado" if is_too_large else "export.no_tornado")


def criteria_to_plot(ranges: RangeVerdict) -> dict[str, Sensitivity]:
    """The criteria that have a value, by name. The one that decides comes first."""
    failed = [failure.worst.name for failure in ranges.failures]

    def weight(found: Sensitivity) -> tuple[bool, bool, float, bool]:
        """Failures come first, and then those whose range takes most of their margin."""
        entered, worst = found.entered, found.worst
        ends = (end for _, *both in found.effects for end in both)
        moves = any(end and _differ(entered, end) for end in ends)
        before, after = (own.room.value if own.room else math.nan for own in (entered, worst))
        taken = (before - after) / before if before > 0 and moves else 0.0
        return worst.name in failed, worst.status == "not_met" and moves, taken, moves

    found = (ranges.sensitivity(own.name) for own, _ in ranges.criteria)
    valued = [own for own in found if own and own.effects and own.entered.value and own.worst.value]
    return {own.worst.name: own for own in sorted(valued, key=weight, reverse=True)}


def _least_change(value: float) -> float:
    return _UNSEEN * max(abs(value), 0.01)


def _differ(entered: Assessment, other: Assessment) -> bool:
    pairs = (entered.value, other.value), (entered.limit, other.limit)
    return any(abs(a.value - b.value) > _least_change(a.value) for a, b in pairs if a and b)


class Tornado:
    """It plots the criterion's value, or its margin if the limit is not the same in every run."""

    def __init__(
        self, ranges: RangeVerdict, found: Sensitivity, scales: Scales, most: int = MOST_BARS
    ) -> None:
        """Of more than `most` inputs, the weakest share a row."""
        self.scenario, self._found, self._most = found.scenario, found, most
        self._runs = ranges.study.scenarios[found.scenario]
        self._scales = scales.for_case(self._runs.entered.case)
        self._has_scenarios = len(ranges.study.scenarios) > 1
        self._untried = ranges.study.left_out.get(found.scenario, [])
        self._measure = found.entered.limit or found.entered.value
        name = found.entered.name
        runs = [
            (s.criteria[name], s.case) for s in self._runs.samples.values() if name in s.criteria
        ]
        runs.append((found.worst, self._runs.results[found.worst_corner].case))
        limits = [self._shown(own.limit.value, case) for own, case in runs if own.limit]
        self.is_of_margin = bool(limits) and not np.allclose(limits, limits[0])
        self.limit = 0.0 if self.is_of_margin else next(iter(limits), None)
        self.entered = self._plotted(found.entered, self._runs.entered.case) or 0.0
        value = found.entered.value.value if found.entered.value else 0.0
        self._least_swing = self._shown(_least_change(value), self._runs.entered.case)
        self._worst = self._plotted(*runs[-1])

    @cached_property
    def rows(self) -> list[tuple[str, list[Bar]]]:
        """Each row's name and bars: the worst corner, and then the inputs by falling effect."""
        found = self._found
        rows = []
        for varied, _, _ in found.effects:
            name = sentence(self._scales.say(varied.short_title))
            rows.append((name, [bar for end in ENDS if (bar := self._bar(varied, end))]))
        rows.sort(key=lambda row: -np.ptp([self.entered, *(bar.value for bar in row[1])]))
        if len(rows) > self._most:
            rows, rest = rows[: self._most - 1], rows[self._most - 1 :]
            bars = sorted((bar for _, own in rest for bar in own), key=lambda bar: bar.value)
            reach = [bar._replace(text="") for bar in (*bars[:1], *bars[-1:])]
            rows.append((f"{len(rest)} weaker inputs", reach))
        if found.worst_corner and self._worst is not None:
            worst = Bar(0, self._worst, found.worst_corner, self._text(self._worst), _WORST)
            rows.insert(0, ("The worst corner", [worst]))
        return [(name, [b._replace(row=n) for b in own]) for n, (name, own) in enumerate(rows)]

    @property
    def bars(self) -> list[Bar]:
        return [bar for _, own in self.rows for bar in own]

    @cached_property
    def figure(self) -> Figure:
        top, bottom, limit = _BEYOND_ROWS, 1 - len(self.rows) - _BEYOND_ROWS, self.limit
        marks = [mark for row in range(len(self.rows)) for mark in self._row_marks(row)]
        entered = f"{self._text(self.entered)} as entered"
        if not self._swing:  # as at a reservoir, or at vapour pressure
            spot = self._found.entered.spot
            place = f" ({place_name(spot, self._scales)})" if spot else ""
            entered += f"{place}: no input moves it"
        marks.append(Line(np.array([(self.entered, bottom), (self.entered, top)]), Pen("ink", 1.2)))
        marks.append(Tag((self.entered, top), entered, "above"))
        title = self._title
        if limit is not None and self._span[0] <= limit <= self._span[1]:
            marks.append(Line(np.array([(limit, bottom), (limit, top)]), _LIMIT))
            text = "the limit" if self.is_of_margin else f"limit, {self._text(limit)}"
            marks.append(Tag((limit, bottom), text, "below", "danger"))
        elif limit is not None and not self.is_of_margin:
            title += f"; the limit is {self._text(limit)}"
        if self._untried:
            title += f"; inputs not tried: {len(self._untried)}"
        names = tuple((float(-row), name) for row, (name, _) in enumerate(self.rows))
        room = max(0.7, 0.1 * len(self.rows))
        up = Axis("", (bottom - room, top + room), names=names)
        return Figure(Axis(title, padded(list(self._span), 0.3, 0.3)), up, marks)

    def bar_at(self, point: Floats, reach: float) -> Bar | None:
        """The bar under a point, or whose end is within `reach` of it. A short one is in front."""
        x, row = point[0], round(-point[1])
        near = (
            bar
            for bar in self.bars
            if bar.row == row and bar.corner and self._is_seen(bar)
            if (x - self.entered) * (bar.value - self.entered) >= 0
            if abs(x - self.entered) <= abs(bar.value - self.entered) + reach * self._is_outer(bar)
        )
        return min(near, key=lambda bar: abs(bar.value - self.entered), default=None)

    def outline(self, bar: Bar) -> tuple[float, float, float, float]:
        return self.entered, -bar.row - _HALF_BAR, bar.value, -bar.row + _HALF_BAR

    def describe(self, bar: Bar) -> str:
        return f"{self._text(bar.value)} {self._scales.say(bar.corner)}"

    @property
    def _title(self) -> str:
        title, unit = self._scales.say(self._found.entered.title), self._number(0).unit
        title += ": margin" * self.is_of_margin + f" ({unit})" * bool(unit)
        return title + f' in "{self.scenario}"' * self._has_scenarios

    @cached_property
    def _swing(self) -> float:
        swing = float(np.ptp([self.entered, *(bar.value for bar in self.bars)]))
        return swing if swing > self._least_swing else 0.0

    @cached_property
    def _span(self) -> Range:
        values = [self.entered, *(bar.value for bar in self.bars if self._swing)]
        if (limit := self.limit) is not None:
            gap = min(abs(limit - value) for value in values)
            values += [limit] * (not self._swing or gap <= _NEAR_LIMIT * self._swing)
        return min(values), max(values)

    def _is_seen(self, bar: Bar) -> bool:
        return bool(self._swing) and abs(bar.value - self.entered) > _SLIGHT * self._swing

    def _is_outer(self, bar: Bar) -> bool:
        values = [own.value for own in self.rows[bar.row][1]]
        return bar.value == (max if bar.value > self.entered else min)(values)

    def _row_marks(self, row: int) -> Iterator[Mark]:
        """If both ends move the value one way, their names follow each other as their ends do."""
        bars = sorted(self.rows[row][1], key=lambda bar: bar.value)
        seen = [bar for bar in bars if self._is_seen(bar)]
        for rank, bar in enumerate(sorted(seen, key=lambda bar: -abs(bar.value - self.entered))):
            if rank:  # so that the tint of a shorter bar does not mix with that of a longer
                yield rectangle(self.outline(bar), Pen("paper"))
            yield rectangle(self.outline(bar), bar.pen)
        for is_less, pick in ((True, min), (False, max)):
            side = "left" if is_less else "right"
            if own := [bar for bar in seen if (bar.value < self.entered) == is_less]:
                text = "; ".join(bar.text for bar in own if bar.text)
                free = (self.entered, -row) if own == bars else None
                yield Tag((pick(bar.value for bar in own), -row), text, side, otherwise=free)
            elif seen:  # an end that moves nothing is named on the free side
                text = "; ".join(bar.text for bar in bars if bar not in seen)
                yield Tag((self.entered, -row), text, side, "muted")
        if not seen:
            moves = self._swing and any(not math.isclose(b.value, self.entered) for b in bars)
            text = "next to no effect" if moves else "no effect" if bars else "could not be run"
            is_left = self.entered > sum(self._span) / 2
            text = bars[0].text if bars and bars[0].pen is _WORST else text
            yield Tag((self.entered, -row), text, "left" if is_left else "right", "muted")

    def _bar(self, varied: UncertainInput, end: End) -> Bar | None:
        corner = Corner.of(varied, end)
        sample = self._runs.samples.get(corner) if corner != AS_ENTERED else None
        own = sample and sample.criteria.get(self._found.entered.name)
        if not (sample and own) or (value := self._plotted(own, sample.case)) is None:
            return None
        if corner.ends[0].end != end:  # both ends are one value, which has its bar already
            return None
        text = str(ranges_text.level_cell(varied, getattr(varied, end), self._scales))
        return Bar(0, value, corner, text, _PENS[end])

    def _plotted(self, found: Assessment, case: Case) -> float | None:
        measure = found.room if self.is_of_margin else found.value
        is_known = measure and math.isfinite(measure.value)
        return self._shown(measure.value, case) if measure and is_known else None

    def _shown(self, value: float, case: Case) -> float:
        """A corner may have its own liquid, in which a head is another pressure."""
        assert self._measure
        return float(self._scales.for_case(case).wording.scale_for(self._measure).shown(value))

    def _number(self, shown: float) -> Number:
        assert self._measure
        scale = self._scales.wording.scale_for(self._measure)
        return Number(scale.si(shown), scale, self._measure.digits, with_unit=True)

    def _text(self, shown: float) -> str:
        return str(self._number(shown))
