"""Tables of points, read from the clipboard and from users' text files and spreadsheets."""

from .cells import Sheet
from .headers import split_header
from .reading import Choices, Imported, Reading, interpret
from .roles import (
    POWER_CURVE,
    PUMP_CURVE,
    SUTER,
    TRACE,
    VALVE_CAPACITY,
    Wanted,
    curve_of,
    schedule_of,
)
from .source import read_sheets
from .text import sheet_of_text, split_cells

__all__ = [
    "POWER_CURVE",
    "PUMP_CURVE",
    "SUTER",
    "TRACE",
    "VALVE_CAPACITY",
    "Choices",
    "Imported",
    "Reading",
    "Sheet",
    "Wanted",
    "curve_of",
    "interpret",
    "read_sheets",
    "schedule_of",
    "sheet_of_text",
    "split_cells",
    "split_header",
]
