"""The commands that change what the line is made of, offered for whatever is selected."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from ...solver import Case, CaseError
from ...solver.case.draft import Draft
from ...solver.case.names import without_device
from ...solver.case.scenarios import pruned
from ...solver.case.validation import validate
from ...solver.results.calming import with_stable_bands
from ...solver.steady import SteadyState
from ...solver.studies.events import Event, usual_event
from ..device_kinds import device_kind
from ..document.workspace import Selection, Workspace
from ..editing import line
from ..editing.conversion import as_free_curve
from ..editing.devices import (
    duplicated,
    kind_title,
    with_device,
    with_device_in_line,
)
from ..editing.profiles import high_points, with_device_on
from ..editing.pumps import last_tripping
from ..editing.templates import duty_at, duty_on, template
from ..widgets import dialogs


class Offer(NamedTuple):
    title: str
    choices: Callable[[], None] | dict[str, Callable[[], None]]
    """What it does, or a menu of things to do."""


class Builder:
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        self._parent, self._workspace = parent, workspace

    def offers(self) -> list[Offer]:
        space, (section, name) = self._workspace, self._workspace.selection
        medium = space.case.medium
        if section == "node":
            return [
                Offer("Add device", self.kinds(name)),
                Offer(medium.reword("Add pipe"), partial(self._extend, name)),
                Offer("Branch", partial(self._extend, name, branch=True)),
                Offer("Join…", partial(self._ask_to_join, name)),
            ]
        if section == "pipe":
            inserts: dict[str, Callable[[], None]] = {
                kind_title(self._workspace.case, kind): partial(self._insert, kind)
                for kind, model in medium.kinds.items()
                if model.fits_in_line
            }
            insert = [Offer("Insert", inserts)] * medium.is_liquid
            has_summits = medium.is_liquid and high_points(space.case, self._index)
            vents = [Offer("Air valves", partial(self.vent, self._index))] * bool(has_summits)
            own = [Offer("Split", self._split), Offer("Twin", self._twin)]
            return [*own, *insert, *vents, Offer("Remove", self.remove)]
        if not space.device:
            return []
        offers = [Offer("Duplicate", self._duplicate), Offer("Remove", self.remove)]
        if space.plane.network.graph.is_meshed and (event := usual_event(space.case, space.device)):
            offers.insert(0, Offer(event.verb, partial(self._cause, event)))
        if space.device.at:
            offers.insert(0, Offer("Replace", self.kinds(space.device.at, self._index)))
            if device_kind(space.device).can_be_a_curve(space.device):
                offers.insert(1, Offer("To curve", self._convert))
        return offers

    def fill(self, menu: QMenu) -> None:
        for title, choices in self.offers():
            if callable(choices):
                menu.addAction(title, choices)
            else:
                fill_choices(menu.addMenu(title), choices)

    def kinds(self, node: str, replacing: int | None = None) -> dict[str, Callable[[], None]]:
        return {
            kind_title(self._workspace.case, kind): partial(self._place, node, kind, replacing)
            for kind, model in self._workspace.case.medium.kinds.items()
            if model.fits_at_a_node
        }

    def kinds_on(self, index: int, chainage: float) -> dict[str, Callable[[], None]]:
        """What can be dropped on a written pipe."""
        case = self._workspace.case
        return {
            kind_title(case, kind): partial(self._drop, index, kind, [chainage])
            for kind, model in case.medium.kinds.items()
            if model.is_protection or model.needs_two_nodes({})
        }

    def vent(self, index: int) -> None:
        self._drop(index, "air_valve", high_points(self._workspace.case, index))

    def _drop(self, index: int, kind: str, chainages: list[float]) -> None:
        space, case = self._workspace, self._workspace.case
        draft, name, pipe = case.draft, "", case.written_pipes[index].name
        for chainage in chainages:
            duty = duty_on(*case.locate(pipe, chainage), case, self._steady)
            draft, name = with_device_on(space.scales, draft, pipe, chainage, kind, duty)
        self._propose(draft, name)

    def _propose(self, draft: Draft, name: str) -> None:
        """Add a device with values of the program's own."""
        draft = with_stable_bands(draft, [name])
        if self._apply(f"Add {name}", lambda: draft, Selection("device", name)):
            self._workspace.document.placeholders.add(self._workspace.case, [name])

    def _cause(self, event: Event) -> None:
        document = self._workspace.document
        if event.key == "trip":
            former = last_tripping(
                document.case, self._index, document.former_cases(document.scenario)
            )
            event = event._replace(value=former["trip"])
        self._apply(f"{event.verb} {event.device}", lambda: event.applied(document.case.draft))

    def _duplicate(self) -> None:
        draft, name = duplicated(self._workspace.case, self._index)
        self._apply(f"Add {name}", lambda: draft, Selection("device", name))

    def remove(self) -> None:
        case, (section, name) = self._workspace.case, self._workspace.selection
        if device := self._workspace.device:
            then = Selection("node", device.start or device.node)
            then = Selection("pipe", device.on) if device.on else then
            self._apply(f"Remove {name}", lambda: without_device(case.draft, self._index), then)
        elif section == "pipe":
            self._apply(f"Remove {name}", lambda: line.without_pipe(case, self._index))

    @property
    def _index(self) -> int:
        place = self._workspace.case.draft.find(*self._workspace.selection)
        return int(place[1]) if place else 0

    @property
    def _steady(self) -> SteadyState | None:
        space = self._workspace
        return space.result.steady if space.result and space.live.is_current else None

    def _place(self, node: str, kind: str, replacing: int | None) -> None:
        space = self._workspace
        values = template(kind, duty_at(node, space.case, self._steady), space.scales)
        draft, name = with_device(space.case, node, kind, values, replacing)
        self._propose(draft, name)

    def _insert(self, kind: str) -> None:
        space, index = self._workspace, self._index
        pipe = space.case.written_pipes[index]
        stretch, place = space.case.locate(pipe.name, pipe.chainages[0] + pipe.span / 2)
        duty = duty_at(pipe.end, space.case, self._steady)
        if space.case.medium.kinds[kind].needs_two_nodes({}):
            duty = duty_on(stretch, place, space.case, self._steady)
        flow = self._steady.flows[stretch] if self._steady else 0
        draft, name = with_device_in_line(
            space.scales, index, kind, duty._replace(flow=flow or duty.flow)
        )
        self._propose(draft, name)

    def _extend(self, node: str, branch: bool = False) -> None:
        self._add_pipe(lambda case: line.extended(case, node, branch))

    def _ask_to_join(self, node: str) -> None:
        case = self._workspace.case
        others = [name for name in case.elevations if name != node and name not in case.made_nodes]
        other, accepted = QInputDialog.getItem(
            self._parent, "Close a loop", "Join it to:", others, editable=False
        )
        if accepted:
            self._add_pipe(lambda case: line.joined(case, node, other))

    def _twin(self) -> None:
        pipe = self._workspace.case.written_pipes[index := self._index]
        self._add_pipe(lambda case: line.joined(case, pipe.start, pipe.end, index))

    def _add_pipe(self, change: Callable[[Case], Draft]) -> None:
        case = self._workspace.case
        if self._apply("Add a pipe", lambda: change(case)):
            (added,) = {p.name for p in self._workspace.case.pipes} - {p.name for p in case.pipes}
            self._workspace.select(Selection("pipe", added))

    def _split(self) -> None:
        self._apply("Split a pipe", lambda: line.split(self._workspace.case, self._index))

    def _convert(self) -> None:
        space, index = self._workspace, self._index
        result = space.result if space.live.is_current else None
        element = space.plane.network.elements[index]
        self._apply(
            "Convert to a curve", lambda: as_free_curve(space.scales, element, index, result)
        )

    def _apply(
        self, label: str, change: Callable[[], Draft], then: Selection | None = None
    ) -> bool:
        """Make a change only if the case is sound before and after it."""
        document = self._workspace.document
        try:
            document.require_valid()
            draft = validate(pruned(change())).draft
            document.check(draft)
            document.edit(document.case.medium.reword(label), draft)
        except CaseError as error:
            dialogs.complain(self._parent, document.case.medium.reword(str(error)))
            return False
        self._workspace.reframe()
        if then:
            self._workspace.select(then)
        return True


def fill_choices(menu: QMenu, choices: dict[str, Callable[[], None]]) -> None:
    for title, run in choices.items():
        menu.addAction(title, run)
