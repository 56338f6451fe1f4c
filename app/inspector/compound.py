"""The bases of editors that are forms of other editors."""

from collections.abc import Hashable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from .editors import Editor, LineEditor
from .field import Field


class Compound(QWidget):
    """A form that is built anew only when its `outline` changes, and is otherwise reloaded."""

    def __init__(self) -> None:
        super().__init__()
        self.editors: list[Editor] = []
        self._outline: Hashable = object()
        self._body: QWidget | None = None
        self._frame = QVBoxLayout(self)
        self._frame.setContentsMargins(0, 0, 0, 0)

    def outline(self) -> Hashable:
        """A summary of all that decides which rows the form has."""
        raise NotImplementedError

    def build(self, form: QFormLayout) -> None:
        """Add rows to the form, and their editors to `editors`."""
        raise NotImplementedError

    def load(self) -> None:
        if (outline := self.outline()) != self._outline:
            self._outline, self.editors = outline, []
            if old := self._body:
                for child in old.findChildren(QWidget):
                    child.blockSignals(True)  # losing focus must not write to what is gone
                old.hide()
                old.deleteLater()
            self._body = QWidget()
            form = QFormLayout(self._body)
            form.setContentsMargins(0, 0, 0, 0)
            form.setVerticalSpacing(4)
            form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
            self.build(form)
            self._frame.addWidget(self._body, alignment=Qt.AlignmentFlag.AlignTop)
        for editor in self.editors:
            editor.load()

    def add_editor(self, form: QFormLayout, editor: Editor) -> None:
        """Add an editor that takes the form's whole width."""
        assert isinstance(editor, QWidget)
        form.addRow(editor)
        self.editors.append(editor)


class FieldForm(Compound):
    """A form that edits one field. By default its rows depend on whether the field is given."""

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field

    def outline(self) -> Hashable:
        return self.field.written is not None

    def add_line(
        self, form: QFormLayout, title: str, editor: LineEditor, name: str = "", tip: str = ""
    ) -> None:
        """Add an indented row for a part of the field."""
        editor.setObjectName(f"{self.field.keys[-1]}.{name or editor.field.keys[-1]}")
        editor.setToolTip(tip)
        form.addRow(f"   {title}", editor)
        self.editors.append(editor)

    def clear(self) -> None:
        self.field.set(None)
