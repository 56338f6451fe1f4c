"""The editor of a device's trigger, regulator, governor, failure or anti-slam stage."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtWidgets import QCheckBox

from ...graphics.text.prose import sentence
from ...solver.base import Message
from ...solver.schema.controls import SensedNode
from ...solver.schema.fields import Choice, Flag, TableOf, kind_of
from ..editing.controls import with_control, with_suction_trip
from ..widgets import dialogs
from ..widgets.controls import DropDown
from ..widgets.tips import tip_of
from .buttons import button_row
from .compound import FieldForm
from .editors import ChoiceEditor, FlagEditor, LineEditor
from .field import Field

SWITCHES = {
    "when": Message("control.switch_when"),
    "regulator": Message("control.switch_regulator"),
    "governor": Message("control.switch_governor"),
    "failure": Message("control.switch_failure"),
    "anti_slam": Message("control.switch_anti_slam"),
}
"""The title of each control, by its key."""
_SIDES = "below", "above"


class ControlEditor(FieldForm):
    def outline(self) -> Hashable:
        written = self.field.written
        sides = tuple(side for side in _SIDES if isinstance(written, dict) and side in written)
        return written is not None, sides, tuple(self.field.case.elevations)

    def build(self) -> None:
        field, say = self.field, self.field.workspace.scales.say
        key = str(field.keys[0])
        switch = QCheckBox(say(SWITCHES[key]))
        switch.setChecked(field.written is not None)
        switch.setObjectName(f"{key}.on")
        switch.clicked.connect(self._switch)
        self.rows.addRow(switch)
        if isinstance(field.written, dict):
            self._add_values()
        elif key == "when" and field.device and field.device.pumping:
            title = say(Message("control.suction_trip"))
            self.rows.addRow(button_row({title: self._trip_on_low_suction}))

    def _add_values(self) -> None:
        field = self.field
        assert isinstance(field.kind, TableOf)
        model, key = field.kind.model, field.keys[0]
        sides = [side for side in _SIDES if side in field.written] or _SIDES[:1]
        for name, info in model.model_fields.items():
            if name in _SIDES and name not in sides:
                continue
            if name == sides[0]:
                self.rows.addRow("   Fires", self._side_chooser(name))
            part = field.part(
                name, kind_of(model, name), None if info.is_required() else info.default
            )
            editor = _EDITORS.get(type(part.kind), LineEditor)(part)
            editor.setToolTip(tip_of(model, name, field.case.wording))
            self.add_editor(editor, f"   {sentence(part.label)}", f"{key}.{name}")

    def _side_chooser(self, side: str) -> DropDown:
        chooser = DropDown(_SIDES)
        chooser.setObjectName("when.side")
        chooser.setCurrentText(side)
        chooser.textActivated.connect(partial(self._change_side, side))
        return chooser

    def _change_side(self, old: str, new: str) -> None:
        self.field.set({new if key == old else key: v for key, v in self.field.written.items()})

    def _switch(self, on: bool) -> None:
        field, space = self.field, self.field.workspace
        if not on:
            self.clear()
            return
        key, steady = str(field.keys[0]), space.live.current and space.live.current.steady
        field.set(with_control(space.scales, field.index, key, steady).get(field.place))

    def _trip_on_low_suction(self) -> None:
        space = self.field.workspace
        steady = space.live.current and space.live.current.steady
        with dialogs.showing_errors(self):
            space.document.require_valid()
            self.field.apply(with_suction_trip(space.scales, self.field.index, steady))


class _NodeEditor(DropDown):
    def __init__(self, field: Field) -> None:
        super().__init__(tuple(field.case.elevations))
        self.field = field
        self.textActivated.connect(field.set)

    def load(self) -> None:
        self.setCurrentIndex(self.findText(str(self.field.written)))


_EDITORS = {SensedNode: _NodeEditor, Flag: FlagEditor, Choice: ChoiceEditor}
