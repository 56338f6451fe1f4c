"""A figure as plain data. Points are rows of x and y, in the units that the axes show."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ...solver.base import Floats
from ...solver.base.units import show

Range = tuple[float, float]
Dash = Literal["solid", "dashed", "dotted", "dash-dot", "dash-dot-dot", "long"]
DASHES: dict[Dash, tuple[float, ...]] = {
    "solid": (),
    "dashed": (6, 4),
    "dotted": (1.5, 3),
    "dash-dot": (9, 3, 1.5, 3),
    "dash-dot-dot": (6, 2, 1.5, 2, 1.5, 2),
    "long": (13, 3.5),
}
_MOST_DIGITS = 6  # of a number on a logarithmic axis. From there on, it has powers of ten
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Pen(NamedTuple):
    """How a mark is drawn. Sizes are in screen pixels, and paper scales them all alike."""

    colour: str = "ink"
    """A role that the `Palette` resolves."""
    width: float = 1.0
    dash: Dash = "solid"
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Line:
    points: Floats
    pen: Pen = field(default_factory=Pen)
    is_history: bool = False
    """Whether x only rises, so that a long line may be thinned to its extremes in each pixel."""

    @classmethod
    def history(cls, times: Floats, values: Floats, pen: Pen) -> "Line":
        return cls(np.array((times, values)).T, pen, is_history=True)


@dataclass(frozen=True, eq=False)
class Segments:
    ends: Floats
    """Indexed by segment, then start or end, then coordinate."""
    pen: Pen = field(default_factory=Pen)
    arrows: Literal["none", "middle", "end"] = "none"
    """Where the arrowhead goes, on each segment that is long enough for one."""


@dataclass(frozen=True, eq=False)
class Paths:
    """Lines that each have one arrowhead, if they are long enough."""

    paths: list[Floats]
    pen: Pen = field(default_factory=Pen)
    arrows: bool = True


@dataclass(frozen=True, eq=False)
class Dots:
    points: Floats
    pen: Pen = field(default_factory=Pen)
    size: float = 6.0
    shape: Literal["circle", "square", "diamond", "cross"] = "circle"
    filled: bool = True


@dataclass(frozen=True, eq=False)
class Area:
    outline: Floats
    pen: Pen


@dataclass(frozen=True, eq=False)
class Label:
    """Plain text, placed in a clear spot near any of its anchors. Larger labels choose first."""

    anchors: Floats
    text: str
    subscript: str = ""
    colour: str = "ink"
    size: float = 13.0
    required: bool = False
    """Whether the label must show even where there is no clear spot."""
    key: str = ""
    """A lasting name, for a label whose text changes with the result."""
    offset: tuple[float, float] | None = None
    """Where the user dragged the label: in pixels from the anchor `pinned` to its middle."""
    pinned: int = 0
    is_note: bool = False
    arrow: bool = False

    @property
    def name(self) -> str:
        return self.key or self.text + self.subscript


@dataclass(frozen=True, eq=False)
class Tag:
    """One line of text on a given side of a point. Unlike a label, it never looks for a place."""

    point: tuple[float, float]
    text: str
    side: Literal["left", "right", "above", "below"]
    colour: str = "ink"
    size: float = 11.5
    otherwise: tuple[float, float] | None = None
    """A point on whose other side the text goes, if the frame has no room for it."""


@dataclass(frozen=True, eq=False)
class Image:
    content: bytes
    """A PNG or JPEG file."""
    corners: Floats
    """Where the picture's pixels (0, 0), (1, 0) and (0, 1) lie."""
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Inset:
    """A close view of one part, in the corner that has the least ink."""

    figure: "Figure"


Mark = Line | Segments | Paths | Dots | Area | Label | Tag | Image | Inset


@dataclass(frozen=True)
class Axis:
    title: str
    limits: Range
    is_logarithmic: bool = False
    """Whether the limits and the marks' coordinates are powers of ten."""
    names: tuple[tuple[float, str], ...] = ()
    """The place and the name of each row, for a vertical axis that has those and no numbers."""

    def decades(self) -> dict[float, str]:
        """The grid lines of a logarithmic axis, with as many numbered as there is room for."""
        low, high = self.limits
        numbered = (1,) if high - low > 2.5 else (1, 2, 5) if high - low > 0.8 else range(1, 10)

        def number(digit: int, power: int) -> str:
            if high < _MOST_DIGITS:
                return show(digit * 10.0**power)
            return f"{digit}×" * (digit > 1) + "10" + str(power).translate(_RAISED)

        return {
            place: number(digit, power) if digit in numbered else ""
            for power in range(math.floor(low), math.ceil(high) + 1)
            for digit in range(1, 10)
            if low <= (place := power + math.log10(digit)) <= high
        }


@dataclass(frozen=True, eq=False)
class Figure:
    x: Axis
    y: Axis
    marks: list[Mark]
    legend: list[tuple[str, Pen]] = field(default_factory=list)

    def with_more(
        self, behind: Iterable[Mark], in_front: Iterable[Mark], legend: list[tuple[str, Pen]]
    ) -> "Figure":
        return Figure(self.x, self.y, [*behind, *self.marks, *in_front], [*self.legend, *legend])


def padded(values: Floats | list[float], below: float = 0.06, above: float = 0.06) -> Range:
    """Limits that hold some values with a margin. Values that do not vary get a sensible span."""
    low, high = float(np.min(values)), float(np.max(values))
    size = max(abs(low), abs(high))
    if high - low <= 1e-7 * size:
        low, high = (low - 0.1 * size, high + 0.1 * size) if size else (-1.0, 1.0)
    return low - below * (high - low), high + above * (high - low)
