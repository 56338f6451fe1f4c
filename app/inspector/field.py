"""One value of the case, as an editor sees it."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ...solver.base.errors import Place
from ...solver.case.draft import Draft
from ...solver.case.file import with_node
from ...solver.schema.fields import Kind, Site
from ..document.workspace import Workspace
from ..editing.line import with_pipe_key


@dataclass(frozen=True)
class Field:
    workspace: Workspace
    table: Place
    """A node's table is `("node", name)`, since it may not be written yet."""
    keys: Place
    kind: Kind
    default: Any = None

    @property
    def label(self) -> str:
        return self.workspace.case.medium.reword(str(self.keys[-1]).replace("_", " "))

    @property
    def place(self) -> Place:
        return self._located[1]

    @property
    def written(self) -> Any:
        draft, place = self._located
        return draft.get(place)

    @property
    def site(self) -> Site:
        case = self.workspace.case
        return (
            case.site_of(case.devices[int(self.table[1])])
            if self.table[:1] == ("device",)
            else case.site()
        )

    @property
    def implied(self) -> Any:
        """What holds while nothing is written: the default, or what follows from other values."""
        case, key = self.workspace.case, str(self.keys[0])
        if self.place == ("run", "duration"):
            return "as long as it must"
        if self.table[:1] == ("pipe",) and key == "friction_factor":
            return self.workspace.plane.network.pipes[int(self.table[1])].friction_factor
        if self.table[:1] == ("device",) and self.default is None:
            return case.devices[int(self.table[1])].estimate(self.keys, self.site)
        if not (isinstance(self.default, float) and math.isnan(self.default)):
            return self.default
        table = case.fluid if self.table == ("fluid",) else case.pipes[int(self.table[1])]
        value = list(table)[table.keys().index(key)][1]
        return None if math.isnan(value) else value

    @property
    def problem(self) -> str | None:
        """What is wrong with this value, if anything."""
        error = self.workspace.document.error
        if error and error.place == self.place:
            return str(error)
        try:
            if error and self.written is not None:
                self.kind.read(self.written, self.site)
        except ValueError as own:
            return self.workspace.case.medium.reword(f"{self.label}: {own}")
        return None

    def part(self, key: str | int, kind: Kind, default: object = None) -> "Field":
        """A value within this one."""
        return replace(self, keys=(*self.keys, key), kind=kind, default=default)

    def set(self, value: object) -> None:
        draft, place = self._located
        if value != draft.get(place):
            is_pipe = place[0] == "pipe" and self.workspace.case.medium.is_liquid
            changed = (
                with_pipe_key(draft, int(place[1]), str(place[2]), value)
                if is_pipe
                else draft.set(place, value)
            )
            self.workspace.document.edit(f"Change {self.label}", changed)

    @property
    def _located(self) -> tuple[Draft, Place]:
        draft, table = self.workspace.document.draft, self.table
        if table[:1] == ("node",):
            draft = with_node(draft, str(table[1]))
            table = draft.find("node", str(table[1])) or ()
        return draft, (*table, *self.keys)
