"""The bases of editors that are forms of other editors."""

from collections.abc import Callable, Hashable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from ...solver.readers import Imported, TableKind
from ..importing.prompts import ask_for_table
from .editors import Editor, LineEditor
from .field import Field
from .points import PointsTable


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

    def build(self) -> None:
        """Add the form's `rows`, and their editors to `editors`."""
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
            self.rows = QFormLayout(self._body)
            self.rows.setContentsMargins(0, 0, 0, 0)
            self.rows.setVerticalSpacing(4)
            self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
            self.build()
            self._frame.addWidget(self._body, alignment=Qt.AlignmentFlag.AlignTop)
        for editor in self.editors:
            editor.load()

    def add_editor(self, editor: Editor, title: str = "", name: str = "") -> None:
        """Add an editor's row. Without a title, the editor takes the form's whole width."""
        assert isinstance(editor, QWidget)
        editor.setObjectName(name)
        if title:
            self.rows.addRow(title, editor)
        else:
            self.rows.addRow(editor)
        self.editors.append(editor)


class FieldForm(Compound):
    """A form that edits one field. By default its rows depend on whether the field is given."""

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field

    def outline(self) -> Hashable:
        return self.field.written is not None

    def add_line(self, title: str, editor: LineEditor, name: str = "", tip: str = "") -> None:
        """Add an indented row for a value within the field."""
        name = f"{self.field.keys[-1]}.{name or editor.field.keys[-1]}"
        editor.setToolTip(tip)
        self.add_editor(editor, f"   {title}", name)

    def add_points(self, table: PointsTable, on_paste: Callable[[], None]) -> None:
        table.pasted.connect(on_paste)
        self.add_editor(table, name=f"{self.field.keys[-1]}.points")

    def import_value(
        self, wanted: TableKind, write: Callable[[Imported], object], paste: bool = False
    ) -> None:
        """Ask for a table, and set the field to what `write` makes of it."""
        if imported := ask_for_table(self, wanted, paste):
            self.field.set(write(imported))

    def clear(self) -> None:
        self.field.set(None)
