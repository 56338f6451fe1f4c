"""Choosing what a study varies: a parameter of the case and its range, or a valve."""

import math
from contextlib import suppress

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from ...graphics.view.scales import Scale, scale_of
from ...solver import Case, CaseError
from ...solver.base import Message, units
from ...solver.case.parameters import Parameter, parameters
from ...solver.devices import Device
from ...solver.studies.design_parameters import design_parameters
from ...solver.studies.valve_manoeuvres import valves
from ..editing.text_entry import converted
from ..widgets.controls import DropDown, TextBox, plain_label
from ..widgets.layouts import row_of


class RangeChooser(QWidget):
    changed = Signal()
    _parameters = staticmethod(parameters)

    def __init__(self, title: str) -> None:
        super().__init__()
        self.keys, self.low, self.high = DropDown(), TextBox(), TextBox()
        self.is_automatic = True
        """Whether the range is only a first guess."""
        self._known: dict[str, Parameter] = {}
        self._system: str | None = None
        self._exact: dict[QLineEdit, tuple[str, float]] = {}
        """The text that a change of units has put in a field, and the value that it stands for."""
        label = plain_label(title)
        label.setMinimumWidth(44)
        widgets = label, self.keys, self.low, plain_label("to"), self.high
        self.setLayout(row_of(*widgets, stretches=(0, 5, 3, 0, 3)))
        self.keys.activated.connect(self._fill)
        self.keys.activated.connect(self.changed)
        for field in (self.low, self.high):
            field.textEdited.connect(lambda: setattr(self, "is_automatic", False))
            field.editingFinished.connect(self.changed)

    @property
    def parameter(self) -> Parameter:
        return self._known[self.keys.currentText()]

    @property
    def scale(self) -> Scale:
        return scale_of(self.parameter, self._system)

    @property
    def limits(self) -> tuple[float, float]:
        """The ends of the range, in SI. Raises `CaseError` if they cannot be read."""
        low, high = self._read(self.low), self._read(self.high)
        if low >= high:
            raise CaseError(f"The range of {self.keys.currentText()} must rise from left to right.")
        return low, high

    def offer(self, case: Case, system: str | None, preferred: str = "") -> None:
        """List a case's parameters in a system of units. The choice stays, if it still can."""
        if system != self._system:
            self._convert(system)
        chosen, known = self.keys.currentText(), self._parameters(case)
        self._known = {scale_of(found).name: found for found in known.values()}
        self.keys.offer(list(self._known))
        if known and chosen not in self._known:
            self.keys.setCurrentText(scale_of(known[preferred]).name if preferred in known else "")
            self._fill()

    def forget_choice(self) -> None:
        self._known = {}
        self.keys.clear()

    def _convert(self, system: str | None) -> None:
        values: dict[QLineEdit, float] = {}
        for field in (self.low, self.high) if self._known else ():
            with suppress(CaseError):
                values[field] = self._read(field)
        self._system = system
        for field, value in values.items():
            field.setText(f"{converted(self.scale.shown(value))} {self.scale.unit}".strip())
            self._exact[field] = field.text(), value

    def _read(self, field: QLineEdit) -> float:
        chosen = self.parameter
        if field in self._exact and self._exact[field][0] == field.text():
            return self._exact[field][1]
        try:
            return chosen.quantity.read(field.text(), chosen.site, self.scale.unit)
        except CaseError as error:
            name = self.keys.currentText()
            raise CaseError(Message("window.bad_range", name=name, cause=error)) from None

    def show_range(self, limits: tuple[float, float]) -> None:
        scale, self.is_automatic = self.scale, False
        digits = 2 + round(math.log10(1 + max(map(abs, limits)) / (limits[1] - limits[0])))
        for field, value in zip((self.low, self.high), limits, strict=True):
            number = units.rounded(scale.shown(value), max(digits, 3))
            field.setText(f"{number} {scale.unit}".strip())

    def refit(self) -> None:
        """Go back to the usual range, as a first guess."""
        self._fill()

    def _fill(self) -> None:
        self.show_range(self.parameter.usual_range)
        self.is_automatic = True


class SpanChooser(RangeChooser):
    """Offers the values that can be sized. The search chooses an end that is left empty."""

    _parameters = staticmethod(design_parameters)

    @property
    def ends(self) -> list[float | None]:
        """The low end and the high one, in SI. Raises `CaseError` if they cannot be read."""
        return [self._read(f) if f.text().strip() else None for f in (self.low, self.high)]

    def _fill(self) -> None:
        for field in (self.low, self.high):
            field.clear()
            field.setPlaceholderText("automatic")


class ValveChooser(DropDown):
    def chosen_in(self, case: Case) -> Device | None:
        """List a case's valves, the operated ones first, and return the one that is chosen."""
        listed = sorted(valves(case), key=lambda valve: not valve.is_operated)
        self.offer([valve.name for valve in listed])
        return listed[self.currentIndex()] if listed else None
