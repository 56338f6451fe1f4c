"""The two things that can be dragged, grips and editable curves, in the units of the axes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ...graphics.drawing.figure import Dots, Mark, Pen
from ...solver import Case
from ...solver.base import Floats, Place, units
from ...solver.case.draft import Draft
from ..document.workspace import Selection


@dataclass(frozen=True, eq=False)
class Grip:
    """A handle that sets one value of the case by where it is dragged."""

    owner: Selection
    label: str
    """What dragging it does, such as `Move the level of lake`."""
    point: Floats
    through: Callable[[Floats], Draft | None]
    """Gives the draft in which the curve passes through a point, if there is one."""
    colour: str
    path: Floats | None = None
    """The whole curve, if that can be grabbed too."""
    shape: Literal["square", "diamond"] | None = "diamond"
    """None if only the path can be grabbed."""
    value: Callable[[Case], str] | None = None
    """Words the value that it sets, to be shown beside the pointer."""

    def shifted(self, by: Floats) -> "Grip":
        """The same grip, held at some distance from the point that it moves."""
        return replace(self, point=self.point + by, through=lambda point: self.through(point - by))


@dataclass(frozen=True, eq=False)
class EditableCurve:
    """A drawn curve, a schedule or a profile, each of whose points is a handle."""

    owner: Selection
    name: str
    draft: Draft
    place: Place
    """The path to the rows in the draft."""
    numbers: Floats
    """The rows in their written units. `scale` and `shift` take them to the axes."""
    scale: Floats
    shift: Floats
    path: Floats
    colour: str
    fewest: int = 2
    """How many points must remain."""
    is_schedule: bool = False
    """Whether the points must stay in order from left to right, and not go left of zero."""
    floor: float = -np.inf
    """The least value that the second number of a row may take."""
    reconciled: Callable[[Draft], Draft] = lambda draft: draft
    """Brings the rest of a draft into agreement with new rows."""
    grip: Grip | None = None
    """What a drag between the points does, if it is not to move them all."""

    @cached_property
    def points(self) -> Floats:
        return self.numbers * self.scale + self.shift

    def moved(self, indices: Sequence[int], by: Floats, pixel: Floats | None) -> Draft:
        """Shift some points, by a round amount no finer than a pixel if its size is given."""
        change = self._tidy(by / self.scale, pixel)
        numbers = self.numbers.copy()
        if self.is_schedule:
            times = self._bounded_times
            earliest = max(times[i] - times[i + 1] for i in indices if i - 1 not in indices)
            latest = min(times[i + 2] - times[i + 1] for i in indices if i + 1 not in indices)
            change[0] = np.clip(change[0], earliest, latest)
        numbers[list(indices)] += change
        return self.with_numbers(numbers)

    def with_numbers(self, numbers: Floats) -> Draft:
        """Replace the rows. Points that have not moved stay just as they were written."""
        rows = list(self._rows)
        for index in np.flatnonzero((numbers != self.numbers).any(axis=1)):
            rows[index] = self._row(numbers[index])
        return self._with_rows(rows)

    def inserted(self, index: int, point: Floats, pixel: Floats | None) -> Draft:
        numbers = self._tidy((point - self.shift) / self.scale, pixel)
        if self.is_schedule:
            times = self._bounded_times
            numbers[0] = np.clip(numbers[0], times[index], times[index + 1])
        return self._with_rows([*self._rows[:index], self._row(numbers), *self._rows[index:]])

    def without(self, indices: Sequence[int]) -> Draft | None:
        rows = [row for index, row in enumerate(self._rows) if index not in indices]
        return self._with_rows(rows) if len(rows) >= self.fewest else None

    def _with_rows(self, rows: list[Any]) -> Draft:
        return self.reconciled(self.draft.set(self.place, rows))

    @property
    def _bounded_times(self) -> Floats:
        """The first number of each row, between a lower and an upper bound."""
        return np.concatenate(([min(self.numbers[0, 0], 0)], self.numbers[:, 0], [np.inf]))

    @property
    def _rows(self) -> list[Any]:
        return self.draft.get(self.place)

    def _row(self, numbers: Floats) -> list[float]:
        noise = 1e-9 * np.abs(self.numbers).max(axis=0)
        first, second = np.where(np.abs(numbers) > noise, numbers, 0)
        return [units.rounded(first, 9), units.rounded(max(second, self.floor), 9)]

    def _tidy(self, numbers: Floats, pixel: Floats | None) -> Floats:
        return numbers if pixel is None else rounded_to_pixel(numbers, pixel / self.scale)


@dataclass
class Handles:
    curves: list[EditableCurve] = field(default_factory=list)
    grips: list[Grip] = field(default_factory=list)

    def marks(self) -> list[Mark]:
        marks: list[Mark] = []
        for curve in self.curves:
            size = 7 if len(curve.points) < 50 else 3
            marks += handle_marks(curve.points, curve.colour, "square", size)
        for grip in self.grips:
            if grip.shape:
                marks += handle_marks(grip.point[None], grip.colour, grip.shape, 10)
        return marks


def handle_marks(
    points: Floats, colour: str, shape: Literal["square", "diamond"], size: float
) -> list[Mark]:
    """Hollow markers, or solid ones if they are too small for that."""
    if size < 4:
        return [Dots(points, Pen(colour), size, shape)]
    outline = Dots(points, Pen(colour, 1.6), size, shape, filled=False)
    return [Dots(points, Pen("paper"), size, shape), outline]


def rounded_to_pixel(numbers: Floats, pixel: Floats) -> Floats:
    """Round numbers to the decimal place of one pixel."""
    step = 10 ** np.floor(np.log10(np.abs(pixel)))
    return np.round(numbers / step) * step
