"""The criteria that a design must meet. Pass or fail is decided here, and nowhere else."""

from collections.abc import Iterable

from ..results.runs import Runs
from .buckling import Buckling
from .criterion import Assessment, Criterion, ScenarioAssessment
from .draining import Draining
from .fatigue import Fatigue
from .max_pressure import MaxPressure
from .min_pressure import MinPressure
from .npsh import Npsh
from .overflow import Overflow
from .overspeed import Overspeed
from .separation import ColumnSeparation
from .slam import Slam
from .stability import StableStates

CRITERIA: tuple[Criterion, ...] = (
    MaxPressure(),
    MinPressure(),
    ColumnSeparation(),
    Buckling(),
    Fatigue(),
    Slam(),
    Npsh(),
    Draining(),
    Overflow(),
    Overspeed(),
    StableStates(),
)


def assessments(runs: Runs) -> list[Assessment]:
    """Assess every criterion that applies to the case."""
    return [found for criterion in CRITERIA if (found := criterion.assess(runs))]


def over_scenarios(found: Iterable[ScenarioAssessment]) -> list[ScenarioAssessment]:
    """One assessment for each criterion, over all scenarios. Of equals, the first counts."""
    groups: dict[str, list[ScenarioAssessment]] = {each.name: [] for each in CRITERIA}
    for pair in found:
        groups.setdefault(pair[0].name, []).append(pair)
    return [group[0][0].criterion.over_scenarios(group) for group in groups.values() if group]
