"""The axes of a printed chart, which tie places on its page to values. A scan may be askew."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter, QTransform

from ...solver.base import CaseError, Floats, Measure, Message
from .following import follow
from .ink import Ink
from .pages import PagePicture, colours_of, white_image

_WIDTH = 1500  # pixels, to which a small picture is enlarged so that its lines can be followed
_ASKEW = 1.0  # degrees
_TICK_CONTRAST = 0.1  # of black


class Graduation(NamedTuple):
    """A linear axis, known by two of its ticks."""

    places: Floats
    values: Floats
    unit: str

    @property
    def direction(self) -> Floats:
        """The unit vector along which the values rise."""
        step = (self.places[1] - self.places[0]) * np.sign(self.values[1] - self.values[0])
        return step / np.hypot(*step)


@dataclass(frozen=True, eq=False)
class PrintedChart:
    across: Graduation
    up: Graduation
    directions: Floats
    """Across and up. Up is along the page's first upright axis, which is usually its longest."""

    @classmethod
    def of(cls, across: Graduation, up: Graduation, first_up: Graduation) -> "PrintedChart":
        directions = np.array((across.direction, first_up.direction))
        if (
            min(abs(np.linalg.det((across.direction, axis.direction))) for axis in (up, first_up))
            < 0.5
        ):
            raise CaseError(Message("figure_table.parallel_axes"))
        return cls(across, up, directions)

    def doubts(self) -> Iterator[Message]:
        across, up = self.across.direction, self.up.direction
        if np.linalg.det((across, up)) > 0:
            yield Message("tracing.mirrored")
        if (angle := np.degrees(np.arcsin(abs(across @ up)))) > _ASKEW:
            yield Message("tracing.askew", angle=Measure(float(angle), digits=2))

    def joined(self, places: Floats, line: Floats) -> Floats:
        """The points of a line, and those of some other places that lie clear of its ends."""
        flows, (first, last) = self.values(places)[:, 0], self.values(line[[0, -1]])[:, 0]
        margin = 0.03 * (last - first)
        return np.vstack((places[flows < first - margin], line, places[flows > last + margin]))

    def values(self, places: Floats) -> Floats:
        """The values across and up at some places on the page."""
        return (places - self._zero) @ np.linalg.inv(self._steps)

    def places(self, values: Floats) -> Floats:
        return self._zero + values @ self._steps

    @cached_property
    def _ticks(self) -> Floats:
        """How far along its own direction each tick of each axis lies."""
        along = np.array((self.across.places, self.up.places)) @ np.linalg.inv(self.directions)
        return np.array((along[0, :, 0], along[1, :, 1]))

    @cached_property
    def _steps(self) -> Floats:
        """The step on the page for one unit of each axis."""
        return (
            self.directions * np.diff(self._ticks) / np.diff((self.across.values, self.up.values))
        )

    @cached_property
    def _zero(self) -> Floats:
        first = np.array((self.across.values[0], self.up.values[0]))
        return self._ticks[:, 0] @ self.directions - first @ self._steps


class SquaredPicture:
    """A picture that is turned and sheared until its axes are level and upright."""

    def __init__(self, picture: PagePicture, directions: Floats) -> None:
        (left, top), (right, bottom) = picture.corners
        self._pixel = min(picture.pixel, max(right - left, bottom - top) / _WIDTH)
        self._steps = directions * [[self._pixel], [-self._pixel]]
        inverse = np.linalg.inv(self._steps)
        corners = np.array([(left, top), (right, top), (left, bottom), (right, bottom)]) @ inverse
        self._origin = corners.min(axis=0) @ self._steps
        image = white_image(*np.ceil(np.ptp(corners, axis=0)).astype(int).tolist())
        shift = (picture.origin - self._origin) @ inverse
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setTransform(QTransform(*(picture.pixel * inverse).ravel(), *shift))
            painter.drawImage(0, 0, picture.image)
        self._ink = Ink(colours_of(image))

    def line_at(self, place: Floats, reach: float) -> Floats | None:
        """The places of a few points of the line that passes within reach of a place."""
        click = (place - self._origin) @ np.linalg.inv(self._steps) - 0.5
        pixels = follow(self._ink, click, float(np.clip(reach / self._pixel, 4, 25)))
        return None if pixels is None else self._origin + (pixels + 0.5) @ self._steps


def on_the_tick(picture: PagePicture, place: Floats, reach: float) -> Floats:
    """A clicked place, moved onto the upright and the level line that are within reach, if any."""
    click, radius = (place - picture.origin) / picture.pixel, max(round(reach / picture.pixel), 2)
    corner = np.floor(click).astype(int) - 2 * radius
    square = QRect(int(corner[0]), int(corner[1]), 4 * radius + 1, 4 * radius + 1)
    if not picture.image.rect().contains(square):
        return place
    darkness = 1 - colours_of(picture.image.copy(square)).min(axis=2) / 255
    for axis in (0, 1):
        profile = darkness.mean(axis=axis)
        profile = np.maximum(profile - np.median(profile), 0)
        offsets = np.arange(len(profile)) + 0.5 + corner[axis] - click[axis]
        peak = (profile * (1 - 0.5 * (offsets / radius) ** 2) * (abs(offsets) <= radius)).argmax()
        if profile[peak] > _TICK_CONTRAST:
            stretches = np.cumsum(profile < profile[peak] / 2)
            line = (stretches == stretches[peak]) & (profile >= profile[peak] / 2)
            click[axis] += np.average(offsets[line], weights=profile[line])
    return picture.origin + click * picture.pixel
