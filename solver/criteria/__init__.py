"""The criteria that a design must meet. Pass or fail is decided here, and nowhere else."""

from ..results.runs import Runs
from .criterion import Assessment, Criterion
from .draining import Draining
from .max_pressure import MaxPressure
from .min_pressure import MinPressure
from .overflow import Overflow
from .overspeed import Overspeed
from .separation import ColumnSeparation
from .stability import StableStates

CRITERIA: tuple[Criterion, ...] = (
    MaxPressure(),
    MinPressure(),
    ColumnSeparation(),
    Draining(),
    Overflow(),
    Overspeed(),
    StableStates(),
)


def assessments(runs: Runs) -> list[Assessment]:
    """Assess every criterion that applies to the case."""
    return [found for criterion in CRITERIA if (found := criterion.assess(runs))]
