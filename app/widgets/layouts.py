"""Rows, columns and tabs of widgets."""

from collections.abc import Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QHBoxLayout, QTabBar, QTabWidget, QVBoxLayout, QWidget


def row_of(*widgets: QWidget, stretches: Sequence[int] = (), spacing: int = -1) -> QHBoxLayout:
    """A row of controls with the usual margins. A negative `spacing` is the style's default."""
    row = QHBoxLayout()
    row.setContentsMargins(6, 2, 6, 2)
    row.setSpacing(spacing)
    for widget, stretch in zip(widgets, stretches or [0] * len(widgets), strict=True):
        row.addWidget(widget, stretch)
    return row


def stacked(*widgets: QWidget, stretched: QWidget) -> QWidget:
    """Widgets from top to bottom, of which one takes the spare height."""
    column = QVBoxLayout(stack := QWidget())
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(2)
    for widget in widgets:
        column.addWidget(widget, stretch=int(widget is stretched))
    return stack


class _TallBar(QTabBar):
    """A tab bar with room for the accent of É. A style sheet would stop the theme's changes."""

    def tabSizeHint(self, index: int) -> QSize:
        return super().tabSizeHint(index) + QSize(0, 3)


def tabbed(**pages: QWidget) -> QTabWidget:
    """Pages behind a row of tabs, whose titles are the keywords."""
    tabs = QTabWidget()
    tabs.setTabBar(_TallBar())
    tabs.setDocumentMode(True)
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs
