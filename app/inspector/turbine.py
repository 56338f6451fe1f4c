"""The editors of a turbine's chart, drawn curve and model constants."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtWidgets import QFormLayout

from ...solver.base import units
from ...solver.readers import TURBINE_CHART
from ...solver.schema.fields import Quantity, kind_of
from ...solver.schema.turbine_curves import Model
from ..editing.imported_tables import chart_keys
from ..importing.prompts import ask_for_table
from ..widgets.controls import plain_label
from ..widgets.tips import tip_of
from .buttons import button_row, import_commands
from .compound import FieldForm
from .curve import CurveEditor
from .editors import LineEditor


class UnitChartEditor(FieldForm):
    def outline(self) -> Hashable:
        written = self.field.written or {}
        return len(written if isinstance(written, list) else written.get("points", ()))

    def build(self, form: QFormLayout) -> None:
        commands = import_commands(self._import)
        if not (count := self.outline()):
            form.addRow("Chart", button_row(commands))
            return
        form.addRow("Chart", plain_label(f"{count} points"))
        if isinstance(self.field.written, dict):
            editor = LineEditor(self.field.part("diameter", Quantity(units.LENGTH, "positive")))
            tip = "The runner's diameter, for n11, Q11 and T11. Empty if they are relative."
            self.add_line(form, "Diameter", editor, tip=tip)
        form.addRow(button_row({**commands, "Clear": self.clear}))

    def _import(self, paste: bool = False) -> None:
        if imported := ask_for_table(self, TURBINE_CHART, paste):
            self.field.set(chart_keys(imported))


class OptionalCurveEditor(FieldForm):
    def build(self, form: QFormLayout) -> None:
        if self.field.written is None:
            form.addRow(
                "Curve", button_row({"Draw": partial(self.field.workspace.set_tool, "pen")})
            )
            return
        self.add_editor(form, CurveEditor(self.field))
        form.addRow(button_row({"Remove the curve": self.clear}))


class ModelEditor(FieldForm):
    def build(self, form: QFormLayout) -> None:
        if self.field.written is None:
            form.addRow("Model", button_row({"Estimated: change…": self._begin}))
            return
        form.addRow("Model", button_row({"Estimate it": self.clear}))
        for key in Model.model_fields:
            editor = LineEditor(self.field.part(key, kind_of(Model, key)))
            tip = tip_of(Model, key, self.field.workspace.case.wording)
            self.add_line(form, key.capitalize(), editor, tip=tip)

    def _begin(self) -> None:
        found = {key: self.field.part(key, self.field.kind).implied for key in ("psi", "sigma")}
        self.field.set({key: round(value, 3) for key, value in found.items()} | {"angle": "12 deg"})
