"""Colours by role. The series are Okabe and Ito's, which colour-blind readers can tell apart."""

import numpy as np

Palette = dict[str, str]

_SERIES = 6


def series(index: int) -> str:
    """The role of the n-th node's colour."""
    return f"series{index % _SERIES}"


def _ramp(name: str, count: int, stops: str) -> Palette:
    """So many shades, evenly through some colours."""
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops.split()]).T
    at = np.linspace(0, channels.shape[1] - 1, count)
    shades = np.transpose([np.interp(at, np.arange(len(each)), each) for each in channels])
    rows = shades.round().astype(int).tolist()
    return {f"{name}{index}": f"#{bytes(row).hex()}" for index, row in enumerate(rows)}


_SUCTIONS = _ramp("suction", 10, "#1c4fa3 #4a94d0 #b5dcf2")
_PRESSURES = _ramp("pressure", 36, "#fff6d5 #fdd26e #f79a3a #dc5a1e #a62a1a #661018")
SUCTIONS, PRESSURES = tuple(_SUCTIONS), tuple(_PRESSURES)
"""The shades of a rising pressure, below atmospheric and above it. Each darkens away from that."""


def _palette(colours: str, **roles: str) -> Palette:
    """The shades of pressure, and the `deep` ink that is drawn on them, serve every theme."""
    own = {series(index): colour for index, colour in enumerate(colours.split())}
    return own | _SUCTIONS | _PRESSURES | {"deep": "#1c2127"} | roles


LIGHT = _palette(
    "#0072b2 #d55e00 #008a65 #b5578c #a87400 #3a97cc",
    paper="#ffffff",
    grid="#e9ebee",
    ink="#1c2127",
    muted="#68717d",
    accent="#8a3ffc",
    danger="#c21d2c",
    good="#1a7f37",
    caution="#9a6700",
)
PRINT = LIGHT | {"ink": "#000000", "grid": "#e4e4e4", "muted": "#5c5c5c"}
BLACK = dict.fromkeys(LIGHT, "#000000") | {"paper": "#ffffff", "grid": "#e8e8e8"}
DARK = _palette(
    "#56b4e9 #ff9142 #2fd1a2 #e696c3 #f0c246 #9ad4f5",
    paper="#1b1e23",
    grid="#2a2e35",
    ink="#e6e9ed",
    muted="#9aa3af",
    accent="#be95ff",
    danger="#ff7b82",
    good="#57d175",
    caution="#e3b341",
)

VERDICT_COLOURS = {
    "stable": "good",
    "neutral": "caution",
    "marginal": "caution",
    "unstable": "danger",
}
