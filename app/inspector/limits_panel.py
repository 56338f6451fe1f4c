"""The panel of the pressure limits, the duration and the fluid, which is always in sight."""

from PySide6.QtWidgets import QFormLayout, QFrame, QWidget

from ...solver.schema.fields import Choice, Table, kind_of
from ...solver.schema.tables import Fluid, Limits, Run
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..widgets.tips import tip_of
from .editors import ChoiceEditor, LineEditor
from .field import Field

_SHOWN: dict[str, tuple[type[Table], str]] = {
    "Highest allowed": (Limits, "max_pressure"),
    "Lowest allowed": (Limits, "min_pressure"),
    "Reserve": (Limits, "reserve"),
    "Duration": (Run, "duration"),
    "Fluid": (Fluid, "name"),
}


class LimitsPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.editors: dict[str, LineEditor | ChoiceEditor] = {}
        rule = QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Sunken)
        self._form = QFormLayout(body := QWidget(), verticalSpacing=3)
        for title, (table, key) in _SHOWN.items():
            kind, default = kind_of(table, key), table.model_fields[key].default
            field = Field(workspace, (table.__name__.lower(),), (key,), kind, default)
            editor = ChoiceEditor(field) if isinstance(kind, Choice) else LineEditor(field)
            editor.setToolTip(tip_of(table, key, workspace.case.wording))
            self._form.addRow(title, editor)
            self.editors[key] = editor
        self.stack(rule, body)

    def refresh(self) -> None:
        for editor in self.editors.values():
            is_shown = editor.field.table[0] not in self.workspace.case.medium.foreign
            self._form.setRowVisible(editor, is_shown)
            if is_shown:
                editor.load()
