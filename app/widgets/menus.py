"""Menus and toolbars, made from records of actions and kept in step with them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon, QKeySequence, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton

from ... import resources
from ...solver.base import Wording
from . import dialogs

_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20"><path d="{}" fill="none" '
    'stroke="{}" stroke-width="1.5" stroke-linecap="round" stroke-linejoin="round"/></svg>'
)


@dataclass(frozen=True)
class Action:
    title: str
    run: Callable[[], object] = lambda: None
    shortcut: str | QKeySequence.StandardKey = ""
    tip: str = ""
    icon: str = ""
    label: str = ""
    """The text beside the icon of its toolbar button, if there is any."""
    enabled: Callable[[], bool] | None = None
    checked: Callable[[], bool] | None = None
    is_hydraulic: bool = False
    """Whether the action is offered only for a liquid."""
    fill: Callable[[QMenu], None] | None = None
    """Given for a submenu, and called to fill it each time that it opens."""
    is_labelled: bool = False
    """Whether its toolbar button shows its whole title, in place of a `label`."""

    @property
    def name(self) -> str:
        return _plain(Wording().fill(self.title))


SEPARATOR = Action("")


class Menus:
    def __init__(self, window: QMainWindow, menus: dict[str, Iterable[Action]]) -> None:
        self._window, self._look = window, None
        self._actions: dict[str, tuple[Action, QAction]] = {}
        for title, records in menus.items():
            menu = window.menuBar().addMenu(title)
            for record in records:
                if record is SEPARATOR:
                    menu.addSeparator()
                elif record.fill:
                    fill_on_opening(below := menu.addMenu(record.title), record.fill)
                    self._actions[record.name] = record, below.menuAction()
                else:
                    menu.addAction(self._action(record))

    def buttons(self, names: Iterable[str]) -> list[QToolButton]:
        buttons = []
        for record, action in (self._actions[name] for name in names):
            button = QToolButton(autoRaise=True)
            button.setDefaultAction(action)
            button.setObjectName(record.name)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            if record.fill:
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            if record.label or record.is_labelled:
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
            action.setIconText(record.label or (_plain(title) if record.icon else ""))
            if record.icon:
                action.setIcon(icon_of(record.icon, ink))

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


def fill_on_opening(menu: QMenu, fill: Callable[[QMenu], None]) -> None:
    def refill() -> None:
        menu.clear()
        fill(menu)
        if menu.isEmpty():
            menu.addAction("(none)").setEnabled(False)

    menu.aboutToShow.connect(refill)


def _plain(title: str) -> str:
    return title.replace("&", "").rstrip("…")


@cache
def icon_of(name: str, colour: str) -> QIcon:
    svg = _SVG.format(resources.table("icons")[name], colour)
    drawing, made = QSvgRenderer(svg.encode()), QIcon()
    for size in (20, 40, 60):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            drawing.render(painter)
        made.addPixmap(pixmap)
    return made
