"""The menu of ways to make a scenario."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from ...solver.case.draft import Draft
from ...solver.case.pinned import without_pinned
from ...solver.case.scenario_edits import with_scenario
from ...solver.case.scenarios import scenario_names
from ...solver.schema.scenario import BASE
from ...solver.studies.load_case_set import can_have_load_cases
from ...solver.studies.usual_scenarios import usual_scenarios
from ..document.workspace import Workspace
from ..editing.pump_trips import table_when_last_tripped
from ..editing.scenarios import free_name, with_shown
from ..widgets import dialogs
from .load_cases import LoadCasesDialog
from .sweep import SweepDialog


class ScenarioMaker:
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        self._parent, self._workspace, self._document = parent, workspace, workspace.document

    def fill(self, menu: QMenu) -> None:
        document, last = self._document, self._document.before_last_edit
        was_edited = last and last.case.physics != document.case.physics and not document.error
        commands = {
            "The load cases…": (self._load_cases, can_have_load_cases(document.whole)),
            "A copy, to edit": (self._copy, True),
            "From the last edit": (self._from_last_edit, was_edited),
            "From the pinned run": (self._from_pin, self._workspace.pinned),
            "The usual set": (self._usual, usual_scenarios(document.whole)),
            "Sweep one value…": (self._sweep, True),
        }
        for title, (make, is_possible) in commands.items():
            menu.addAction(title, partial(self._attempt, make)).setEnabled(bool(is_possible))
        off = menu.addMenu("Without")
        for device in document.whole.devices:
            make = partial(self._without, device.name)
            off.addAction(device.name.replace("&", "&&"), partial(self._attempt, make))

    def _attempt(self, make: Callable[[], None]) -> None:
        with dialogs.showing_errors(self._parent):
            make()

    def _copy(self) -> None:
        whole, shown = self._document.whole, self._document.scenario
        name = free_name(whole, "Scenario" if shown == BASE else shown)
        table = whole.draft.get(place) if (place := whole.draft.find("scenario", shown)) else {}
        draft = whole.draft.append("scenario", table | {"name": name})
        self._document.edit_whole("Add a scenario", draft, name)

    def _from_last_edit(self) -> None:
        """Move the last edit into a new scenario, and take it back where it was made."""
        document, last = self._document, self._document.before_last_edit
        assert last
        name = free_name(last.whole, document.history.undoText().replace("&&", "&") or "Edited")
        draft = with_scenario(last.whole.draft, name, document.case.draft)
        document.edit_whole("Add a scenario", with_shown(draft, last.scenario), name)

    def _from_pin(self) -> None:
        whole, pinned = self._document.whole, self._workspace.pinned
        assert pinned
        name = free_name(whole, "Pinned")
        draft = with_scenario(without_pinned(whole.draft), name, pinned.draft, design=False)
        self._add_shown(draft, name)

    def _without(self, device: str) -> None:
        """A scenario without protection is only for comparison. One without a pump must pass."""
        whole = self._document.whole
        name = free_name(whole, f"Without {device}")
        table: dict[str, object] = {"name": name, "without": [device]}
        if any(d.is_protection for d in whole.devices if d.name == device):
            table["design"] = False
        self._add_shown(whole.draft.append("scenario", table), name)

    def _usual(self) -> None:
        whole, former_cases = self._document.whole, self._document.former_cases
        trips = {
            pump.name: table_when_last_tripped(whole, index, former_cases(BASE))["trip"]
            for index, pump in enumerate(whole.devices)
            if pump.pumping
        }
        draft = whole.draft
        for table in usual_scenarios(whole, trips):
            draft = draft.append("scenario", table)
            draft = draft if table.get("design", True) else with_shown(draft, table["name"])
        self._document.edit_whole("Add the usual scenarios", draft)

    def _load_cases(self) -> None:
        document = self._document
        dialog = LoadCasesDialog(self._parent, document.whole, self._workspace.view.axes.system)
        if dialog.exec():
            shown = document.scenario if document.scenario in scenario_names(dialog.case) else BASE
            document.edit_whole("Make the load cases", dialog.case.draft, shown)
        dialog.deleteLater()

    def _sweep(self) -> None:
        dialog = SweepDialog(self._parent, self._document.whole, self._workspace.view.axes.system)
        if dialog.exec() and dialog.draft:
            self._document.edit_whole("Sweep a value", dialog.draft)
        dialog.deleteLater()

    def _add_shown(self, draft: Draft, name: str) -> None:
        self._document.edit_whole("Add a scenario", with_shown(draft, name))
