"""Tables of points, read from the clipboard and from users' text files and spreadsheets."""

from .cells import Sheet
from .choices import Choices, Imported, TableReading
from .file_formats import read_sheets
from .headers import split_header
from .reading import interpret, is_headed_as
from .roles import (
    EFFICIENCY_CURVE,
    KINDS,
    NPSH_CURVE,
    POWER_CURVE,
    PROFILE,
    PUMP_CURVE,
    SUTER,
    TRACE,
    TURBINE_CHART,
    VALVE_CAPACITY,
    TableKind,
    chart_of,
    curve_of,
    schedule_of,
)
from .text import sheet_of_text, split_cells
