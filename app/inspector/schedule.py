"""The editor of a value that may change with time."""

from collections.abc import Hashable
from dataclasses import replace

from ...graphics.text.prose import sentence
from ...solver.base import quantities, units
from ...solver.readers import schedule_of
from ...solver.schema.fields import Quantity
from ...solver.schema.schedule import INSTANT, SINE_KEYS, ScheduleOf
from ..editing.pump_trips import without_overriding_trip
from ..editing.schedules import FORMS, as_rows, form_of, rows_key, with_form
from ..importing.prompts import ask_for_table
from ..widgets.controls import DropDown
from .compound import FieldForm
from .editors import LineEditor
from .field import Field
from .points import PointsTable


class ScheduleEditor(FieldForm):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        assert isinstance(field.kind, ScheduleOf)
        self._quantity, self._key = field.kind.quantity.at(field.site), str(field.keys[-1])

    def outline(self) -> Hashable:
        written = self.field.written
        return form_of(written), type(written) is dict and written.get("unit"), rows_key(written)

    def build(self) -> None:
        field, written = self.field, self.field.written
        self.forms = DropDown(FORMS)
        self.forms.setCurrentText(form_of(written))
        self.forms.textActivated.connect(self._change_form)
        self.rows.addRow(sentence(field.label), self.forms)
        unit = written.get("unit", "") if isinstance(written, dict) else ""
        if form_of(written) == "Constant":
            default = field.default.first if field.default else None
            value = replace(field, kind=self._quantity, default=default)
            self.add_line("Value", LineEditor(value), name="value")
        elif form_of(written) == "Sine":
            for key in SINE_KEYS:
                part = field.part(key, ScheduleOf(self._quantity).quantity_of(key))
                self.add_line(sentence(key), LineEditor(part, "" if key == "frequency" else unit))
        elif form_of(written) == "Power law":
            for key in ("from", "to"):
                self.add_line(sentence(key), LineEditor(field.part(key, self._quantity), unit))
            self.add_line("Start", LineEditor(field.part("start", INSTANT, 0)))
            self.add_line("Duration", LineEditor(field.part("duration", INSTANT)))
            exponent = field.part("exponent", Quantity(units.RATIO, "positive"), 1)
            self.add_line("Exponent", LineEditor(exponent))
        else:
            rows = field.part("points", field.kind) if rows_key(written) else field
            columns = ("Time", INSTANT, ""), (sentence(field.label), self._quantity, unit)
            self.add_points(PointsTable(rows, columns, 1), self._paste)

    def _paste(self) -> None:
        if imported := ask_for_table(self, schedule_of(self._quantity.dimension), paste=True):
            rows = imported.numbers * (quantities.require_size(imported.units[0], units.TIME), 1)
            field, draft = self.field, self.field.workspace.document.draft
            draft = draft.set(field.place, as_rows(rows, imported.units[1]))
            field.apply(without_overriding_trip(draft, field.case, field.index, self._key))

    def _change_form(self, form: str) -> None:
        field, draft = self.field, self.field.workspace.document.draft
        if form != form_of(field.written):
            field.apply(with_form(draft, field.case, field.index, self._key, form))
