"""A plot of the points read from a table, in which a wrong column or decimal mark shows at once."""

from ...graphics.drawing.figure import Axis, Dots, Figure, Line, Mark, Pen, padded
from ...graphics.drawing.palette import series
from ...solver.base import units
from ...solver.readers import TableReading

_MOST_DOTS = 200


def figure_of(reading: TableReading) -> Figure | None:
    if (numbers := reading.numbers) is None:
        return None
    across, *others = (_title(reading, role.name) for role in reading.wanted.roles)
    marks: list[Mark] = []
    for column in range(1, numbers.shape[1]):
        points, pen = numbers[:, (0, column)], Pen(series(column))
        marks.append(Line(points, pen))
        if len(points) <= _MOST_DOTS:
            marks.append(Dots(points, pen, size=5))
    up = Axis(", ".join(others), padded(numbers[:, 1:]))
    return Figure(Axis(across, padded(numbers[:, 0])), up, marks)


def _title(reading: TableReading, role: str) -> str:
    if role not in reading.units:
        return f"{role} (?)"
    meaning, unit = reading.units[role]
    return f"{meaning.name} ({units.typeset(unit)})" if unit else meaning.name
