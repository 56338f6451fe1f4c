"""The row of a form that folds away the keys which are seldom used."""

from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QToolButton, QWidget

from .field import Field


class Fold(QWidget):
    """A heading with More. A row that it folds still shows if it has a value or an error."""

    def __init__(self, heading: QWidget, name: str, rows: QFormLayout, unfolded: set[str]) -> None:
        """`unfolded` has the names of the folds that show all their rows. It outlasts the form."""
        super().__init__()
        self._name, self._rows, self._unfolded = name, rows, unfolded
        self.folded: dict[QWidget, Field] = {}
        self.switch = QToolButton(autoRaise=True)
        self.switch.setObjectName(f"{name}.more")
        self.switch.clicked.connect(self._toggle)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(heading, stretch=1)
        row.addWidget(self.switch)

    def load(self) -> None:
        shows_all = self._name in self._unfolded
        idle = {editor: field for editor, field in self.folded.items() if not _is_in_use(field)}
        self.switch.setText("Less ▴" if shows_all else "More ▾")
        self.switch.setToolTip(", ".join(field.label for field in idle.values()))
        self.switch.setVisible(bool(idle))
        for editor in self.folded:
            self._rows.setRowVisible(editor, shows_all or editor not in idle)

    def _toggle(self) -> None:
        self._unfolded ^= {self._name}
        self.load()


def _is_in_use(field: Field) -> bool:
    error, place = field.workspace.document.error, field.place
    return field.written is not None or bool(error and error.place[: len(place)] == place)
