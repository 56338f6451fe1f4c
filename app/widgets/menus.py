"""Menus and toolbars, made from records of actions and kept in step with them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton

from ...solver.base import Wording
from . import dialogs
from .icons import icon


@dataclass(frozen=True)
class Action:
    title: str
    run: Callable[[], object] = lambda: None
    shortcut: str | QKeySequence.StandardKey = ""
    tip: str = ""
    icon: str = ""
    enabled: Callable[[], bool] | None = None
    checked: Callable[[], bool] | None = None
    short: str = ""
    """The text beside the icon of its toolbar button, if there is any."""
    is_hydraulic: bool = False
    """Whether the action is offered only for a liquid."""
    fill: Callable[[QMenu], None] | None = None
    """Given for a submenu, and called to fill it each time that it opens."""

    @property
    def name(self) -> str:
        return _plain(Wording().fill(self.title))


Groups = list[list[Action]]
"""The actions of one menu, in groups with a separator between them."""


class Menus:
    def __init__(self, window: QMainWindow, menus: dict[str, Groups]) -> None:
        self._window, self._look = window, None
        self._actions: dict[str, tuple[Action, QAction]] = {}
        for title, groups in menus.items():
            menu = window.menuBar().addMenu(title)
            for group in groups:
                menu.addSeparator()
                for record in group:
                    if record.fill:
                        self._add_menu(menu, record)
                    else:
                        menu.addAction(self._action(record))

    def buttons(self, names: Iterable[str]) -> list[QToolButton]:
        buttons = []
        for record, action in (self._actions[name] for name in names):
            button = QToolButton(autoRaise=True)
            button.setDefaultAction(action)
            button.setObjectName(record.name)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            if record.short:
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            buttons.append(button)
        return buttons

    def refresh(self) -> None:
        for record, action in self._actions.values():
            if record.enabled:
                action.setEnabled(record.enabled())
            if record.checked:
                action.setChecked(record.checked())

    def restyle(self, ink: str, wording: Wording, is_liquid: bool) -> None:
        """Give the actions icons in the colour `ink`, and texts in the medium's terms."""
        if (ink, wording.terms) == self._look:
            return
        self._look = ink, wording.terms
        for record, action in self._actions.values():
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            title = wording.fill(record.title)
            action.setText(title)
            action.setVisible(is_liquid or not record.is_hydraulic)
            tip = wording.fill(record.tip) or _plain(title)
            action.setToolTip(f"{tip} ({keys})" if keys else tip)
            action.setIconText(record.short or (_plain(title) if record.icon else ""))
            if record.icon:
                action.setIcon(icon(record.icon, ink))

    def _add_menu(self, parent: QMenu, record: Action) -> None:
        menu = parent.addMenu(record.title)

        def fill() -> None:
            menu.clear()
            if record.fill:
                record.fill(menu)
            if menu.isEmpty():
                menu.addAction("(none)").setEnabled(False)

        menu.aboutToShow.connect(fill)

    def _action(self, record: Action) -> QAction:
        action = QAction(record.title, self._window)
        if isinstance(record.shortcut, str):
            action.setShortcut(QKeySequence(record.shortcut))
        else:
            action.setShortcuts(record.shortcut)
        action.setCheckable(record.checked is not None)
        action.setIconVisibleInMenu(record.checked is None)
        action.triggered.connect(partial(self._run, record))
        self._actions[record.name] = record, action
        return action

    def _run(self, record: Action, _checked: bool = False) -> None:
        with dialogs.showing_errors(self._window):
            record.run()
        self.refresh()


def _plain(title: str) -> str:
    return title.replace("&", "").rstrip("…")
