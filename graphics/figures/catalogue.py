"""The figures that can be exported. The command line reads this list, so it imports nothing."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...solver import Case

FIGURES = {
    "epure": "Épure",
    "history": "History",
    "plate": "Épure and history",
    "profile": "Profile",
    "stability": "Stability diagram",
    "mode": "Shape of a mode",
    "lattice": "Lattice",
    "tornado": "Tornado chart",
    "forces": "Forces on bends and legs",
    "pulsation": "Forced history",
    "response": "Frequency response",
    "campbell": "Campbell diagram",
}
"""Titles by name. A new figure is a module of that name with a `panels(scene)`, like `plate.py`."""
EXPORTED = (*FIGURES, "map")
"""The stability map is drawn from a study of its own, and not from a scene."""


def figures_of(case: "Case") -> list[str]:
    """The names of the figures that can be drawn of a case."""
    applies = {
        **dict.fromkeys(("profile", "tornado"), case.medium.is_liquid),
        "pulsation": any(device.pulsations for device in case.devices),
        "campbell": any(device.shaft for device in case.devices),
        "forces": bool(case.bends),
    }
    return [name for name in FIGURES if applies.get(name, True)]
