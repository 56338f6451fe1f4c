"""The editors of a turbine's chart, drawn curve and model constants."""

from collections.abc import Hashable
from functools import partial

from ...solver.base import units
from ...solver.readers import TURBINE_CHART
from ...solver.schema.fields import Quantity, kind_of
from ...solver.schema.turbine_curves import Model
from ..editing.imported_tables import chart_keys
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

    def build(self) -> None:
        commands = import_commands(partial(self.import_value, TURBINE_CHART, chart_keys))
        if not (count := self.outline()):
            self.rows.addRow("Chart", button_row(commands))
            return
        self.rows.addRow("Chart", plain_label(f"{count} points"))
        if isinstance(self.field.written, dict):
            editor = LineEditor(self.field.part("diameter", Quantity(units.LENGTH, "positive")))
            tip = "The runner's diameter, for n11, Q11 and T11. Empty if they are relative."
            self.add_line("Diameter", editor, tip=tip)
        self.rows.addRow(button_row({**commands, "Clear": self.clear}))


class OptionalCurveEditor(FieldForm):
    def build(self) -> None:
        if self.field.written is None:
            take_pen = partial(self.field.workspace.set_tool, "pen")
            self.rows.addRow("Curve", button_row({"Draw": take_pen}))
            return
        self.add_editor(CurveEditor(self.field))
        self.rows.addRow(button_row({"Remove the curve": self.clear}))


class ModelEditor(FieldForm):
    def build(self) -> None:
        if self.field.written is None:
            self.rows.addRow("Model", button_row({"Estimated: change…": self._begin}))
            return
        self.rows.addRow("Model", button_row({"Estimate it": self.clear}))
        for key in Model.model_fields:
            editor = LineEditor(self.field.part(key, kind_of(Model, key)))
            self.add_line(key.capitalize(), editor, tip=tip_of(Model, key, self.field.case.wording))

    def _begin(self) -> None:
        found = {key: self.field.part(key, self.field.kind).implied for key in ("psi", "sigma")}
        self.field.set({key: round(value, 3) for key, value in found.items()} | {"angle": "12 deg"})
