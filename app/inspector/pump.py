"""The editors of what a pump needs for a power failure."""

from collections.abc import Hashable
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QFormLayout

from ...graphics.text.prose import sentence
from ...solver.base.units import rounded
from ...solver.readers import EFFICIENCY_CURVE, POWER_CURVE, SUTER
from ...solver.schema.fields import kind_of
from ...solver.schema.pump_trip import BEST_EFFICIENCY, QuadrantsOf, Trip
from ..editing.imported_tables import curve_keys
from ..editing.pump_trips import table_when_last_tripped, with_trip
from ..editing.text_entry import written_rows
from ..importing.prompts import ask_for_table
from ..widgets.controls import plain_label
from ..widgets.tips import tip_of
from .buttons import button_row
from .compound import FieldForm
from .curve import CurveEditor
from .editors import LineEditor

_TITLES = {"restart": "Restart at", "run_up": "Run-up time"}


class TripEditor(FieldForm):
    def build(self, form: QFormLayout) -> None:
        switch = QCheckBox("Power failure")
        switch.setChecked(self.field.written is not None)
        switch.setObjectName("trip.on")
        switch.clicked.connect(self._switch)
        form.addRow(switch)
        for key, info in Trip.model_fields.items() if switch.isChecked() else ():
            default = "never" if key == "restart" else None if info.is_required() else info.default
            editor = LineEditor(self.field.part(key, kind_of(Trip, key), default))
            title = _TITLES.get(key) or sentence(editor.field.label)
            self.add_line(
                form, title, editor, tip=tip_of(Trip, key, self.field.workspace.case.wording)
            )

    def _switch(self, on: bool) -> None:
        if not on:
            self.clear()
            return
        document, index = self.field.workspace.document, self.field.index
        former = table_when_last_tripped(
            document.case, index, document.former_cases(document.scenario)
        )
        document.edit("Change trip", with_trip(document.draft, document.case, index, former))


class PowerEditor(FieldForm):
    def build(self, form: QFormLayout) -> None:
        if self.field.written is not None:
            self.add_editor(form, CurveEditor(self.field, wanted=POWER_CURVE))
            form.addRow(button_row({"Remove the power curve": self.clear}))
        else:
            form.addRow("Power", button_row({"Type": self._type, "Import…": self._import}))

    def _type(self) -> None:
        """Write the estimated power curve, for the user to type over."""
        space = self.field.workspace
        rated = (replace(self.field, keys=(key,)).implied for key in ("rated_flow", "rated_power"))
        flow, power = rated
        rows = [[0, 0.45 * power], [flow, power], [1.5 * flow, 1.15 * power]]
        points = [[rounded(space.scales.flow.shown(q), 3), rounded(p / 1000, 3)] for q, p in rows]
        self.field.set({"flow": space.scales.flow.unit, "power": "kW", "points": points})

    def _import(self) -> None:
        if imported := ask_for_table(self, POWER_CURVE):
            self.field.set(curve_keys(imported))


class EfficiencyEditor(FieldForm):
    """A pump's best efficiency, or its efficiency curve."""

    def outline(self) -> Hashable:
        return isinstance(self.field.written, dict)

    def build(self, form: QFormLayout) -> None:
        if self.outline():
            editor = CurveEditor(self.field, wanted=EFFICIENCY_CURVE)
            form.addRow(editor)
            form.addRow(button_row({"Remove the efficiency curve": self.clear}))
        else:
            editor = LineEditor(replace(self.field, kind=BEST_EFFICIENCY))
            editor.setObjectName("efficiency.best")
            row = button_row({"Curve…": self._import})
            row.insertWidget(0, editor)
            form.addRow("Efficiency", row)
        self.editors.append(editor)

    def _import(self) -> None:
        if imported := ask_for_table(self, EFFICIENCY_CURVE):
            self.field.set(curve_keys(imported))


class QuadrantsEditor(FieldForm):
    def outline(self) -> Hashable:
        return super().outline(), self._family

    @property
    def _family(self) -> object:
        return replace(self.field, keys=("family",)).implied

    def build(self, form: QFormLayout) -> None:
        given = self.field.written is not None
        source = "imported" if given else f"of a typical {self._family} pump"
        form.addRow("Four quadrants", plain_label(source))
        for key, kind in QuadrantsOf.RATED.items() if given else ():
            editor = LineEditor(self.field.part(key, kind))
            tip = "The point to which the table refers. If empty, the best efficiency point."
            self.add_line(form, sentence(editor.field.label), editor, tip=tip)
        remove = {"Remove it": self.clear} if given else {}
        form.addRow(button_row({"Import Suter's table…": self._import, **remove}))

    def _import(self) -> None:
        if imported := ask_for_table(self, SUTER):
            self.field.set({"angle": imported.units[0], "points": written_rows(imported.numbers)})
