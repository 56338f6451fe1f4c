"""The editors of what a pump needs for a power failure, and of its NPSH."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox

from ...graphics.text.prose import sentence
from ...solver.base.units import LENGTH, rounded
from ...solver.readers import EFFICIENCY_CURVE, NPSH_CURVE, POWER_CURVE, SUTER
from ...solver.schema.fields import kind_of
from ...solver.schema.prominence import SELDOM, Topic, form_of_table
from ...solver.schema.pump_trip import BEST_EFFICIENCY, NpshOf, QuadrantsOf, Trip
from ..editing.imported_tables import curve_keys, suter_keys
from ..editing.pump_trips import table_when_last_tripped, with_trip
from ..widgets.controls import plain_label
from ..widgets.tips import tip_of
from .buttons import button_row
from .compound import FieldForm
from .curve import CurveEditor
from .editors import LineEditor
from .field import Field
from .fold import Fold

_USUAL_NPSH = 4.0  # m


class TripEditor(FieldForm):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._unfolded: set[str] = set()

    def build(self) -> None:
        switch = QCheckBox("Power failure")
        switch.setChecked(self.field.written is not None)
        switch.setObjectName("trip.on")
        switch.clicked.connect(self._switch)
        self.add_editor(fold := Fold(switch, "trip", self.rows, self._unfolded))
        for row in form_of_table(Trip)[Topic.MAIN] if switch.isChecked() else ():
            key, info = row.key, Trip.model_fields[row.attribute]
            default = "never" if key == "restart" else None if info.is_required() else info.default
            editor = LineEditor(self.field.part(key, kind_of(Trip, key), default))
            title = row.title or sentence(editor.field.label)
            self.add_line(title, editor, tip=tip_of(Trip, key, self.field.case.wording))
            if row.prominence is SELDOM:
                fold.folded[editor] = editor.field

    def _switch(self, on: bool) -> None:
        if not on:
            self.clear()
            return
        document, index = self.field.workspace.document, self.field.index
        case, earlier = document.case, document.former_cases(document.scenario)
        former = table_when_last_tripped(case, index, earlier)
        self.field.apply(with_trip(document.draft, case, index, former))


class PowerEditor(FieldForm):
    def build(self) -> None:
        if self.field.written is not None:
            self.add_editor(CurveEditor(self.field, wanted=POWER_CURVE))
            self.rows.addRow(button_row({"Remove the power curve": self.clear}))
        else:
            import_curve = partial(self.import_value, POWER_CURVE, curve_keys)
            self.rows.addRow("Power", button_row({"Type": self._type, "Import…": import_curve}))

    def _type(self) -> None:
        """Write the estimated power curve, for the user to type over."""
        space = self.field.workspace
        keys = "rated_flow", "rated_power"
        flow, power = (replace(self.field, keys=(key,)).implied for key in keys)
        rows = [[0, 0.45 * power], [flow, power], [1.5 * flow, 1.15 * power]]
        points = [[rounded(space.scales.flow.shown(q), 3), rounded(p / 1000, 3)] for q, p in rows]
        self.field.set({"flow": space.scales.flow.unit, "power": "kW", "points": points})


class EfficiencyEditor(FieldForm):
    """A pump's best efficiency, or its efficiency curve."""

    def outline(self) -> Hashable:
        return isinstance(self.field.written, dict)

    def build(self) -> None:
        if self.outline():
            self.add_editor(CurveEditor(self.field, wanted=EFFICIENCY_CURVE))
            self.rows.addRow(button_row({"Remove the efficiency curve": self.clear}))
        else:
            editor = LineEditor(replace(self.field, kind=BEST_EFFICIENCY))
            editor.setObjectName("efficiency.best")
            row = button_row({"Curve…": partial(self.import_value, EFFICIENCY_CURVE, curve_keys)})
            row.insertWidget(0, editor)
            self.rows.addRow("Efficiency", row)
            self.editors.append(editor)


class NpshEditor(FieldForm):
    """The NPSH that a pump requires: one value, or a curve."""

    def outline(self) -> Hashable:
        return isinstance(self.field.written, dict)

    def build(self) -> None:
        if self.outline():
            self.add_editor(CurveEditor(self.field, "NPSH required", NPSH_CURVE))
            self.rows.addRow(button_row({"Remove the NPSH curve": self.clear}))
            return
        editor = LineEditor(replace(self.field, kind=NpshOf.single))
        editor.setObjectName("npsh.value")
        sources = {
            "Type": self._type,
            "From a file…": partial(self.import_value, NPSH_CURVE, curve_keys),
            "Paste": partial(self.import_value, NPSH_CURVE, curve_keys, paste=True),
            "Trace a datasheet…": lambda: self.field.workspace.datasheet_asked.emit(),
        }
        row = button_row({"Curve": sources})
        row.insertWidget(0, editor)
        self.rows.addRow("NPSH required", row)
        self.editors.append(editor)

    def _type(self) -> None:
        """Write a level curve over the pump's flows, for the user to type over."""
        pump, scales = self.field.device, self.field.workspace.scales
        assert pump
        assert pump.pumping
        last = scales.flow.shown(float(pump.curves["curve",].array[:, 0].max()))
        unit, given = "ft" if scales.system == "US" else "m", pump.pumping.npsh
        level = (given if isinstance(given, float) else _USUAL_NPSH) / LENGTH.units[unit]
        points = [[rounded(share * last, 3), rounded(level, 3)] for share in (0.3, 0.7, 1)]
        self.field.set({"flow": scales.flow.unit, "npsh": unit, "points": points})


class QuadrantsEditor(FieldForm):
    def outline(self) -> Hashable:
        return super().outline(), self._family

    @property
    def _family(self) -> object:
        return replace(self.field, keys=("family",)).implied

    def build(self) -> None:
        given = self.field.written is not None
        source = "imported" if given else f"of a typical {self._family} pump"
        self.rows.addRow("Four quadrants", plain_label(source))
        for key, kind in QuadrantsOf.RATED.items() if given else ():
            editor = LineEditor(self.field.part(key, kind))
            tip = "The point to which the table refers. If empty, the best efficiency point."
            self.add_line(sentence(editor.field.label), editor, tip=tip)
        remove = {"Remove it": self.clear} if given else {}
        import_table = partial(self.import_value, SUTER, suter_keys)
        self.rows.addRow(button_row({"Import Suter's table…": import_table, **remove}))
