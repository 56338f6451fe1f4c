"""A row of buttons for what can be built on the selected part."""

from collections.abc import Callable, Hashable

from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QMenu, QSizePolicy, QToolButton

from ..document.workspace import Workspace
from .builder import Builder, fill_choices
from .compound import Compound


class Offers(Compound):
    def __init__(self, workspace: Workspace, builder: Builder) -> None:
        super().__init__()
        self._workspace, self._builder = workspace, builder

    def outline(self) -> Hashable:
        case = self._workspace.case
        devices = tuple((d.name, d.kind, d.at) for d in case.devices)
        return self._workspace.selection, devices, tuple(self._titles)

    @property
    def _titles(self) -> list[str]:
        return [offer.title for offer in self._builder.offers()]

    def build(self, form: QFormLayout) -> None:
        offers = self._builder.offers()
        for row in (offers[:2], offers[2:]) if len(offers) > 3 else (offers,):
            form.addRow(button_row(dict(row)))


def button_row(
    offers: dict[str, Callable[[], object] | dict[str, Callable[[], None]]],
) -> QHBoxLayout:
    """A button for each thing to do, or with a menu for each choice of things."""
    row = QHBoxLayout()
    row.setSpacing(3)
    for title, choices in offers.items():
        button = QToolButton()
        button.setText(title)
        button.setObjectName(title)
        button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        if callable(choices):
            button.clicked.connect(lambda _=False, run=choices: run())
        else:
            menu = QMenu(button)
            fill_choices(menu, choices)
            button.setText(f"{title} ▾")
            button.clicked.connect(
                lambda _=False, b=button, m=menu: m.popup(b.mapToGlobal(b.rect().bottomLeft()))
            )
        row.addWidget(button)
    return row
