"""The values of a case as its file has them, converted only from the other system of units."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ...solver.base import units
from ...solver.base.messages import Measure
from ...solver.base.scale import Scale
from ...solver.base.wording import Wording
from ...solver.curves.schedule import Schedule
from ...solver.schema.curve import CurveOf
from ...solver.schema.fields import Choice, Head, Kind, Quantity, Site, Table, TableOf, kind_of
from ...solver.schema.profile import DISTANCE, ProfileOf
from ...solver.schema.rewriting import unit_of, value_unit
from ...solver.schema.schedule import INSTANT, ScheduleOf
from ...solver.schema.trip import BEST_EFFICIENCY, EfficiencyOf
from ..text.prose import Number, Rows, sentence
from ..view.scales import key_words
from ..view.unit_systems import in_system

_TITLES = {"name": "fluid", "sdr": "SDR", "hazen_williams": "Hazen-Williams C", "run_up": "run-up"}
_MOST_POINTS = 300
_WRITTEN_DIGITS, _CONVERTED_DIGITS = 9, 6


class Input(NamedTuple):
    keys: tuple[str, ...]
    title: str
    cell: str | Number
    is_given: bool = True
    points: tuple[Rows, ...] = ()
    """For a spreadsheet: the schedule or the curves that `cell` spells out, as tables."""


@dataclass(frozen=True)
class WrittenValues:
    """Shows the values of the tables at one site."""

    site: Site
    wording: Wording

    def of_table(
        self,
        table: Table,
        written: dict[str, Any],
        skipped: tuple[str, ...] = (),
        within: tuple[str, ...] = (),
    ) -> Iterator[Input]:
        """Each key that was given, and each default that has a bearing on the result."""
        for name, key in zip(type(table).model_fields, table.keys(), strict=True):
            if key in skipped or (key not in written and key in table.idle_keys()):
                continue
            kind, value = kind_of(type(table), key), getattr(table, name)
            if isinstance(kind, TableOf) and value:
                yield from self.of_table(value, written[key], within=(*within, key))
            elif (found := self.of_key((*within, key), written.get(key), value, kind)).cell:
                yield found

    def words(self, key: str) -> str:
        return _TITLES.get(key) or key_words(key, self.wording)

    def of_key(self, keys: tuple[str, ...], written: Any, value: Any, kind: Kind) -> Input:
        title = sentence(", ".join(map(self.words, keys)))
        quantity = kind.quantity if isinstance(kind, ScheduleOf) else kind
        if written is None:
            return Input(keys, title, self._default(value, quantity), is_given=False)
        if not isinstance(written, list | dict):
            quantity = BEST_EFFICIENCY if isinstance(kind, EfficiencyOf) else quantity
            return Input(keys, title, self._single(written, quantity))
        if isinstance(kind, ScheduleOf):
            return self._schedule(keys, title, value, kind.quantity, value_unit(written))
        if isinstance(written, dict) or not all(isinstance(curve, dict) for curve in written):
            text, rows = self._points(written, kind)
            return Input(keys, title, text, points=(rows,))
        curves = [self._points(curve, getattr(kind, "curve", kind)) for curve in written]
        times = [self._single(curve["time"], INSTANT) for curve in written]
        text = "\n".join(f"at {time}: {own}" for time, (own, _) in zip(times, curves, strict=True))
        return Input(keys, title, text, points=tuple(rows for _, rows in curves))

    def _single(self, written: object, kind: Kind) -> str | Number:
        if isinstance(written, bool):
            return "yes" if written else "no"
        if isinstance(kind, Quantity):
            value = kind.read(written, self.site)
            return self._number(value, kind, unit_of(written), with_unit=True)
        if isinstance(written, int | float):
            return Number(written, digits=_WRITTEN_DIGITS)
        return str(written).replace("_", " ") if isinstance(kind, Choice) else str(written)

    def _default(self, value: Any, kind: Kind) -> str | Number:
        """A value that was not given is shown in brackets, and in its usual unit."""
        value = value.first if isinstance(value, Schedule) else value
        if math.isnan(value) if isinstance(value, float) else value in (None, ()):
            return ""
        if isinstance(kind, Quantity):
            unit = "" if isinstance(kind, Head) else kind.at(self.site).usual
            return bracketed(replace(self._number(value, kind, unit, with_unit=True), digits=4))
        cell = self._single(value, kind)
        return bracketed(cell) if isinstance(cell, Number) else f"({cell})"

    def _number(self, value: float, kind: Quantity, unit: str, with_unit: bool = False) -> Number:
        """An SI value in the `unit` that it was written in, or in that unit's counterpart."""
        written = unit or kind.at(self.site).dimension.si
        shown = in_system(written, self.wording.system)
        digits = _WRITTEN_DIGITS if shown == written else _CONVERTED_DIGITS
        scale = Scale("", shown, *kind.conversion(shown, self.site))
        return Number(value, scale, digits, with_unit=with_unit)

    def _schedule(
        self, keys: tuple[str, ...], title: str, schedule: Schedule, kind: Quantity, unit: str
    ) -> Input:
        rows = [(time, self._number(value, kind, unit)) for time, value in schedule.rows]
        parts = [
            f"{v.scale.text(v.value, min(v.digits, 7))} at {self.wording.say(Measure.time(t, 7))}"
            for t, v in rows
        ]
        if schedule.exponent != 1:
            parts.append(f"by a power law of exponent {schedule.exponent:g}")
        heading = replace(rows[0][1].scale, name=title).title
        table: Rows = [["Time (s)", heading], *([Number(t, digits=7), v] for t, v in rows)]
        return Input(keys, title, "; ".join(parts), points=(table,))

    def _points(self, written: Any, kind: Kind) -> tuple[str, Rows]:
        """A curve, a profile or a machine's chart: as text, and as a table."""
        written = written if isinstance(written, dict) else {"points": written}
        columns = _columns(written, kind)
        rows = [
            [
                self._number(quantity.read(cell, self.site, unit), quantity, unit)
                for cell, (_, quantity, unit) in zip(row, columns, strict=True)
            ]
            for row in written["points"]
        ]
        scales = [
            replace(c.scale, name=self.words(n))
            for c, (n, *_) in zip(rows[0], columns, strict=True)
        ]
        if isinstance(kind, CurveOf | ProfileOf):
            settings = {scale.name: scale.unit for scale in scales}
            settings |= (
                {"shape": written.get("shape", "linear")} if isinstance(kind, CurveOf) else {}
            )
        else:
            settings = {key: value for key, value in written.items() if key != "points"}
        described = ", ".join(
            f"{key}: {units.typeset(own) if isinstance(kind, CurveOf) else own}"
            for key, own in settings.items()
        )
        pairs = ["({})".format(",\u00a0".join(map(str, row))) for row in rows]
        if len(rows) > _MOST_POINTS:
            pairs = [f"{len(rows)} points, from {pairs[0]} to {pairs[-1]}"]
        table: Rows = [[sentence(scale.title) for scale in scales], *([*row] for row in rows)]
        return f"{described}\n{' '.join(pairs)}", table


def bracketed(number: Number) -> Number:
    return replace(number, prefix="(", suffix=")")


def _columns(written: dict[str, Any], kind: Kind) -> list[tuple[str, Quantity, str]]:
    """The name, the quantity and the written unit of each number of a point."""
    if isinstance(kind, CurveOf):
        across = "velocity" if "velocity" in written else "flow"
        up = "pressure" if "pressure" in written else "head"
        up = next((key for key in ("power", "efficiency") if key in kind.keys), up)
        return list(zip((across, up), *kind.columns(written), strict=True))
    if isinstance(kind, ProfileOf):
        return [(key, DISTANCE, written.get(key, "")) for key in ("chainage", "elevation")]
    is_pump = len(written["points"][0]) == 3
    names = ("angle", "WH", "WB") if is_pump else ("opening", "speed", "flow", "torque")
    return [(name, Quantity(units.RATIO), "") for name in names]
