"""The editor of a value that may change with time."""

from collections.abc import Hashable
from dataclasses import replace

from PySide6.QtWidgets import QFormLayout

from ...graphics.text.prose import sentence
from ...solver.base import quantities, units
from ...solver.readers import schedule_of
from ...solver.schema.fields import Quantity
from ...solver.schema.schedule import INSTANT, ScheduleOf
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
        self._quantity = field.kind.quantity.at(field.site)

    def outline(self) -> Hashable:
        written = self.field.written
        return form_of(written), type(written) is dict and written.get("unit"), rows_key(written)

    def build(self, form: QFormLayout) -> None:
        field, written = self.field, self.field.written
        self.forms = DropDown(FORMS)
        self.forms.setCurrentText(form_of(written))
        self.forms.textActivated.connect(self._reform)
        form.addRow(sentence(field.label), self.forms)
        unit = written.get("unit", "") if isinstance(written, dict) else ""
        if form_of(written) == "Constant":
            default = field.default.first if field.default else None
            value = replace(field, kind=self._quantity, default=default)
            self.add_line(form, "Value", LineEditor(value), name="value")
        elif form_of(written) == "Power law":
            for key in ("from", "to"):
                self.add_line(
                    form, sentence(key), LineEditor(field.part(key, self._quantity), unit)
                )
            self.add_line(form, "Start", LineEditor(field.part("start", INSTANT, 0)))
            self.add_line(form, "Duration", LineEditor(field.part("duration", INSTANT)))
            exponent = field.part("exponent", Quantity(units.RATIO, "positive"), 1)
            self.add_line(form, "Exponent", LineEditor(exponent))
        else:
            rows = field.part("points", field.kind) if rows_key(written) else field
            table = PointsTable(
                rows, [("Time", INSTANT, ""), (sentence(field.label), self._quantity, unit)], 1
            )
            table.pasted.connect(self._paste)
            self.add_editor(form, table)

    def _paste(self) -> None:
        if imported := ask_for_table(self, schedule_of(self._quantity.dimension), paste=True):
            rows = imported.numbers * (quantities.require_size(imported.units[0], units.TIME), 1)
            document, (index, key) = self.field.workspace.document, self._subject
            draft = document.draft.set(self.field.place, as_rows(rows, imported.units[1]))
            document.edit(
                f"Change {self.field.label}",
                without_overriding_trip(draft, document.case, index, key),
            )

    def _reform(self, form: str) -> None:
        field, document = self.field, self.field.workspace.document
        if form != form_of(field.written):
            draft = with_form(document.draft, document.case, *self._subject, form)
            document.edit(f"Change {field.label}", draft)

    @property
    def _subject(self) -> tuple[int, str]:
        """The device's number, and the schedule's key."""
        return self.field.index, str(self.field.keys[-1])
