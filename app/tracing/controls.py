"""The controls around a datasheet: its pages, the ticks of each axis, and a tab for each curve."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QLineEdit,
    QRadioButton,
    QSpinBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...solver import Case, CaseError
from ...solver.base import Floats, Message
from ...solver.schema.fields import FlowRate, Quantity
from ..editing.text_entry import typed_quantity
from ..widgets import dialogs
from ..widgets.controls import DropDown, plain_label
from ..widgets.layouts import row_of
from ..widgets.waiting import run_with_progress
from .chart import Graduation
from .curves import SheetCurve
from .pages import Datasheet, PagePicture

_NEAREST_TICKS, _LEAST_CROP = 5, 20  # on the page


class PageBar(QWidget):
    """Chooses the page, which way up it is, and the part of it that is on show."""

    shown = Signal(bool)
    """There is a new `picture`. Carries whether places on the last one have lost their meaning."""

    def __init__(self, sheet: Datasheet) -> None:
        super().__init__()
        self._sheet, self._page, self._turns = sheet, 0, 0
        self.picture: PagePicture
        self.number = QSpinBox(prefix="Page ", suffix=f" of {sheet.count}")
        self.number.setRange(1, sheet.count)
        self.number.setKeyboardTracking(False)
        self.number.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.number.valueChanged.connect(lambda number: self._show(number - 1, self._turns))
        self.previous = _button("◂", self.number.stepDown)
        self.next = _button("▸", self.number.stepUp)
        self.turn = _button("Turn", lambda: self._show(self._page, (self._turns + 1) % 4))
        self.whole = _button("Whole page", lambda: self._show(self._page, self._turns))
        paging = (self.previous, self.number, self.next) if sheet.count > 1 else ()
        hint = plain_label("Drag a frame around the charts to crop. Scroll to zoom.")
        self.setLayout(row := row_of(*paging, self.turn, self.whole, hint))
        row.addStretch()

    def open(self) -> None:
        """Show the first page, or raise the `CaseError` that says why it cannot be."""
        self._draw(0, 0, None)

    def crop(self, corners: Floats) -> None:
        corners = corners.clip(*self.picture.corners)
        if np.ptp(corners, axis=0).min() >= _LEAST_CROP:
            self._show(self._page, self._turns, corners)

    def _show(self, page: int, turns: int, crop: Floats | None = None) -> None:
        with dialogs.showing_errors(self):
            self._draw(page, turns, crop)

    def _draw(self, page: int, turns: int, crop: Floats | None) -> None:
        self.picture = run_with_progress(
            self.window(), "Drawing the page", lambda _: self._sheet.picture(page, turns, crop)
        )
        is_another = (page, turns) != (self._page, self._turns)
        self._page, self._turns = page, turns
        self.shown.emit(is_another)


class TickButton(QRadioButton):
    """Chosen while the next click on the page is to mark this tick."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.place: Floats | None = None
        self.value = QLineEdit(placeholderText="its value")


class AxisBox(QWidget):
    changed = Signal()

    def __init__(self, case: Case, name: str, quantity: Quantity, units: Sequence[str]) -> None:
        super().__init__()
        self.name = name if name.isupper() else name.lower()
        self._quantity, self._site = quantity, case.site()
        self.ticks = [TickButton(f"{name} {number}") for number in (1, 2)]
        self.unit = DropDown(units)
        self.unit.setPlaceholderText("choose it")
        self.unit.setCurrentIndex(-1 if units[1:] else 0)
        self.unit.currentIndexChanged.connect(self.changed)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for row, tick in enumerate(self.ticks):
            grid.addWidget(tick, row, 0)
            grid.addWidget(tick.value, row, 1)
            tick.value.textChanged.connect(self.changed)
        grid.addWidget(plain_label("Unit"), 2, 0)
        grid.addWidget(self.unit, 2, 1)

    @classmethod
    def of_flow(cls, case: Case) -> "AxisBox":
        return cls(case, case.wording.term("Flow"), FlowRate(), list(case.medium.flow.units))

    def graduation(self) -> Graduation:
        """The axis. If it is not yet complete, a `CaseError` says what to do next."""
        places = np.array([tick.place for tick in self.ticks if tick.place is not None])
        if len(places) < 2:
            raise CaseError(Message("tracing.click_tick", axis=self.name, count=len(places)))
        if not all(tick.value.text().strip() for tick in self.ticks):
            raise CaseError(Message("tracing.type_values", axis=self.name))
        if not (unit := self.unit.currentText()):
            raise CaseError(Message("tracing.choose_unit", axis=self.name))
        values = np.array([self._number(tick.value.text(), unit) for tick in self.ticks])
        if values[0] == values[1] or np.hypot(*(places[1] - places[0])) < _NEAREST_TICKS:
            raise CaseError(Message("tracing.same_ticks", axis=self.name))
        return Graduation(places, values, unit)

    def _number(self, text: str, unit: str) -> float:
        value = self._quantity.read(typed_quantity(text, unit), self._site)
        return self._quantity.number(value, unit, self._site)


class CurvePage(QWidget):
    """A curve's axes, and the points of its line."""

    changed = Signal()

    def __init__(self, case: Case, curve: SheetCurve, shared_flow: AxisBox) -> None:
        super().__init__()
        self.curve, self._shared_flow = curve, shared_flow
        self.places: Floats = np.empty((0, 2))
        units = curve.units if case.medium.is_liquid else list(case.medium.head.units)
        self.axis = AxisBox(case, case.wording.fill(curve.title), curve.quantity, units)
        self.line = QRadioButton("Its line")
        self.has_own_flow = QCheckBox("It has its own flow axis")
        self.own_flow = AxisBox.of_flow(case)
        self.own_flow.hide()
        self.has_own_flow.toggled.connect(self.own_flow.setVisible)
        column = QVBoxLayout(self)
        for widget in (self.has_own_flow, self.own_flow, self.axis, self.line):
            column.addWidget(widget)
        column.addStretch()
        for box in (self.axis, self.own_flow):
            box.changed.connect(self.changed)

    @property
    def axes(self) -> tuple[AxisBox, AxisBox]:
        return self.own_flow if self.has_own_flow.isChecked() else self._shared_flow, self.axis

    @property
    def ticks(self) -> list[TickButton]:
        return [tick for box in self.axes for tick in box.ticks]

    def clear(self) -> None:
        """Forget all that was clicked, but not what was typed."""
        self.places = np.empty((0, 2))
        for tick in (*self.ticks, *self.own_flow.ticks, *self._shared_flow.ticks):
            tick.place = None


def _button(text: str, run: Callable[[], None]) -> QToolButton:
    """A button that Enter never presses."""
    button = QToolButton()
    button.setText(text)
    button.clicked.connect(lambda: run())
    return button
