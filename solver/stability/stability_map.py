"""A map of stability over two parameters."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from ..base import CaseError, Floats, Progress, silent
from ..case.draft import Draft
from ..case.keys import locate
from ..case.parameters import Parameter
from ..case.validation import validate
from ..modes.linearised import NEUTRAL
from ..modes.point_stability import linearise
from ..solving import steady_state
from ..steady import is_far_fetched

Cell = tuple[int, int]
_COARSE = 9  # cells along each side, from which the boundaries are found


@dataclass(frozen=True, eq=False)
class StabilityMap:
    x: Floats
    y: Floats
    growth: Floats
    """The logarithm of the growth per round trip, by x and y. NaN where it is not known."""
    is_complete: bool
    """Whether every cell was solved. Otherwise the cells far from any boundary were filled in."""

    @property
    def has_a_boundary(self) -> bool:
        return bool((self.growth > NEUTRAL).any() and (self.growth <= NEUTRAL).any())


def growth_per_round_trip(draft: Draft) -> float:
    """The growth's logarithm. NaN if the curves do not cross, or the search for modes fails."""
    with suppress(CaseError):
        if not is_far_fetched(state := steady_state(validate(draft))):
            line = linearise(state)
            return float(line.growth().max() * line.round_trip)
    return np.nan


class MapSolver:
    """Solves a map's cells, first those along the boundaries, which take a tenth of the time."""

    def __init__(self, across: Parameter, up: Parameter, x: Floats, y: Floats) -> None:
        self._up, self._x, self._y = up, x, y
        base = up.set(up.value, across.set(across.value))
        self._columns, self._rows = [across.set(v, base) for v in x], [up.set(v, base) for v in y]
        self._tables = [locate(across.case, each.key, base)[1][:2] for each in (across, up)]
        self._known: dict[Cell, float] = {}

    def outline(self, progress: Progress = silent) -> StabilityMap:
        """Find where the verdict changes on a coarse grid, and follow each boundary from there."""
        columns, rows = (
            np.unique(np.linspace(0, len(v) - 1, _COARSE).round()).astype(int).tolist()
            for v in (self._x, self._y)
        )
        edges = [((a, row), (b, row)) for row in rows for a, b in pairwise(columns)]
        edges += [((column, a), (column, b)) for column in columns for a, b in pairwise(rows)]
        seen: set[tuple[Cell, Cell]] = set()
        for done, (start, end) in enumerate(edges):
            crossings = list(self._crossings(start, end))
            while crossings:
                progress("Stability map", done / len(edges))
                if (edge := crossings.pop()) not in seen:
                    seen.add(edge)
                    crossings += (
                        e for e in self._beside(edge) if self._class(e[0]) != self._class(e[1])
                    )
        return self._chart()

    def complete(self, progress: Progress = silent) -> StabilityMap:
        """Solve every other cell too, in case an island lay between the coarse lines."""
        for column, row in product(range(len(self._x)), range(len(self._y))):
            progress("Checking every place", column / len(self._x))
            self._growth((column, row))
        return self._chart()

    def _crossings(self, start: Cell, end: Cell) -> Iterator[tuple[Cell, Cell]]:
        if self._class(start) != self._class(end):
            middle = (start[0] + end[0]) // 2, (start[1] + end[1]) // 2
            if middle == start:
                yield start, end
            else:
                yield from self._crossings(start, middle)
                yield from self._crossings(middle, end)

    def _beside(self, edge: tuple[Cell, Cell]) -> Iterator[tuple[Cell, Cell]]:
        """The other sides of the two squares that share an edge."""
        (i, j), (k, m) = edge
        for a, b in ((i, j), (i - (m - j), j - (k - i))):
            if 0 <= a < len(self._x) - 1 and 0 <= b < len(self._y) - 1:
                yield from (((a, b + n), (a + 1, b + n)) for n in (0, 1))
                yield from (((a + n, b), (a + n, b + 1)) for n in (0, 1))

    def _class(self, cell: Cell) -> int:
        """1 if unstable, 0 if not, and -1 if that is not known."""
        growth = self._growth(cell)
        return -1 if np.isnan(growth) else int(growth > NEUTRAL)

    def _growth(self, cell: Cell) -> float:
        if cell not in self._known:
            column, row = cell
            if (table := self._tables[1]) == self._tables[0]:
                draft = self._up.set(self._y[row], self._columns[column])
            else:  # reusing each table saves reading it again
                draft = self._columns[column].set(table, self._rows[row].get(table))
            self._known[cell] = growth_per_round_trip(draft)
        return self._known[cell]

    def _chart(self) -> StabilityMap:
        """Both sides of each boundary are solved, so an unsolved cell is like its neighbour."""
        growth = np.empty((len(self._x), len(self._y)))
        for column, row in np.ndindex(growth.shape):
            neighbour = growth[column, row - 1] if row else growth[column - 1, 0]
            growth[column, row] = self._known.get((column, row), neighbour)
        return StabilityMap(self._x, self._y, growth, len(self._known) == growth.size)
