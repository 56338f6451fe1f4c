"""The editor of a valve's characteristic: its capacity against its stroke."""

from functools import partial

import numpy as np

from ...solver.base import units
from ...solver.curves.schedule import Schedule
from ...solver.devices.valve import Valve
from ...solver.readers import VALVE_CAPACITY
from ...solver.schema.fields import Quantity
from ...solver.schema.valve_capacity import COEFFICIENTS, STROKE, capacity, typical_capacities
from ..editing.imported_tables import capacity_keys
from ..importing.prompts import ask_for_table
from ..widgets.controls import DropDown
from .buttons import button_row, import_commands
from .compound import FieldForm
from .field import Field
from .points import PointsTable

_LINEAR = "linear"


class CapacityEditor(FieldForm):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        typical = {name: f"{name} (typical)" for name in typical_capacities()}
        tables = {name: f"table of {name}" for name in COEFFICIENTS.options}
        self._titles = {_LINEAR: _LINEAR} | typical | tables

    def outline(self) -> tuple[str, str]:
        """The kind of characteristic, and the unit of a table's strokes."""
        written = self.field.written
        if isinstance(written, dict):
            return written["coefficient"], written.get("stroke", "")
        return written or _LINEAR, ""

    def build(self) -> None:
        choice, unit = self.outline()
        menu = DropDown(list(self._titles.values()))
        menu.setObjectName("characteristic.kind")
        menu.setCurrentText(self._titles[choice])
        menu.activated.connect(self._choose)
        self.rows.addRow("Characteristic", menu)
        if choice in COEFFICIENTS.options:
            columns = ("Stroke", STROKE, unit), (choice, Quantity(units.RATIO), "")
            table = PointsTable(self.field.part("points", self.field.kind), columns, 1)
            self.add_points(table, partial(self._import, paste=True))
            self.rows.addRow(button_row(import_commands(self._import)))

    def _choose(self, index: int) -> None:
        """The valve keeps its full capacity, and a table starts from its present shape."""
        choice, site = list(self._titles)[index], self.field.site
        valve = self.field.device
        assert isinstance(valve, Valve)
        table = valve.capacity
        strokes = np.array(table.strokes if table else (0.5, 1))
        stroking = valve.model_copy(update={"opening": Schedule(((0, 0), (1, 1)))})
        flows = stroking.unit_flow(strokes, site).tolist()
        points = [point for point in zip(strokes.tolist(), flows, strict=True) if point[1]]
        if choice in COEFFICIENTS.options:
            power = -2 if choice == "K" else 1
            rows = [
                [units.rounded(100 * s), units.rounded((c / capacity(choice, 1, site)) ** power, 5)]
                for s, c in points
            ]
            self._write({"coefficient": choice, "stroke": "%", "points": rows})
        elif not table or table.typical or not points:
            self.field.set(None if choice == _LINEAR else choice)
        else:
            flow = f"{units.rounded(points[-1][1] * 1000 * 10**0.5, 5)} L/s"
            self._write(None if choice == _LINEAR else choice, flow, "10 m")

    def _import(self, paste: bool = False) -> None:
        if imported := ask_for_table(self, VALVE_CAPACITY, paste):
            self._write(capacity_keys(imported))

    def _write(self, written: object, flow: str | None = None, head: str | None = None) -> None:
        draft = self.field.workspace.document.draft
        values = {"characteristic": written, "rated_flow": flow, "rated_head": head}
        for key, value in values.items():
            draft = draft.set((*self.field.table, key), value)
        self.field.apply(draft)
