"""Pages behind a row of tabs."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QTabBar, QTabWidget, QWidget


class _TallBar(QTabBar):
    """A tab bar with room for the accent of É. A style sheet would stop the theme's changes."""

    def tabSizeHint(self, index: int) -> QSize:
        return super().tabSizeHint(index) + QSize(0, 3)


def tabbed(pages: dict[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget()
    tabs.setTabBar(_TallBar())
    tabs.setDocumentMode(True)
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs
