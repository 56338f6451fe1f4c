"""The bar of the four workspaces, the tools of the one in use, and the switch of units."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from ..document.workspace import Workspace
from ..widgets.controls import DropDown, set_style
from ..widgets.menus import Menus
from .tasks import TASKS, Task

_SYSTEMS = {"Units of the case": None, "SI units": "SI", "US units": "US"}
_TAB = """
QToolButton {{ color: {muted}; font-weight: bold; padding: 3px 7px 2px 7px; border: none;
    border-bottom: 3px solid transparent; }}
QToolButton:hover {{ color: {ink}; }}
QToolButton:checked {{ color: {ink}; border-bottom-color: {accent}; }}
"""
_MENU = "QToolButton {{ color: {ink}; }} QToolButton::menu-indicator {{ image: none; }}"


class Toolbar(QToolBar):
    def __init__(
        self, workspace: Workspace, menus: Menus, tools: Mapping[Task, Iterable[Iterable[str]]]
    ) -> None:
        """`tools` gives each workspace's groups of actions, by their names."""
        super().__init__("Tools", movable=False, iconSize=QSize(20, 20))
        self._workspace = workspace
        self.toggleViewAction().setVisible(False)
        if layout := self.layout():
            layout.setContentsMargins(2, 0, 4, 0)
        self.tabs = menus.buttons(task.title for task in TASKS)
        for tab in self.tabs:
            tab.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self.addWidget(tab)
        self._groups: list[tuple[Task, QAction, dict[QAction, QToolButton]]] = []
        for task, groups in tools.items():
            for group in groups:
                rule = self.addSeparator()
                self._groups.append(
                    (task, rule, {self.addWidget(b): b for b in menus.buttons(group)})
                )
        self.addWidget(gap := QWidget())
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.units = DropDown(list(_SYSTEMS))
        self.units.setSizeAdjustPolicy(DropDown.SizeAdjustPolicy.AdjustToContents)
        self.units.setToolTip("The units of everything on the screen. The file stays as it is")
        self.units.textActivated.connect(self._choose_units)
        self._units_slot = self.addWidget(self.units)

    def refresh(self, in_use: Task) -> None:
        space = self._workspace
        for task, rule, slots in self._groups:
            for slot, button in slots.items():
                slot.setVisible(task is in_use and button.defaultAction().isVisible())
                button.setEnabled(button.defaultAction().isEnabled())  # showing a slot enables it
                if button.defaultAction().menu():
                    set_style(button, _MENU.format(**space.colours))
            rule.setVisible(any(slot.isVisible() for slot in slots))
        for tab in self.tabs:
            set_style(tab, _TAB.format(**space.colours))
        self._units_slot.setVisible(space.case.medium.name != "line")
        self.units.setCurrentIndex(list(_SYSTEMS.values()).index(space.view.axes.system))

    def _choose_units(self, text: str) -> None:
        space = self._workspace
        space.change_view(axes=replace(space.view.axes, system=_SYSTEMS[text]))
