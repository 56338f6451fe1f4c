"""A datasheet's picture, calibrated so that its curves can be traced."""

import base64
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from ..base import CaseError, Floats, Message
from .fields import PLAIN, FlowRate, Head, Kind, Quantity, Site, Table, Text
from .point_lists import are_rows

Ticks = tuple[tuple[float, float, float], ...]


@dataclass(frozen=True)
class TicksOf(Kind):
    """Reads two marks on one axis, each `[x, y, value]` with x and y in pixels."""

    quantity: Quantity

    def read(self, written: Any, site: Site) -> Ticks:
        if not (are_rows(written, 3) and len(written) == 2):
            raise CaseError(Message("figure_table.not_two_marks"))
        ticks = tuple(
            (PLAIN.read(x, site), PLAIN.read(y, site), self.quantity.read(v, site))
            for x, y, v in written
        )
        if ticks[0][2] == ticks[1][2]:
            raise CaseError(Message("figure_table.equal_marks"))
        return ticks


class Base64Image(Kind):
    def read(self, written: object, site: Site) -> bytes:
        return _decoded(Text().read(written, site))


class Picture(Table):
    """A picture with two marks on each axis. Heads count from the first pump's suction level."""

    flow: Annotated[Ticks, TicksOf(FlowRate())]
    head: Annotated[Ticks, TicksOf(Head())]
    data: Annotated[bytes, Base64Image()]

    @model_validator(mode="after")
    def _check_axes(self) -> Self:
        across, up = self._axes
        if abs(np.linalg.det((across, up))) <= 0.2 * np.hypot(*across) * np.hypot(*up):
            raise CaseError(Message("figure_table.parallel_axes"))
        return self

    def at(self, pixels: Floats) -> Floats:
        """The flow and the head at some pixels. The picture may be turned or skewed."""
        from_pixels = np.linalg.inv(self._axes)
        values = []
        for axis, (first, second) in enumerate((self.flow, self.head)):
            fractions = ((pixels - first[:2]) @ from_pixels)[:, axis]
            values.append(first[2] + fractions * (second[2] - first[2]))
        return np.column_stack(values)

    @cached_property
    def _axes(self) -> Floats:
        return np.diff(np.array((self.flow, self.head))[..., :2], axis=1)[:, 0]


@lru_cache(maxsize=2)
def _decoded(text: str) -> bytes:
    try:
        content = base64.b64decode(text)
    except ValueError:
        content = b""
    if not content.startswith((b"\x89PNG", b"\xff\xd8")):
        raise CaseError(Message("figure_table.not_a_picture"))
    return content
