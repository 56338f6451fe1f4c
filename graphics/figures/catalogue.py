"""The figures that can be exported. The command line reads this list, so it imports nothing."""

FIGURES = {
    "epure": "Épure",
    "history": "History",
    "plate": "Épure and history",
    "profile": "Profile",
    "stability": "Stability diagram",
    "lattice": "Lattice",
    "tornado": "Tornado chart",
}
"""Titles by name. A new figure is a module of that name with a `panels(scene)`, like `plate.py`."""
