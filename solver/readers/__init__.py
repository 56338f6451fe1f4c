"""Tables of points, read from the clipboard and from users' text files and spreadsheets."""

from .answers import Choices, Imported, Reading
from .cells import Sheet
from .headers import split_header
from .reading import interpret, is_headed_as
from .roles import (
    EFFICIENCY_CURVE,
    KINDS,
    POWER_CURVE,
    PROFILE,
    PUMP_CURVE,
    SUTER,
    TRACE,
    TURBINE_CHART,
    VALVE_CAPACITY,
    Wanted,
    chart_of,
    curve_of,
    schedule_of,
)
from .source import read_sheets
from .text import sheet_of_text, split_cells

__all__ = [
    "EFFICIENCY_CURVE",
    "KINDS",
    "POWER_CURVE",
    "PROFILE",
    "PUMP_CURVE",
    "SUTER",
    "TRACE",
    "TURBINE_CHART",
    "VALVE_CAPACITY",
    "Choices",
    "Imported",
    "Reading",
    "Sheet",
    "Wanted",
    "chart_of",
    "curve_of",
    "interpret",
    "is_headed_as",
    "read_sheets",
    "schedule_of",
    "sheet_of_text",
    "split_cells",
    "split_header",
]
