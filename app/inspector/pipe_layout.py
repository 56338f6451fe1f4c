"""The order of the rows in a pipe's form, and the headings that fold its rare keys away."""

from collections.abc import Iterator, Sequence

from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QToolButton, QWidget

from .field import Field

TITLES = {"diameter": "Bore (inside)", "sdr": "SDR", "hazen_williams": "Hazen-Williams C"}
TITLES |= {"min_pressure": "Lowest allowed", "code": "Design code"}
TITLES |= {"fittings_surge_rating": "Fittings, surge"}
_STRENGTH = "What it bears"
_GROUPS = {
    "": ("name", "material", "outer_diameter", "sdr", "wall", "diameter", "length"),
    "Hydraulics": (
        *("wave_speed", "anchoring", "modulus", "poisson_ratio", "creep"),
        *("roughness", "hazen_williams", "friction_factor", "local_loss"),
    ),
    _STRENGTH: ("rating", "code", "surge_rating", "flanges", "collapse_rating"),
    "Route": ("from", "to", "profile"),
}
_RARE = {"anchoring", "modulus", "poisson_ratio", "creep", "hazen_williams", "friction_factor"}
_PLACED = {key for keys in _GROUPS.values() for key in keys}


def grouped(keys: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """Each heading with its keys. A key that has no place of its own is a rare one of strength."""
    for title, placed in _GROUPS.items():
        others = [key for key in keys if key not in _PLACED] if title == _STRENGTH else []
        yield title, [*(key for key in placed if key in keys), *others]


def is_rare(key: str) -> bool:
    return key in _RARE or key not in _PLACED


class GroupHeading(QWidget):
    """The heading of some rows. A rare row shows only if it has a value or an error, or on More."""

    def __init__(self, title: str, rows: QFormLayout, unfolded: set[str]) -> None:
        """`unfolded` has the titles of the groups that show all rows. It outlasts the form."""
        super().__init__()
        self._title, self._rows, self._unfolded = title, rows, unfolded
        self.rare: dict[QWidget, Field] = {}
        self._switch = QToolButton(autoRaise=True)
        self._switch.setObjectName(f"{title}.more")
        self._switch.clicked.connect(self._toggle)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 3, 0, 0)
        row.addWidget(QLabel(f"<b>{title}</b>"), stretch=1)
        row.addWidget(self._switch)

    def load(self) -> None:
        shows_all = self._title in self._unfolded
        self._switch.setText("Less ▴" if shows_all else "More ▾")
        self._switch.setVisible(bool(self.rare))
        for editor, field in self.rare.items():
            is_used = field.written is not None or bool(field.problem)
            self._rows.setRowVisible(editor, shows_all or is_used)

    def _toggle(self) -> None:
        self._unfolded ^= {self._title}
        self.load()
