"""The editor of a value that may change with time."""

from collections.abc import Hashable

from PySide6.QtWidgets import QFormLayout

from ...graphics.text.prose import sentence
from ...solver.base import units
from ...solver.readers import schedule_of
from ...solver.schema.fields import Quantity
from ...solver.schema.schedule import INSTANT, ScheduleOf
from ..editing.pumps import with_law
from ..editing.schedules import FORMS, as_rows, form_of, reformed, rows_key
from ..importing.asking import ask_for_table
from ..widgets.controls import Menu
from .compound import Compound
from .editors import LineEditor
from .field import Field
from .points import PointsTable


class ScheduleEditor(Compound):
    def __init__(self, field: Field) -> None:
        super().__init__()
        assert isinstance(field.kind, ScheduleOf)
        self.field, self._quantity = field, field.kind.quantity.at(field.site)

    def outline(self) -> Hashable:
        written = self.field.written
        return form_of(written), type(written) is dict and written.get("unit"), rows_key(written)

    def build(self, form: QFormLayout) -> None:
        field, written = self.field, self.field.written
        self.forms = Menu(FORMS)
        self.forms.setCurrentText(form_of(written))
        self.forms.textActivated.connect(self._reform)
        form.addRow(sentence(field.label), self.forms)
        unit = written.get("unit", "") if isinstance(written, dict) else ""
        if form_of(written) == "Constant":
            default = field.default.first if field.default else None
            self._add(
                form,
                "Value",
                LineEditor(
                    Field(field.workspace, field.table, field.keys, self._quantity, default)
                ),
            )
        elif form_of(written) == "Power law":
            for key in ("from", "to"):
                self._add(form, sentence(key), LineEditor(field.part(key, self._quantity), unit))
            self._add(form, "Start", LineEditor(field.part("start", INSTANT, 0)))
            self._add(form, "Duration", LineEditor(field.part("duration", INSTANT)))
            self._add(
                form,
                "Exponent",
                LineEditor(field.part("exponent", Quantity(units.RATIO, "positive"), 1)),
            )
        else:
            rows = field.part("points", field.kind) if rows_key(written) else field
            table = PointsTable(
                rows, [("Time", INSTANT, ""), (sentence(field.label), self._quantity, unit)], 1
            )
            table.pasted.connect(self._paste)
            form.addRow(table)
            self.editors.append(table)

    def _add(self, form: QFormLayout, label: str, editor: LineEditor) -> None:
        editor.setObjectName(f"{self.field.keys[-1]}.{label.lower()}")
        form.addRow(f"   {label}", editor)
        self.editors.append(editor)

    def _paste(self) -> None:
        if imported := ask_for_table(self, schedule_of(self._quantity.dimension), paste=True):
            rows = imported.numbers * (units.require_size(imported.units[0], units.TIME), 1)
            document, (index, key) = self.field.workspace.document, self._subject
            draft = document.draft.set(self.field.place, as_rows(rows, imported.units[1]))
            document.edit(f"Change {self.field.label}", with_law(draft, document.case, index, key))

    def _reform(self, form: str) -> None:
        field, document = self.field, self.field.workspace.document
        if form != form_of(field.written):
            draft = reformed(document.draft, document.case, *self._subject, form)
            document.edit(f"Change {field.label}", draft)

    @property
    def _subject(self) -> tuple[int, str]:
        """The device's number, and the schedule's key."""
        return int(self.field.table[1]), str(self.field.keys[-1])
