"""One value of the case, as an editor sees it."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ...graphics.view.scales import key_words, unit_on_show
from ...solver import Case
from ...solver.base import CaseError, Place
from ...solver.case.allowed_pressures import surge_rating
from ...solver.case.draft import Draft
from ...solver.case.keys import with_node
from ...solver.case.scenarios import with_value
from ...solver.devices import Device
from ...solver.schema.fields import Kind, Quantity, Site, Table
from ...solver.schema.pipe import Pipe
from ...solver.schema.standard_pipes import standard_of
from ...solver.schema.strength import quoted
from ..document.workspace import Workspace
from ..editing.pipe_walls import before_other_materials
from ..editing.pipes import with_pipe_key


@dataclass(frozen=True)
class Field:
    workspace: Workspace
    table: Place
    """The path to the field's table. A node's is `("node", name)`, as it may not be written yet."""
    keys: Place
    kind: Kind
    default: Any = None

    @property
    def case(self) -> Case:
        return self.workspace.case

    @property
    def label(self) -> str:
        return key_words(str(self.keys[-1]), self.case.wording)

    @property
    def index(self) -> int:
        """The number of the pipe or the device that has the field."""
        return int(self.table[1])

    @property
    def device(self) -> Device | None:
        return self.case.devices[self.index] if self.table[:1] == ("device",) else None

    @property
    def place(self) -> Place:
        return self._located[1]

    @property
    def written(self) -> Any:
        draft, place = self._located
        return draft.get(place)

    @property
    def site(self) -> Site:
        return self.case.site_of(self.device) if self.device else self.case.site()

    @property
    def implied(self) -> Any:
        """The value that holds while none is written: a default, or one derived from others."""
        case, key = self.case, str(self.keys[0])
        if self.place == ("run", "duration"):
            return "as long as it must"
        if self.place == ("run", "events_per_day"):
            return "occasional"
        if self.place == ("limits", "max_pressure") and any(p.rating for p in case.liquid_pipes):
            return "each pipe's rating"
        if self.place == ("limits", "test_margin"):
            return quoted("test")["margin"] / case.weight
        if self.table[:1] == ("node",) and key == "elevation":
            return case.elevations.get(str(self.table[1]))
        if self.device and self.default is None:
            return self.device.estimate(self.keys, self.site)
        if self.table[:1] == ("pipe",):
            return self._implied_of_pipe(key)
        return _value_in(case.fluid, key) if self.table == ("fluid",) else self.default

    def _implied_of_pipe(self, key: str) -> Any:
        case, material = self.case, (*self.table, "material")
        pipe = case.written_pipes[self.index]
        if self.workspace.document.draft.get(material) != case.draft.get(material):
            return None  # the last valid case is still of another material
        match key:
            case "friction_factor":
                stretches = self.workspace.plane.network.pipes
                return next(each.friction_factor for each in stretches if each.whole == pipe.name)
            case "outer_diameter" if standard := standard_of(pipe):
                return standard.outside
            case "surge_rating" if isinstance(pipe, Pipe) and (allowed := surge_rating(case, pipe)):
                return allowed.head
            case "min_pressure":
                return case.limits.min_pressure
        return _value_in(pipe, key)

    @property
    def problem(self) -> str | None:
        """The error in this value, in words, if it has one."""
        error = self.workspace.document.error
        if error and error.place == self.place:
            return self.workspace.scales.say(error)
        try:
            if error and self.written is not None:
                self.kind.read(self.written, self.site)
        except CaseError as cause:
            return f"{self.label}: {self.workspace.scales.say(cause)}"
        return None

    def unit_on_show(self, unit: str, quantity: Quantity) -> str:
        """The unit in which the window's switch of units shows one that the file has."""
        return unit_on_show(unit, quantity, self.site, self.workspace.view.axes.system)

    def part(self, key: str | int, kind: Kind, default: object = None) -> "Field":
        """The field of a value within this one."""
        return replace(self, keys=(*self.keys, key), kind=kind, default=default)

    def set(self, value: object) -> None:
        draft, place = self._located
        if self.device:
            self.workspace.document.placeholders.forget(self.device, str(self.keys[0]))
        if value != draft.get(place):
            self.apply(self._changed(draft, place, value))

    def apply(self, draft: Draft) -> None:
        """Make a draft the document's, as an undoable change of this field."""
        self.workspace.document.edit(f"Change {self.label}", draft)

    def _changed(self, draft: Draft, place: Place, value: object) -> Draft:
        """The draft with the value set, and without the keys that it replaces."""
        if place[0] == "pipe" and len(place) == 3 and self.case.medium.is_liquid:
            if place[2] == "material":
                draft = before_other_materials(
                    self.case, self.workspace.document.drafts, self.index
                )
            return with_pipe_key(self.case, draft, self.index, str(place[2]), value)
        if len(self.keys) == 1 and place[0] in ("device", "fluid"):
            return with_value(self.case, draft, place, value)
        return draft.set(place, value)

    @property
    def _located(self) -> tuple[Draft, Place]:
        draft, table = self.workspace.document.draft, self.table
        if table[:1] == ("node",):
            draft = with_node(draft, str(table[1]))
            table = draft.find("node", str(table[1])) or ()
        return draft, (*table, *self.keys)


def _value_in(table: Table, key: str) -> Any:
    value = list(table)[table.keys().index(key)][1]
    return None if isinstance(value, float) and math.isnan(value) else value
