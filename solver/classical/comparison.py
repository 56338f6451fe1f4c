"""Every classical formula that applies to a case."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from ..base.errors import CaseError
from ..base.progress import Progress, silent
from ..case.model import Case
from . import (
    allievi,
    carey,
    hydro,
    joukowsky,
    mean_pipe,
    michaud,
    michaud_distance,
    michaud_relief,
    michaud_vessel,
    periods,
    sparre,
)
from .comparison_runs import Subject
from .formula import Formula

FAMILIES: dict[str, Callable[[Subject], Iterable[Formula]]] = {
    "Sudden stop": joukowsky.formulas,
    "Slow manoeuvre": michaud.formulas,
    "Michaud's air vessel": michaud_vessel.formulas,
    "Michaud's relief valve": michaud_relief.formulas,
    "Protection at a distance": michaud_distance.formulas,
    "Allievi": allievi.formulas,
    "De Sparre": sparre.formulas,
    "Carey": carey.formulas,
    "Hydro plant": hydro.formulas,
    "Period": periods.formulas,
    "The mean pipe": mean_pipe.formulas,
}

_NOTABLE_LOSS = 0.05  # of the surge


@dataclass(frozen=True, eq=False)
class Comparison:
    case: Case = field(repr=False)
    families: dict[str, list[Formula]]
    """Only those of which something applies."""
    warnings: list[str]
    setting: carey.Setting | None
    """Where the case lies on Carey's charts, if they apply."""

    @property
    def formulas(self) -> dict[str, Formula]:
        """By key."""
        return {formula.key: formula for family in self.families.values() for formula in family}

    def to_dict(self) -> dict[str, object]:
        """What `bergeron formulas --json` prints."""
        listed = [
            {**formula.to_dict(), "family": title}
            for title, family in self.families.items()
            for formula in family
        ]
        return {"formulas": listed, "warnings": self.warnings}


def compare(case: Case, progress: Progress = silent) -> Comparison:
    """Raises `CaseError` only if the case has no steady state."""
    subject = Subject.of(case, progress)
    setting = carey.Setting.of(subject.rate) if subject.penstock else None
    families: dict[str, list[Formula]] = {}
    failures: list[str] = []
    for title, formulas in FAMILIES.items():
        try:
            for formula in formulas(subject):
                families.setdefault(title, []).append(formula)
        except CaseError as error:
            failures.append(f"Some formulas are left out, for want of a run to compare: {error}")
    return Comparison(case, families, [*failures[:1], *_warnings(subject)], setting)


def _warnings(subject: Subject) -> Iterator[str]:
    if subject.steady.network.graph.loops:
        yield "The line has a loop, so the formulas for a single line of pipes are left out."
    if not subject.has_run:
        return
    result, state = subject.result, subject.steady
    if min(envelope.min_pressure_head for envelope in result.envelopes) < subject.case.vapour_head:
        yield (
            "The pressure falls to that of vapour. The formulas and the values beside them leave "
            "out column separation, so the real surge may be greater than both."
        )
    loss, surge = state.network.losses(abs(state.flows)).sum(), result.runs[0].surge
    if not subject.protected and surge > 1e-9 * state.scale and loss > _NOTABLE_LOSS * surge:
        share = f"{100 * loss / surge:.0f} %"
        yield f"The formulas leave out friction, whose loss here is {share} of the surge."
