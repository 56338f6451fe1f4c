"""The commands that add, replace and remove pipes and devices, for whatever is selected."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from ...solver import Case, CaseError
from ...solver.base import Message
from ...solver.case.draft import Draft
from ...solver.case.renaming import fresh_name, without_device
from ...solver.case.scenarios import without_stale_keys
from ...solver.case.validation import validate
from ...solver.devices import Device
from ...solver.solving.stable_bands import with_stable_bands
from ...solver.steady import SteadyState
from ...solver.studies.usual_events import Event, usual_event
from ..device_kinds import device_kind
from ..document.workspace import Selection, Workspace
from ..editing.controls import FAILING_VALVE, READY_AT_A_NODE, ReadyDevice
from ..editing.devices import duplicated, with_device, with_device_in_line
from ..editing.free_curves import as_free_curve
from ..editing.new_devices import (
    Written,
    design_point_at,
    design_point_in_line,
    design_point_on,
    starting_keys,
)
from ..editing.pipes import extended, joined, split, without_pipe
from ..editing.profiles import high_points, with_device_on
from ..editing.pump_trips import table_when_last_tripped
from ..widgets import dialogs

Submenu = dict[str, Callable[[], None]]
"""Actions, by their titles."""
Commands = dict[str, Callable[[], None] | Submenu]


class Builder:
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        self._parent, self._workspace = parent, workspace

    def commands(self) -> Commands:
        space, (section, name) = self._workspace, self._workspace.selection
        if section == "node":
            return {
                "Add device": self.devices_for_node(name),
                space.case.wording.fill("Add {-pipe}"): partial(self._extend, name),
                "Branch": partial(self._extend, name, branch=True),
                "Join…": partial(self._ask_to_join, name),
            }
        if section == "pipe":
            return self._pipe_commands()
        return self._device_commands(space.device) if space.device else {}

    def _pipe_commands(self) -> Commands:
        case = self._workspace.case
        commands: Commands = {"Split": self._split, "Twin": self._twin}
        if case.medium.is_liquid:
            failing = self._workspace.scales.say(Message("control.failing_valve"))
            commands["Insert"] = self._menu(lambda model: model.mounting.in_line, self._insert) | {
                failing: partial(self._insert, "reducing_valve", FAILING_VALVE)
            }
            if high_points(case, self._index):
                commands["Air valves"] = partial(self.add_air_valves, self._index)
        return commands | {"Remove": self.remove}

    def _device_commands(self, device: Device) -> Commands:
        space, commands = self._workspace, Commands()
        if device.at:
            commands["Replace"] = self.devices_for_node(device.at, self._index)
            if device_kind(device).can_be_a_curve(device) and not (
                device.sensors or device.pulsations
            ):
                commands["Edit as curve"] = self._convert
        if space.plane.network.graph.is_meshed and (event := usual_event(space.case, device)):
            commands[space.scales.say(event.verb)] = partial(self._add_event, event)
        return commands | {"Duplicate": self._duplicate, "Remove": self.remove}

    def fill(self, menu: QMenu) -> None:
        fill_choices(menu, self.commands())

    def devices_for_node(self, node: str, replacing: int | None = None) -> Submenu:
        """The devices that can be added at a node, or replace the device with that number."""
        add = partial(self._add_at, node, replacing)
        ready = {
            self._workspace.scales.say(each.title): partial(self._add_ready, node, each)
            for each in READY_AT_A_NODE
            if self._workspace.case.medium.is_liquid and replacing is None
        }
        return self._menu(lambda model: model.mounting.at_a_node, add) | ready

    def devices_for_pipe(self, index: int, chainage: float) -> Submenu:
        """The devices that can be added part of the way along a pipe of the case file."""
        add = partial(self._add_along, index, [chainage])
        return self._menu(lambda model: model.is_protection or model.needs_two_nodes({}), add)

    def _menu(self, fits: Callable[[type[Device]], bool], add: Callable[[str], None]) -> Submenu:
        kinds = self._workspace.case.medium.kinds.items()
        return {device_kind(model).title: partial(add, k) for k, model in kinds if fits(model)}

    def add_air_valves(self, index: int) -> None:
        self._add_along(index, high_points(self._workspace.case, index), "air_valve")

    def _add_along(self, index: int, chainages: list[float], kind: str) -> None:
        space, case = self._workspace, self._workspace.case
        draft, name, pipe = case.draft, "", case.written_pipes[index].name
        for chainage in chainages:
            design = design_point_on(*case.locate(pipe, chainage), case, self._steady)
            draft, name = with_device_on(space.scales, draft, pipe, chainage, kind, design)
        self.add_device(draft, name)

    def add_device(self, draft: Draft, name: str) -> bool:
        """Apply a draft with a new device, whose values count as placeholders until typed over."""
        draft = with_stable_bands(draft, [name])
        if is_added := self._apply(f"Add {name}", lambda: draft, Selection("device", name)):
            self._workspace.document.placeholders.add(self._workspace.case, [name])
        return is_added

    def checked(self, draft: Draft) -> Draft:
        """A draft as it would be applied. Raises `CaseError` if that would be refused."""
        draft = validate(without_stale_keys(draft)).draft
        self._workspace.document.check(draft)
        return draft

    def _add_event(self, event: Event) -> None:
        document, label = self._workspace.document, self._workspace.scales.say(event.message)
        if event.key == "trip":
            earlier = document.former_cases(document.scenario)
            former = table_when_last_tripped(document.case, self._index, earlier)
            event = event._replace(value=former["trip"])
        self._apply(label, lambda: event.applied(document.case.draft))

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
            self._apply(f"Remove {name}", lambda: without_pipe(case, self._index))

    @property
    def _index(self) -> int:
        place = self._workspace.case.draft.find(*self._workspace.selection)
        return int(place[1]) if place else 0

    @property
    def _steady(self) -> SteadyState | None:
        return result.steady if (result := self._workspace.live.current) else None

    def _add_at(self, node: str, replacing: int | None, kind: str) -> None:
        space = self._workspace
        values = starting_keys(kind, design_point_at(node, space.case, self._steady), space.scales)
        self.add_device(*with_device(space.case, node, kind, values, replacing))

    def _add_ready(self, node: str, ready: ReadyDevice) -> None:
        space = self._workspace
        values = ready.keys(node, design_point_at(node, space.case, self._steady), space.scales)
        stem = space.scales.say(ready.title).lower()
        name = fresh_name(stem, (device.name for device in space.case.devices))
        draft, _ = with_device(space.case, node, ready.kind, {"name": name, **values})
        self.add_device(draft, name)

    def _insert(self, kind: str, more: Written | None = None) -> None:
        space, index = self._workspace, self._index
        pipe = space.case.written_pipes[index]
        middle = pipe.chainages[0] + pipe.span / 2
        design = design_point_in_line(index, middle, kind, space.case, self._steady)
        draft, name = with_device_in_line(space.scales, index, kind, design)
        place = draft.find("device", name) or ()
        self.add_device(draft.set(place, draft.get(place) | (more or {})), name)

    def _extend(self, node: str, branch: bool = False) -> None:
        self._add_pipe(lambda case: extended(case, node, branch))

    def _ask_to_join(self, node: str) -> None:
        case = self._workspace.case
        others = [name for name in case.elevations if name not in (node, *case.device_nodes)]
        question = "Close a loop", "Join it to:"
        other, accepted = QInputDialog.getItem(self._parent, *question, others, editable=False)
        if accepted:
            self._add_pipe(lambda case: joined(case, node, other))

    def _twin(self) -> None:
        pipe = self._workspace.case.written_pipes[index := self._index]
        self._add_pipe(lambda case: joined(case, pipe.start, pipe.end, index))

    def _add_pipe(self, change: Callable[[Case], Draft]) -> None:
        case = self._workspace.case
        if self._apply(case.wording.fill("Add a {-pipe}"), lambda: change(case)):
            (added,) = {p.name for p in self._workspace.case.pipes} - {p.name for p in case.pipes}
            self._workspace.select(Selection("pipe", added))

    def _split(self) -> None:
        case = self._workspace.case
        self._apply(case.wording.fill("Split a {-pipe}"), lambda: split(case, self._index))

    def _convert(self) -> None:
        space, index = self._workspace, self._index
        element = space.plane.network.elements[index]
        convert = partial(as_free_curve, space.scales, element, index, space.live.current)
        self._apply("Convert to a curve", convert)

    def _apply(self, label: str, make: Callable[[], Draft], then: Selection | None = None) -> bool:
        """Apply the draft from `make` if the case is valid before and after, and select `then`."""
        document = self._workspace.document
        try:
            document.require_valid()
            document.edit(label, self.checked(make()))
        except CaseError as error:
            dialogs.show_error(self._parent, self._workspace.scales.say(error))
            return False
        self._workspace.reframe()
        if then:
            self._workspace.select(then)
        return True


def fill_choices(menu: QMenu, choices: Commands | Submenu) -> None:
    for title, choice in choices.items():
        if callable(choice):
            menu.addAction(title, choice)
        else:
            fill_choices(menu.addMenu(title), choice)
