"""Rows of buttons, such as those of the commands for the selection."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QMenu, QSizePolicy, QToolButton

from ..document.workspace import Workspace
from ..widgets.menus import icon_of
from .builder import Builder, Submenu, fill_choices
from .compound import Compound

_ICONS = {"Duplicate": "duplicate", "Remove": "remove"}


class CommandButtons(Compound):
    def __init__(self, workspace: Workspace, builder: Builder) -> None:
        super().__init__()
        self._workspace, self._builder = workspace, builder

    def outline(self) -> Hashable:
        case = self._workspace.case
        devices = tuple((d.name, d.kind, d.at) for d in case.devices)
        ink = self._workspace.colours["ink"]
        return self._workspace.selection, devices, tuple(self._builder.commands()), ink

    def build(self) -> None:
        """One row holds them all, since the commands that every part has are only icons."""
        self.rows.addRow(button_row(self._builder.commands()))
        assert self._body
        for button in self._body.findChildren(QToolButton):
            button.setAutoRaise(True)
            button.setToolTip(title := button.objectName())
            if title in _ICONS:
                button.setIcon(icon_of(_ICONS[title], self._workspace.colours["ink"]))
                button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
            else:
                button.setMinimumWidth(button.fontMetrics().horizontalAdvance(button.text()) + 6)


def import_commands(run: Callable[..., None]) -> dict[str, Callable[[], None]]:
    """The two ways to bring in a table, for a function that takes `paste`."""
    return {"Import…": run, "Paste": partial(run, paste=True)}


def button_row(commands: Mapping[str, Callable[[], object] | Submenu]) -> QHBoxLayout:
    """A button for each command. A submenu's button opens the submenu."""
    row = QHBoxLayout()
    row.setSpacing(3)
    for title, command in commands.items():
        button = QToolButton()
        button.setText(title if callable(command) else f"{title} ▾")
        button.setObjectName(title)
        button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        if callable(command):
            button.clicked.connect(lambda _=False, run=command: run())
        else:
            menu = QMenu(button)
            fill_choices(menu, command)
            button.clicked.connect(
                lambda _=False, b=button, m=menu: m.popup(b.mapToGlobal(b.rect().bottomLeft()))
            )
        row.addWidget(button)
    return row
