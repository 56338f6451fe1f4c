"""What the program remembers from one start to the next."""

import os
from pathlib import Path

from platformdirs import user_data_path
from PySide6.QtCore import QByteArray, QSettings

from ...graphics.view.scales import Axes

_RECENT = 8
_AXES = {"across": ("velocity", "flow"), "up": ("head", "pressure"), "system": (None, "SI", "US")}


def state_folder() -> Path:
    return Path(os.environ.get("BERGERON_STATE") or user_data_path("bergeron"))


class Settings:
    """The user's preferences. A missing or damaged value is replaced by its default."""

    def __init__(self) -> None:
        self._store = QSettings(str(state_folder() / "settings.ini"), QSettings.Format.IniFormat)

    def choice(self, key: str, *options: str | None) -> str | None:
        """The stored value if it is one of the options, or else the first option."""
        value = self._store.value(key)
        return next((option for option in options if option == value), options[0])

    def layout(self, key: str) -> QByteArray:
        value = self._store.value(f"layout/{key}")
        return value if isinstance(value, QByteArray) else QByteArray()

    def remember(self, key: str, value: object) -> None:
        self._store.setValue(key, value)
        self._store.sync()

    @property
    def axes(self) -> Axes:
        return Axes(**{key: self.choice(f"axes/{key}", *_AXES[key]) for key in _AXES})  # type: ignore

    def remember_axes(self, axes: Axes) -> None:
        for key in _AXES:
            self.remember(f"axes/{key}", getattr(axes, key) or "")

    @property
    def recent(self) -> list[Path]:
        value = self._store.value("recent") or []
        return [Path(str(name)) for name in (value if isinstance(value, list) else [value])]

    def remember_file(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent])
        self.remember("recent", [str(path) for path in paths][:_RECENT])
