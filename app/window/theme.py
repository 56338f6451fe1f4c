"""The light and dark themes, by the user's choice or the system's."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from ...graphics.drawing.palette import DARK, LIGHT, Palette
from ..document.workspace import Workspace
from ..widgets.settings import Settings

CHOICES = ("System", "Light", "Dark")
_Role = QPalette.ColorRole


class Theme(QObject):
    def __init__(self, workspace: Workspace, settings: Settings) -> None:
        super().__init__(workspace)
        self._workspace, self._settings = workspace, settings
        self.choice = settings.choice("theme", *CHOICES)
        self._system = QGuiApplication.styleHints().colorScheme()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow)
        if QApplication.style().name() != "fusion":
            QApplication.setStyle("Fusion")  # the one style that takes a palette on every system
        self._apply()

    def choose(self, choice: str) -> None:
        self.choice = choice
        self._settings.remember("theme", choice)
        self._apply()

    def _follow(self, scheme: Qt.ColorScheme) -> None:
        self._system = scheme
        self._apply()

    def _apply(self) -> None:
        follows_system = self.choice == "System"
        dark = self._system == Qt.ColorScheme.Dark if follows_system else self.choice == "Dark"
        colours = DARK if dark else LIGHT
        palette = _widget_palette(colours, QColor("#2a2e35" if dark else "#f6f7f9"))
        QApplication.setPalette(palette)
        if dark:  # in which the style's outline of an empty box is lost
            palette.setColor(_Role.Base, QColor("#5c6470"))
        for kind in ("QCheckBox", "QRadioButton"):
            QApplication.setPalette(palette, kind)  # pyright: ignore[reportArgumentType]
        self._workspace.set_colours(colours)


def _widget_palette(colours: Palette, window: QColor) -> QPalette:
    palette = QPalette(window, window)
    roles = {
        "ink": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText),
        "paper": (_Role.Base, _Role.ToolTipBase, _Role.HighlightedText),
        "muted": (_Role.PlaceholderText,),
        "accent": (_Role.Highlight, _Role.Accent, _Role.Link, _Role.LinkVisited),
    }
    for name, group in roles.items():
        for role in group:
            palette.setColor(role, QColor(colours[name]))
    for role in roles["ink"]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#8b929b"))
    return palette
