"""The editors of a pipe's profile and of makers' curves. Each is there only if asked for."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QFormLayout

from ...graphics.text.prose import sentence
from ...solver.readers import chart_of
from ...solver.schema.chart import ChartOf
from ...solver.schema.creep import CREEP_COLUMNS, TYPICAL, typical_creep
from ...solver.schema.profile import DISTANCE, ProfileOf
from ..editing.imported import curve_keys
from ..editing.profiles import spelt_out, with_profile, without_profile
from ..importing.asking import ask_for_profile, ask_for_table
from ..widgets import dialogs
from ..widgets.controls import Menu
from .compound import Compound
from .field import Field
from .offers import button_row
from .points import Column, PointsTable


class _Tabulated(Compound):
    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field

    def outline(self) -> Hashable:
        written = self.field.written
        return written and tuple(item for item in written.items() if item[0] != "points")

    def build(self, form: QFormLayout) -> None:
        title = sentence(self.field.label)
        offers = {"Import…": self.bring, "Paste": partial(self.bring, paste=True)}
        if not self.field.written:
            form.addRow(title, button_row({"Type": self.begin, **offers}))
            return
        table = PointsTable(self.field.part("points", self.field.kind), self.columns(), 2)
        table.setObjectName(f"{self.field.keys[-1]}.points")
        table.pasted.connect(offers["Paste"])
        form.addRow(title, button_row({**offers, "Clear": self.clear}))
        form.addRow(table)
        self.editors.append(table)

    def columns(self) -> list[Column]:
        raise NotImplementedError

    def begin(self) -> None:
        """Write some points that are there to be typed over."""
        raise NotImplementedError

    def bring(self, paste: bool = False) -> None:
        raise NotImplementedError

    def clear(self) -> None:
        self.field.set(None)


class ProfileEditor(_Tabulated):
    def columns(self) -> list[Column]:
        across, up = ProfileOf.units_of(self.field.written)
        return [("Chainage", DISTANCE, across), ("Elevation", DISTANCE, up)]

    def begin(self) -> None:
        self._take(spelt_out(self.field.workspace.scales, self._index))

    def bring(self, paste: bool = False) -> None:
        if written := ask_for_profile(self, self.field.workspace.scales.length.unit, paste):
            self._take(written)

    def clear(self) -> None:
        space = self.field.workspace
        with dialogs.attempt(self):
            space.document.require_valid()
            space.document.edit("Remove the profile", without_profile(space.case, self._index))

    @property
    def _index(self) -> int:
        return int(self.field.table[1])

    def _take(self, written: dict[str, object]) -> None:
        space = self.field.workspace
        with dialogs.attempt(self):
            space.document.require_valid()
            space.document.edit("Give a profile", with_profile(space.case, self._index, written))
            space.reframe()


class CreepEditor(Compound):
    """None, the typical one, or the user's own elements."""

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field

    def outline(self) -> Hashable:
        return type(self.field.written)

    def build(self, form: QFormLayout) -> None:
        written, menu = self.field.written, Menu(("none", TYPICAL, "own values"))
        menu.setObjectName("creep.kind")
        menu.setCurrentIndex(2 if isinstance(written, list) else int(bool(written)))
        menu.activated.connect(lambda index: self.field.set((None, TYPICAL, self._own())[index]))
        form.addRow("Creep", menu)
        if isinstance(written, list):
            columns = list(zip(("Time", "J (1/Pa)"), CREEP_COLUMNS, ("s", ""), strict=True))
            form.addRow(table := PointsTable(self.field, columns, 1))
            self.editors.append(table)

    def _own(self) -> list[list[float]]:
        """Those already typed, or to begin with, the material's typical ones."""
        if isinstance(self.field.written, list):
            return self.field.written
        pipe = self.field.workspace.case.written_pipes[int(self.field.table[1])]
        elements = typical_creep(getattr(pipe, "material", None)) or typical_creep(None) or ()
        return [list(element) for element in elements]


class ChartEditor(_Tabulated):
    @property
    def _kind(self) -> ChartOf:
        assert isinstance(self.field.kind, ChartOf)
        return self.field.kind

    def columns(self) -> list[Column]:
        kind = self._kind
        titles = map(sentence, kind.names)
        return list(zip(titles, kind.quantities, kind.units_of(self.field.written), strict=True))

    def begin(self) -> None:
        kind = self._kind
        usual = (quantity.usual or quantity.dimension.si for quantity in kind.quantities)
        rows = [list(row) for row in kind.example]
        self.field.set({**dict(zip(kind.names, usual, strict=True)), "points": rows})

    def bring(self, paste: bool = False) -> None:
        if imported := ask_for_table(self, chart_of(self._kind.names), paste):
            self.field.set(curve_keys(replace(imported, names=self._kind.names)))
