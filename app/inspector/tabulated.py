"""The editors of optional tables: a pipe's profile and creep, and a manufacturer's chart."""

from collections.abc import Hashable
from dataclasses import replace

from ...graphics.text.prose import sentence
from ...solver.readers import PROFILE, chart_of
from ...solver.schema.chart import ChartOf
from ...solver.schema.creep import CREEP_COLUMNS, TYPICAL, typical_creep
from ...solver.schema.profile import DISTANCE, ProfileOf
from ..editing.imported_tables import curve_keys
from ..editing.profiles import profile_keys, with_profile, without_profile
from ..importing.prompts import ask_for_table
from ..widgets import dialogs
from ..widgets.controls import DropDown
from .buttons import button_row, import_commands
from .compound import FieldForm
from .points import PointColumn, PointsTable


class _TableEditor(FieldForm):
    def outline(self) -> Hashable:
        written = self.field.written
        return written and tuple(item for item in written.items() if item[0] != "points")

    def build(self) -> None:
        title = sentence(self.field.label)
        commands = import_commands(self.import_table)
        if not self.field.written:
            self.rows.addRow(title, button_row({"Type": self.start_typing, **commands}))
            return
        table = PointsTable(self.field.part("points", self.field.kind), self.columns(), 2)
        self.rows.addRow(title, button_row({**commands, "Clear": self.clear}))
        self.add_points(table, commands["Paste"])

    def columns(self) -> list[PointColumn]:
        raise NotImplementedError

    def start_typing(self) -> None:
        """Write some starting points, for the user to type over."""
        raise NotImplementedError

    def import_table(self, paste: bool = False) -> None:
        raise NotImplementedError


class ProfileEditor(_TableEditor):
    def columns(self) -> list[PointColumn]:
        across, up = ProfileOf.units_of(self.field.written)
        return [("Chainage", DISTANCE, across), ("Elevation", DISTANCE, up)]

    def start_typing(self) -> None:
        self._apply(profile_keys(self.field.workspace.scales, self.field.index))

    def import_table(self, paste: bool = False) -> None:
        if imported := ask_for_table(self, PROFILE, paste, self.field.workspace.scales.length.unit):
            self._apply(curve_keys(imported))

    def clear(self) -> None:
        space = self.field.workspace
        with dialogs.showing_errors(self):
            space.document.require_valid()
            space.document.edit("Remove the profile", without_profile(space.case, self.field.index))

    def _apply(self, written: dict[str, object]) -> None:
        space, index = self.field.workspace, self.field.index
        with dialogs.showing_errors(self):
            space.document.require_valid()
            space.document.edit("Give a profile", with_profile(space.case, index, written))
            space.reframe()


class CreepEditor(FieldForm):
    """A plastic pipe's creep: none, typical values, or the user's Kelvin-Voigt elements."""

    def outline(self) -> Hashable:
        return type(self.field.written)

    def build(self) -> None:
        written, menu = self.field.written, DropDown(("none", TYPICAL, "own values"))
        menu.setObjectName("creep.kind")
        menu.setCurrentIndex(2 if isinstance(written, list) else int(bool(written)))
        menu.activated.connect(lambda row: self.field.set((None, TYPICAL, self._elements())[row]))
        self.rows.addRow("Creep", menu)
        if isinstance(written, list):
            columns = list(zip(("Time", "J (1/Pa)"), CREEP_COLUMNS, ("s", ""), strict=True))
            self.add_editor(PointsTable(self.field, columns, 1))

    def _elements(self) -> list[list[float]]:
        """The elements already typed, or else the typical ones of the pipe's material."""
        if isinstance(self.field.written, list):
            return self.field.written
        pipe = self.field.case.written_pipes[self.field.index]
        elements = typical_creep(getattr(pipe, "material", None)) or typical_creep(None) or ()
        return [list(element) for element in elements]


class ChartEditor(_TableEditor):
    @property
    def _kind(self) -> ChartOf:
        assert isinstance(self.field.kind, ChartOf)
        return self.field.kind

    def columns(self) -> list[PointColumn]:
        kind = self._kind
        titles = map(sentence, kind.names)
        return list(zip(titles, kind.quantities, kind.units_of(self.field.written), strict=True))

    def start_typing(self) -> None:
        kind = self._kind
        usual = (quantity.usual or quantity.dimension.si for quantity in kind.quantities)
        rows = [list(row) for row in kind.example]
        self.field.set({**dict(zip(kind.names, usual, strict=True)), "points": rows})

    def import_table(self, paste: bool = False) -> None:
        if imported := ask_for_table(self, chart_of(self._kind.names), paste):
            self.field.set(curve_keys(replace(imported, names=self._kind.names)))
