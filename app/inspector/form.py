"""The form of the selected table of the case, built from the fields of its model."""

from collections.abc import Hashable
from typing import Any

from PySide6.QtWidgets import QLabel, QWidget

from ...graphics.text.prose import sentence
from ...solver.base import Message, Place
from ...solver.case.renaming import renamed
from ...solver.schema.chart import ChartOf
from ...solver.schema.creep import CreepOf
from ...solver.schema.curve import CurveOf, LaterOf
from ...solver.schema.fields import Choice, Flag, Table, TableOf, Text, kind_of
from ...solver.schema.pipe import Pipe
from ...solver.schema.profile import ProfileOf
from ...solver.schema.prominence import SELDOM, FormRow, form_of_table
from ...solver.schema.pump_trip import EfficiencyOf, NpshOf, PowerCurveOf, QuadrantsOf
from ...solver.schema.scenario import BASE
from ...solver.schema.schedule import ScheduleOf
from ...solver.schema.turbine_curves import Model, UnitChartOf
from ...solver.schema.valve_capacity import CapacityOf
from ..document.workspace import Selection, Workspace
from ..widgets import dialogs
from ..widgets.tips import as_tip, tip_of
from .compound import Compound
from .controls import SWITCHES, ControlEditor
from .curve import CurveEditor, LaterEditor
from .editors import ChoiceEditor, FlagEditor, LineEditor
from .field import Field
from .fold import Fold
from .pump import EfficiencyEditor, NpshEditor, PowerEditor, QuadrantsEditor, TripEditor
from .schedule import ScheduleEditor
from .standard_pipe import ClassPicker, MaterialPicker, SizePicker
from .tabulated import ChartEditor, CreepEditor, ProfileEditor
from .turbine import ModelEditor, OptionalCurveEditor, UnitChartEditor
from .valve_capacity import CapacityEditor

_EDITORS = {
    Flag: FlagEditor,
    Choice: ChoiceEditor,
    ScheduleOf: ScheduleEditor,
    CurveOf: CurveEditor,
    LaterOf: LaterEditor,
    CapacityOf: CapacityEditor,
    TableOf: TripEditor,
    PowerCurveOf: PowerEditor,
    QuadrantsOf: QuadrantsEditor,
    EfficiencyOf: EfficiencyEditor,
    NpshOf: NpshEditor,
    ProfileOf: ProfileEditor,
    ChartOf: ChartEditor,
    CreepOf: CreepEditor,
    UnitChartOf: UnitChartEditor,
}


def _editor_for(field: Field) -> Any:
    if field.kind == TableOf(Model):
        return ModelEditor
    if field.device and field.keys[0] in SWITCHES:
        return ControlEditor
    if field.kind is kind_of(Pipe, "material"):
        return MaterialPicker
    if field.device and isinstance(field.kind, CurveOf) and field.keys == ("curve",):
        fields = type(field.device).model_fields
        return CurveEditor if fields["curve"].is_required() else OptionalCurveEditor
    return _EDITORS.get(type(field.kind), LineEditor)


class Form(Compound):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._unfolded: set[str] = set()

    def outline(self) -> Hashable:
        return tuple(
            (place, type(table), self._workspace.case.medium, self._hidden(place, table))
            for place, table in self._tables()
        )

    def build(self) -> None:
        if self._workspace.selection.section == "case":
            field = Field(self._workspace, (), ("title",), Text())
            self._add(field, as_tip("Shown on figures and reports."))
        for place, table in self._tables():
            hidden = self._hidden(place, table)
            for topic, rows in form_of_table(type(table)).items():
                if shown := [row for row in rows if row.key not in hidden]:
                    title = sentence(str(place[0])) if len(place) == 1 else topic.value
                    self._add_group(title, place, type(table), shown)

    def _hidden(self, place: Place, table: Table) -> frozenset[str]:
        """The keys that can have no effect, unless they are given or in error."""
        case, document = self._workspace.case, self._workspace.document
        idle = {*table.unused_keys(), *(case.unused_limits if place == ("limits",) else ())}
        if place[0] != "node":
            idle -= set(document.draft.get(place) or ())
        if document.error and document.error.place[: len(place)] == place:
            idle -= set(document.error.place[len(place) :][:1])
        return frozenset((*idle, "kind", *case.medium.foreign))

    def _add_group(self, title: str, place: Place, model: type[Table], rows: list[FormRow]) -> None:
        """Add some rows. Their fold is their heading, or else stands above the rows it folds."""
        space, fold = self._workspace, self._add_fold(title, title) if title else None
        for row in rows:
            if row.prominence is SELDOM and not fold:
                fold = self._add_fold("Seldom used", model.__name__)
            info = model.model_fields[row.attribute]
            default = None if info.is_required() else info.default
            field = Field(space, place, (row.key,), kind_of(model, row.key), default)
            editor = self._add(field, tip_of(model, row.attribute, space.case.wording), row.title)
            if fold and row.prominence is SELDOM:
                fold.folded[editor] = field
            if isinstance(editor, MaterialPicker):
                self.add_editor(SizePicker(field), "Size", "size")
                self.add_editor(ClassPicker(field), "Class", "class")

    def _add_fold(self, title: str, name: str) -> Fold:
        self.add_editor(fold := Fold(QLabel(f"<b>{title}</b>"), name, self.rows, self._unfolded))
        return fold

    def _add(self, field: Field, tip: str, title: str = "") -> QWidget:
        if field.keys == ("name",) and field.table != ("fluid",):
            editor = LineEditor(field, apply=self._rename)
        else:
            editor = _editor_for(field)(field)
        editor.setToolTip(tip)
        title = "" if isinstance(editor, Compound) else title or sentence(field.label)
        self.add_editor(editor, title, str(field.keys[-1]))
        return editor

    def _rename(self, name: str) -> None:
        space = self._workspace
        section, old = space.selection
        place = self._tables()[0][0]
        if section == "node" and name != old and (not name or name in space.case.elevations):
            dialogs.show_error(self, space.scales.say(Message("editing.node_name_taken")))
            self.load()
            return
        document, label = space.document, f"Rename {old}"
        shared = place if section == "node" else document.whole.draft.find(section, old)
        if document.scenario == BASE or not shared:
            document.edit(label, renamed(document.draft, place, name))
        else:
            with dialogs.showing_errors(self):
                document.edit_whole(label, renamed(document.whole.draft, shared, name))
        if not document.error:
            space.select(Selection(section, name))

    def _tables(self) -> list[tuple[Place, Table]]:
        case, (section, name) = self._workspace.case, self._workspace.selection
        if section == "case":
            general = {"limits": case.limits, "run": case.run, "fluid": case.fluid}
            return [((key,), t) for key, t in general.items() if key not in case.medium.foreign]
        tables = {"node": case.nodes, "pipe": case.written_pipes, "device": case.devices}[section]
        index = [table.name for table in tables].index(name)
        return [((section, name if section == "node" else index), tables[index])]
