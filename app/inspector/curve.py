"""The editors of drawn curves."""

from collections.abc import Hashable
from functools import partial
from typing import Any

from ...graphics.text.prose import sentence
from ...solver.base import units
from ...solver.readers import TableKind
from ...solver.schema.curve import SHAPES, CurveOf, LaterOf
from ...solver.schema.schedule import INSTANT
from ..editing.imported_tables import with_imported_curve
from ..importing.prompts import ask_for_table, curve_wanted
from ..widgets.controls import DropDown
from .builder import Submenu
from .buttons import button_row
from .compound import FieldForm
from .editors import ChoiceEditor, LineEditor
from .field import Field
from .points import PointsTable

_UP_TITLES = {"pressure": "Pressure", "power": "Power", "efficiency": "Efficiency", "npsh": "NPSH"}


class CurveEditor(FieldForm):
    def __init__(self, field: Field, title: str = "", wanted: TableKind | None = None) -> None:
        super().__init__(field)
        self._title = title or sentence(field.label)
        self._wanted = wanted or curve_wanted(field.case.medium)

    def outline(self) -> Hashable:
        items = self.field.written.items()
        return tuple(item for item in items if item[0] not in ("points", "shape", "time"))

    def build(self) -> None:
        field, written = self.field, self.field.written
        assert isinstance(field.kind, CurveOf)
        shape = ChoiceEditor(field.part("shape", SHAPES, "linear"))
        shape.setObjectName(f"{field.keys[-1]}.shape")
        row = button_row({"Import": self._sources()})
        row.insertWidget(0, shape, stretch=2)
        self.rows.addRow(self._title, row)
        self.editors.append(shape)
        across = "velocity" if "velocity" in written else "flow"
        up = next((title for key, title in _UP_TITLES.items() if key in written), "Head")
        names = map(field.case.wording.term, (across.capitalize(), up))
        columns = list(zip(names, *field.kind.columns(written), strict=True))
        table = PointsTable(field.part("points", field.kind), columns, 2 - field.kind.takes_a_point)
        self.add_points(table, partial(self._import, paste=True))

    def _sources(self) -> Submenu:
        return {
            "From a file…": self._import,
            "Paste": partial(self._import, paste=True),
            "Trace a datasheet…": lambda: self.field.workspace.datasheet_asked.emit(),
        }

    def _import(self, paste: bool = False) -> None:
        if imported := ask_for_table(self, self._wanted, paste):
            space, place = self.field.workspace, self.field.place
            draft, remark = with_imported_curve(space.document.draft, space.case, place, imported)
            self.field.apply(draft)
            space.warn_of_edit(space.scales.say(remark))
            space.reframe()


class LaterEditor(FieldForm):
    """A device's curves at later instants, shown one at a time."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._last_picked = 0

    def outline(self) -> Hashable:
        return len(self._curves), self._shown

    def build(self) -> None:
        assert isinstance(self.field.kind, LaterOf)
        commands = {"Add a later curve": self._add}
        if count := len(self._curves):
            instants = DropDown([f"{n + 1} of {count}" for n in range(count)])
            instants.setCurrentIndex(self._shown)
            instants.activated.connect(self._show)
            curve = self.field.part(self._shown, self.field.kind.curve)
            self.rows.addRow("Later curve", instants)
            self.add_editor(LineEditor(curve.part("time", INSTANT)), "Holds at", "later.time")
            self.add_editor(CurveEditor(curve, "Shape"))
            commands["Remove it"] = self._remove
        self.rows.addRow(button_row(commands))

    @property
    def _curves(self) -> list[dict[str, Any]]:
        return self.field.written or []

    @property
    def _shown(self) -> int:
        """The number of the curve whose points were last picked."""
        picked = self.field.workspace.picked[0]
        if picked and picked[:3] == self.field.place:
            self._last_picked = int(picked[3])
        return max(min(self._last_picked, len(self._curves) - 1), 0)

    def _show(self, index: int) -> None:
        self.field.workspace.pick((*self.field.place, index, "points"))

    def _add(self) -> None:
        """Add a copy of the last curve, moved aside so that its handles can be told apart."""
        space, index = self.field.workspace, self.field.index
        if space.document.error:
            return
        device = space.case.devices[index]
        last = (self._curves or [space.case.draft.get(("device", index, "curve"))])[-1]
        step = units.rounded(4 * space.plane.network.crossing_time, 1)
        time = units.rounded(device.movements["curve"].times[-1] + step)
        rows = [
            [units.rounded(0.8 * a) if isinstance(a, int | float) else a, b]
            for a, b in last["points"]
        ]
        self.field.set([*self._curves, {**last, "time": f"{time} s", "points": rows}])
        self._show(len(self._curves) - 1)

    def _remove(self) -> None:
        self.field.set([*self._curves[: self._shown], *self._curves[self._shown + 1 :]] or None)
