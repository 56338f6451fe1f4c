"""Editors of single values."""

from collections.abc import Callable
from typing import Protocol

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox

from ...solver.schema.fields import Choice, Count, Quantity, Text
from ...solver.schema.written_values import unit_of
from ..editing.text_entry import as_text, field_unit, typed_quantity, unit_warning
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
        kind = field.kind
        self._unit = field_unit(None, kind.at(field.site)) if isinstance(kind, Quantity) else ""
        self._tip: str | None = None
        self.editingFinished.connect(self._store)

    def load(self) -> None:
        field, kind = self.field, self.field.kind
        written, problem = field.written, field.problem
        if isinstance(kind, Count):
            self.setPlaceholderText(as_text(field.default))
        elif isinstance(kind, Quantity) and written is None:
            if (implied := field.implied) is not None:  # a bare number is in the unit on show
                self._unit = field_unit(None, kind.at(field.site))
            if not isinstance(implied, str | None):
                implied = as_text(kind.write(implied, None, field.site, 4))
            self.setPlaceholderText(implied or "")
        elif isinstance(kind, Quantity) and not problem:
            self._unit = unit_of(written) or self._table_unit or kind.at(field.site).dimension.si
        text = as_text(written)
        if isinstance(written, int | float):
            text = f"{text} {self._unit}".strip()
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

    def _store(self) -> None:
        if not self.isModified():
            return
        self.setText(self.text())  # clears the box's undo stack, so Ctrl+Z goes to the document
        if self._apply:
            self._apply(self.text().strip())
        elif isinstance(self.field.kind, Text):
            self.field.set(self.text().strip() or None)
        else:
            field, typed = self.field, self.text()
            shown = as_text(field.written) or self.placeholderText()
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
