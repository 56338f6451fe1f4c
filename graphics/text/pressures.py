"""The table of pressures by node and chainage, over all the design scenarios."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ...solver.base import Floats
from ...solver.base.units import typeset
from ...solver.criteria.pressure_limit import PressureLimit
from ...solver.results.envelope import Spot
from ...solver.schema.scenario import BASE
from ...solver.studies.design_envelope import DesignEnvelope, Side
from ...solver.studies.whole_design import WholeDesign
from ..view.scales import Scale, Scales
from .prose import Number, Paragraph, Row, Rows
from .summary import SIDES

BREACH = "✗"
_INTERVALS = 25  # the most into which round chainages divide the whole line
_SURVEYED = 100  # of a longer survey, only the highest and lowest point of each interval is listed
_NOTABLE = 100.0  # Pa, or a centimetre of water, by which an extreme earns a row of its own
_SHORT_INTERVALS, _SHORT_ROWS = 8, 24
_NOT_IN_SHORT = "Upper limit", "Lower limit", "Highest in", "Lowest in"


class PressureColumn(NamedTuple):
    title: str
    cells: Row
    unit: str = ""
    side: Side | None = None
    """The extreme that the column is about, if it is about one."""

    @property
    def heading(self) -> str:
        """The unit has a line of its own, which keeps the column narrow."""
        return f"{self.title}\n({self.unit})" if self.unit else self.title


class PressureTable:
    """The rows follow the pipes. The steady pressure is that of the base."""

    def __init__(self, design: WholeDesign, scales: Scales, is_short: bool = False) -> None:
        """The short form has fewer round chainages, rows and columns, to suit a page."""
        self._design, self._scales = design, scales.for_case(design.results[BASE].case)
        self._is_short, whole = is_short, design.envelope
        intervals = _SHORT_INTERVALS if is_short else _INTERVALS
        self._envelope = whole.at(_stations(whole, scales.length, intervals))
        self._room, self._limits = self._envelope.least_room()
        self._is_breached = np.any([limit.is_breached for limit in self._envelope.limits], axis=0)
        self._points = self._every = _without_repeats(self._envelope, self._room)
        if is_short:
            self._points = self._most_telling()

    @property
    def rows(self) -> Rows:
        columns = self.columns
        return [
            [c.heading for c in columns],
            *map(list, zip(*(c.cells for c in columns), strict=True)),
        ]

    @property
    def breaches(self) -> list[bool]:
        """For each row, whether a criterion that is not met has its limit passed there."""
        return self._is_breached[self._points].tolist()

    @cached_property
    def columns(self) -> list[PressureColumn]:
        envelope, points, scales = self._envelope, self._points, self._scales
        places = [envelope.places[point] for point in points]
        limits = [envelope.limits[index] for index in self._limits[points]]
        (highest, highest_in), (lowest, lowest_in) = map(envelope.extreme, SIDES)
        gauge = replace(scales.gauge, size=scales.gauge.size * scales.case.weight)
        largest = gauge.shown(max(np.abs(highest).max(), np.abs(lowest).max(), _NOTABLE))
        decimals = max(min(gauge.decimals, 3 - math.floor(math.log10(largest))), 0)

        def numbers(title: str, values: Floats, scale: Scale, count: int) -> PressureColumn:
            cells = (Number(value, scale, decimals=count) for value in values[points].tolist())
            known: Row = [cell if math.isfinite(cell.value) else "none" for cell in cells]
            return PressureColumn(title, known, typeset(scale.unit))

        def pressures(title: str, values: Floats, side: Side | None = None) -> PressureColumn:
            return numbers(title, values, gauge, decimals)._replace(side=side)

        def scenarios(title: str, ranks: Iterable[int], side: Side | None) -> PressureColumn:
            return PressureColumn(title, [envelope.names[rank] for rank in ranks], side=side)

        say = cache(scales.say)
        nearest: Row = [
            f"{BREACH} " * is_breached
            + say(limit.title(point))
            + ", steady" * limit.bound.is_steady
            for limit, point, is_breached in zip(limits, points, self.breaches, strict=True)
        ]
        chainages = np.array([each.chainage if each.pipe else np.nan for each in envelope.places])
        columns = [
            PressureColumn("Node", [place.node or "" for place in places]),
            PressureColumn("Pipe", [place.pipe or "" for place in places]),
            numbers("Chainage", chainages, scales.length, int(np.nanmax(abs(chainages)) < 1000)),
            numbers("Elevation", envelope.elevations, scales.head, 1),
            pressures("Steady", envelope.steady[0]),
            pressures("Highest", highest, "max"),
            pressures("Lowest", lowest, "min"),
            pressures("Margin", self._room),
            PressureColumn("Nearest limit", nearest),
            pressures("Upper limit", envelope.allowed("max"), "max"),
            pressures("Lower limit", envelope.allowed("min"), "min"),
        ]
        if len(self._design.outcomes) > 1:
            columns += [
                scenarios("Margin in", (limit.scenario for limit in limits), None),
                scenarios("Highest in", highest_in[points], "max"),
                scenarios("Lowest in", lowest_in[points], "min"),
            ]
        left_out = [
            *_NOT_IN_SHORT * self._is_short,
            *["Pipe"] * (not scales.case.written_pipes[1:]),
        ]
        return [column for column in columns if column.title not in left_out]

    def place(self, row: int, side: Side | None = None) -> tuple[Spot, str]:
        """The place, instant and scenario of one of a row's extremes, or else of its margin."""
        envelope, point = self._envelope, self._points[row]
        limit = envelope.limits[self._limits[point]]
        scenario = int(envelope.extreme(side)[1][point]) if side else limit.scenario
        side = side or (None if limit.bound.is_steady else limit.bound.side)
        return envelope.spot(point, scenario, side), envelope.names[scenario]

    @property
    def notes(self) -> Iterator[Paragraph]:
        """What a reader must know before relying on a margin."""
        design, say = self._design, self._scales.say
        sentences = [f"Gauge pressures. {BREACH} marks a limit that is passed."]
        if len(design.outcomes) > 1:
            sentences.append(f'The steady pressure is that of "{BASE}".')
        if any(result.peak_is_a_range for result in design.results.values()):
            sentences.append("After a cavity collapses, the highest is the top of a range.")
        if left_out := len(self._every) - len(self._points):
            sentences.append(f"The workbook has {left_out} more places, with more margin.")
        yield Paragraph(" ".join(sentences), "muted")
        if design.is_marginal or self._scales.case.uncertainty:
            text = "These are as entered. The ranges and the reserve may leave less margin."
            yield Paragraph(text, "caution")
        doubted = {
            say(each.title).lower(): None
            for result in design.results.values()
            for each in result.criteria
            if isinstance(each.criterion, PressureLimit) and each.status == "not_checked"
        }
        if doubted:
            text = f"A margin here is no pass. Not checked in full: {', '.join(doubted)}."
            yield Paragraph(text, "caution")
        if unsolved := [outcome.name for outcome in design.outcomes if not outcome.result]:
            text = "Left out, for want of a solution: {names:quoted and}."
            yield Paragraph(self._scales.wording.fill(text, names=unsolved), "caution")

    def _most_telling(self) -> np.ndarray:
        """The rows of the two extremes, and then those with the least margin."""
        room = self._room[self._every]
        highest, lowest = (self._envelope.extreme(side)[0][self._every] for side in SIDES)
        room[[highest.argmax(), lowest.argmin()]] = -np.inf
        return self._every[np.sort(room.argsort(kind="stable")[:_SHORT_ROWS])]


def _stations(envelope: DesignEnvelope, length: Scale, intervals: int) -> Floats:
    """The stations to list besides the nodes: round chainages, surveyed points and worst places."""
    base = envelope.results[0]
    pipes, found = base.case.pipes, []
    step = length.si(_round_above(length.shown(sum(pipe.span for pipe in pipes)) / intervals))
    centrelines = base.steady.network.centrelines
    is_long = sum(len(each.places) - 2 for each in centrelines) > _SURVEYED * intervals / _INTERVALS
    for pipe, line, (start, end) in zip(pipes, centrelines, envelope.spans(base.case), strict=True):
        first, last = pipe.chainages
        multiples = range(math.floor(first / step) + 1, math.ceil(last / step))
        places = [pipe.place_of(multiple * step) for multiple in multiples]
        surveyed = line.places[1:-1]
        if is_long and len(surveyed):
            groups, levels = pipe.chainages_at(surveyed) // step, line.elevations[1:-1]
            surveyed = surveyed[np.union1d(_least_of(groups, levels), _least_of(groups, -levels))]
        found.append(start + np.append(places, surveyed) * (end - start))
    usual = envelope.at(np.concatenate(found))
    worst = []
    for everywhere, listed in zip(_demands(envelope), _demands(usual), strict=True):
        points, known = (
            _least_of(envelope.stations // 2, everywhere),
            _least_of(usual.stations // 2, listed),
        )
        is_notable = everywhere[points] < listed[known] - _NOTABLE
        is_notable[everywhere[points].argmin()] |= everywhere.min() < listed.min() - 1e-3
        worst.append(envelope.stations[points[is_notable]])
    return np.concatenate([usual.stations, *worst])


def _demands(envelope: DesignEnvelope) -> list[Floats]:
    """The two extremes and the margins on each side, signed so that the least is the worst."""
    highest, lowest = (envelope.extreme(side)[0] for side in SIDES)
    return [-highest, lowest, *(envelope.least_room(side)[0] for side in SIDES)]


def _least_of(groups: Floats, values: Floats) -> np.ndarray:
    """The index of the first least value in each group. The groups must be in order."""
    starts = np.flatnonzero(np.diff(groups, prepend=-np.inf))
    least = np.repeat(np.minimum.reduceat(values, starts), np.diff(starts, append=len(values)))
    found = np.flatnonzero(values == least)
    return found[found.searchsorted(starts)]


def _round_above(number: float) -> float:
    """The least of 1, 2 and 5 times a power of ten that is not below a number."""
    power = 10.0 ** math.floor(math.log10(number))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= number)


def _without_repeats(envelope: DesignEnvelope, room: Floats) -> np.ndarray:
    """The stations that earn a row. Pipes that meet at a node share one, if their figures agree."""
    figures = [room, *(envelope.extreme(s)[0] for s in SIDES), *map(envelope.allowed, SIDES)]
    rounded = np.nan_to_num(np.round(figures)).T.tolist()
    first: dict[object, int] = {}
    for point, (place, values) in enumerate(zip(envelope.places, rounded, strict=True)):
        first.setdefault((place.node or (place.pipe, round(place.chainage, 3)), *values), point)
    return np.array(list(first.values()))
