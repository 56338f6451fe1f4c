"""The values of a case as its file has them, converted only from the other system of units."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from ...solver.base import Measure, Scale, Wording, units
from ...solver.base.unit_systems import in_system
from ...solver.curves.periodic import Sine
from ...solver.curves.schedule import Schedule
from ...solver.schema.chart import ChartOf
from ...solver.schema.curve import CurveOf, LaterOf
from ...solver.schema.fields import Choice, Head, Kind, Quantity, Site, Table, TableOf, kind_of
from ...solver.schema.profile import DISTANCE, ProfileOf
from ...solver.schema.pump_trip import EfficiencyOf, NpshOf
from ...solver.schema.schedule import INSTANT, SINE_KEYS, ScheduleOf
from ...solver.schema.valve_capacity import STROKE, CapacityOf
from ...solver.schema.written_values import unit_of, value_unit
from ..text.prose import Number, Rows, sentence
from ..view.scales import key_words

_TITLES = {"name": "fluid", "sdr": "SDR", "hazen_williams": "Hazen-Williams C", "run_up": "run-up"}
_MOST_POINTS = 300
_WRITTEN_DIGITS, _CONVERTED_DIGITS = 9, 6
_exact = partial(Number, is_exact=True)
_TextAndTable = tuple[str, Rows]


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
            if key in skipped or (key not in written and key in table.unused_keys()):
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
        found, quantity = Input(keys, title, ""), _quantity_of(kind)
        if written is None:
            return found._replace(cell=self._default(value, quantity), is_given=False)
        if not isinstance(written, list | dict):
            return found._replace(cell=self._single(written, quantity))
        if isinstance(kind, ScheduleOf) and isinstance(value, Sine):
            parts = [self._sine(value, kind, value_unit(written))]
        elif isinstance(kind, ScheduleOf):
            parts = [self._schedule(title, value, kind.quantity, value_unit(written))]
        elif isinstance(kind, LaterOf):
            parts = [self._later_curve(curve, kind.curve) for curve in written]
        else:
            parts = [self._points(written, kind)]
        texts, tables = [text for text, _ in parts], tuple(rows for _, rows in parts)
        return found._replace(cell="\n".join(texts), points=tables)

    def _single(self, written: object, kind: Kind) -> str | Number:
        if isinstance(written, bool):
            return "yes" if written else "no"
        if isinstance(kind, Quantity):
            value = kind.read(written, self.site)
            return _exact(value, *self._scale(kind, unit_of(written)), with_unit=True)
        if isinstance(written, int | float):
            return _exact(written, digits=_WRITTEN_DIGITS)
        return str(written).replace("_", " ") if isinstance(kind, Choice) else str(written)

    def _default(self, value: Any, kind: Kind) -> str | Number:
        """A value that was not given is shown in brackets, and in its usual unit."""
        value = value.first if isinstance(value, Schedule) else value
        if math.isnan(value) if isinstance(value, float) else value in (None, ()):
            return ""
        if isinstance(kind, Quantity):
            unit = "" if isinstance(kind, Head) else kind.at(self.site).usual
            return bracketed(_exact(value, self._scale(kind, unit)[0], with_unit=True))
        cell = self._single(value, kind)
        return bracketed(cell) if isinstance(cell, Number) else f"({cell})"

    def _scale(self, kind: Quantity, unit: str, name: str = "") -> tuple[Scale, int]:
        """The scale of the `unit` that was written, or of its counterpart, and digits to match."""
        written = unit or kind.at(self.site).dimension.si
        shown = in_system(written, self.wording.system)
        digits = _WRITTEN_DIGITS if shown == written else _CONVERTED_DIGITS
        return Scale(name, shown, *kind.conversion(shown, self.site)), digits

    def _schedule(self, name: str, schedule: Schedule, kind: Quantity, unit: str) -> _TextAndTable:
        scale, digits = self._scale(kind, unit, name)
        parts, table = [], Rows([["Time (s)", scale.title]])
        for time, value in schedule.rows:
            when = self.wording.say(Measure.time(time, 7))
            parts.append(f"{_exact(value, scale, min(digits, 7), with_unit=True)} at {when}")
            table.append([_exact(time, digits=7), _exact(value, scale, digits)])
        if schedule.exponent != 1:
            parts.append(f"by a power law of exponent {schedule.exponent:g}")
        return "; ".join(parts), table

    def _sine(self, sine: Sine, kind: ScheduleOf, unit: str) -> _TextAndTable:
        texts, table = [], Rows([[], []])
        for key in SINE_KEYS:
            own = "" if key == "frequency" else unit
            scale, digits = self._scale(kind.quantity_of(key), own, sentence(key))
            texts.append(
                f"{key} {_exact(getattr(sine, key), scale, min(digits, 7), with_unit=True)}"
            )
            table[0].append(scale.title)
            table[1].append(_exact(getattr(sine, key), scale, digits))
        return "; ".join(texts), table

    def _later_curve(self, written: dict[str, Any], kind: Kind) -> _TextAndTable:
        time, (text, table) = self._single(written["time"], INSTANT), self._points(written, kind)
        table[0].append(f"at {time}")
        return f"at {time}: {text}", table

    def _points(self, written: Any, kind: Kind) -> _TextAndTable:
        """A curve, a profile or a machine's chart."""
        written = written if isinstance(written, dict) else {"points": written}
        columns, settings = Rows(), {}
        for index, (key, quantity, unit) in enumerate(_columns(written, kind)):
            scale, digits = self._scale(quantity, unit, sentence(self.words(key)))
            values = (quantity.read(row[index], self.site, unit) for row in written["points"])
            columns.append([scale.title, *(_exact(value, scale, digits) for value in values)])
            settings[self.words(key)] = units.typeset(scale.unit)
        if isinstance(kind, CurveOf):
            settings["shape"] = written.get("shape", "linear")
        elif not isinstance(kind, ProfileOf | ChartOf):
            settings = {key: value for key, value in written.items() if key != "points"}
        table: Rows = list(map(list, zip(*columns, strict=True)))
        is_long = (count := len(table) - 1) > _MOST_POINTS
        shown = (table[1], table[-1]) if is_long else table[1:]
        points = ["({})".format(",\u00a0".join(map(str, row))) for row in shown]
        listed = f"{count} points, from {' to '.join(points)}" if is_long else " ".join(points)
        heading = ", ".join(f"{key}: {value}" for key, value in settings.items())
        return f"{heading}\n{listed}", table


def _quantity_of(kind: Kind) -> Kind:
    """The kind of a single value that stands for a whole schedule or curve."""
    if isinstance(kind, ScheduleOf):
        return kind.quantity
    return kind.single if isinstance(kind, EfficiencyOf | NpshOf) else kind


def bracketed(number: Number) -> Number:
    return replace(number, prefix="(", suffix=")")


def _columns(written: dict[str, Any], kind: Kind) -> list[tuple[str, Quantity, str]]:
    """The name, the quantity and the written unit of each number of a point."""
    if isinstance(kind, CurveOf):
        across = "velocity" if "velocity" in written else "flow"
        up = "pressure" if "pressure" in written else "head"
        up = next((key for key in ("power", "efficiency", "npsh") if key in kind.keys), up)
        return list(zip((across, up), *kind.columns(written), strict=True))
    if isinstance(kind, ProfileOf):
        return [(key, DISTANCE, written.get(key, "")) for key in ("chainage", "elevation")]
    if isinstance(kind, ChartOf):
        return list(zip(kind.names, kind.quantities, kind.units_of(written), strict=True))
    if isinstance(kind, CapacityOf):
        stroke = "stroke", STROKE, written.get("stroke", "")
        return [stroke, (written["coefficient"], Quantity(units.RATIO), "")]
    is_pump = len(written["points"][0]) == 3
    names = ("angle", "WH", "WB") if is_pump else ("opening", "speed", "flow", "torque")
    return [(name, Quantity(units.RATIO), "") for name in names]
