"""Editors of single values."""

from collections.abc import Callable
from typing import Protocol

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox

from ...graphics.view.scales import unit_on_show
from ...solver.base import units
from ...solver.schema.fields import Choice, Count, Quantity, Text
from ...solver.schema.written_values import unit_of
from ..editing.text_entry import as_text, converted, field_unit, typed_quantity, unit_warning
from ..widgets.controls import DropDown, TextBox, set_style
from ..widgets.tips import as_tip
from .field import Field


class Editor(Protocol):
    def load(self) -> None:
        """Show the value that the document now holds."""


class LineEditor(TextBox):
    """A text, a count or a quantity. What is typed counts when Enter is pressed or focus leaves."""

    def __init__(
        self, field: Field, unit: str = "", apply: Callable[[str], None] | None = None
    ) -> None:
        """`unit` is the unit of bare numbers, if the table around the value states one."""
        super().__init__()
        self.field, self._table_unit, self._apply = field, unit, apply
        self._unit = self._shown = ""
        """The unit that a bare number is taken in, and the text of the value in that unit."""
        self._tip: str | None = None
        self.editingFinished.connect(self._store)

    def load(self) -> None:
        field, kind = self.field, self.field.kind
        written, problem = field.written, field.problem
        text = as_text(written)
        if isinstance(kind, Count):
            self.setPlaceholderText(as_text(field.default))
        elif isinstance(kind, Quantity) and written is None:
            self._offer_implied(kind)
        elif isinstance(kind, Quantity):
            text = self._in_unit_on_show(kind, written, is_bad=bool(problem))
        self._shown = text
        if not self.isModified() and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)
        self._tip = self.toolTip() if self._tip is None else self._tip
        self.setToolTip(as_tip(problem) if problem else self._tip)
        self.setProperty("invalid", bool(problem))
        danger = self.field.workspace.colours["danger"]
        set_style(self, f"QLineEdit {{ border: 2px solid {danger}; }}" if problem else "")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setModified(False)
            self.load()
        else:
            super().keyPressEvent(event)

    def _offer_implied(self, kind: Quantity) -> None:
        """Show in grey what holds while the field is empty. A cleared value leaves its unit."""
        field, implied = self.field, self.field.implied
        if implied is not None or not self._unit:
            self._unit = field_unit(None, kind.at(field.site))
        self._unit = unit_on_show(self._unit, kind, field.site, field.workspace.scales.system)
        if not isinstance(implied, str | None):
            number = units.rounded(kind.number(implied, self._unit, field.site), 4)
            implied = f"{number} {self._unit}".strip()
        self.setPlaceholderText(implied or units.typeset(self._unit))

    def _in_unit_on_show(self, kind: Quantity, written: object, is_bad: bool) -> str:
        """A value stays as it is written, unless the switch of units asks for the other system."""
        field, site = self.field, self.field.site
        own = unit_of(written) or self._table_unit or kind.at(site).dimension.si
        text = f"{written} {own}".strip() if isinstance(written, int | float) else as_text(written)
        if is_bad:  # it stays as it was typed, and its unit may be the fault
            self._unit = field.unit_on_show(self._unit or field_unit(None, kind.at(site)), kind)
            return text
        self._unit = field.unit_on_show(own, kind)
        if self._unit == own:
            return text
        value = kind.read(written, site, self._table_unit)
        return f"{converted(kind.number(value, self._unit, site))} {self._unit}"

    def _store(self) -> None:
        if not self.isModified():
            return
        self.setText(self.text())  # clears the box's undo stack, so Ctrl+Z goes to the document
        if self._apply:
            self._apply(self.text().strip())
        elif isinstance(self.field.kind, Text):
            self.field.set(self.text().strip() or None)
        elif self.text().strip() != self._shown:  # or a rounded conversion would replace the value
            field, typed = self.field, self.text()
            shown = self._shown or self.placeholderText()
            warning = unit_warning(field.label, shown, typed, self._unit)
            field.set(typed_quantity(typed, self._unit))
            field.workspace.warn_of_edit(warning)


class FlagEditor(QCheckBox):
    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.clicked.connect(lambda checked: field.set(checked))

    def load(self) -> None:
        written = self.field.written
        self.setChecked(bool(self.field.default if written is None else written))


class ChoiceEditor(DropDown):
    def __init__(self, field: Field) -> None:
        assert isinstance(field.kind, Choice)
        super().__init__(field.kind.options if field.default else ("", *field.kind.options))
        self.field = field
        self.textActivated.connect(lambda option: field.set(option or None))

    def load(self) -> None:
        written, kind = self.field.written, self.field.kind
        chosen = kind.read(written, self.field.site) if written and not self.field.problem else None
        self.setCurrentText(chosen or self.field.default or "")
