"""Rows and columns of widgets."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget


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
