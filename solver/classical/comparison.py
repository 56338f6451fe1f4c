"""Every classical formula that applies to a case."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from ..base import CaseError, Measure, Message, Progress, ShownInNotebooks, silent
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
from .formula import Formula
from .subject import Subject

FAMILIES: dict[Message, Callable[[Subject], Iterable[Formula]]] = {
    Message("formula.family_sudden_stop"): joukowsky.formulas,
    Message("formula.family_slow_manoeuvre"): michaud.formulas,
    Message("formula.family_air_vessel"): michaud_vessel.formulas,
    Message("formula.family_relief_valve"): michaud_relief.formulas,
    Message("formula.family_distant_protection"): michaud_distance.formulas,
    Message("formula.family_allievi"): allievi.formulas,
    Message("formula.family_sparre"): sparre.formulas,
    Message("formula.family_carey"): carey.formulas,
    Message("formula.family_hydro_plant"): hydro.formulas,
    Message("formula.family_period"): periods.formulas,
    Message("formula.family_mean_pipe"): mean_pipe.formulas,
}

_NOTABLE_LOSS = 0.05  # of the surge


@dataclass(frozen=True, eq=False)
class Comparison(ShownInNotebooks):
    case: Case = field(repr=False)
    families: dict[Message, list[Formula]]
    """The formulas that apply, under the title of their family."""
    warnings: list[Message]
    setting: carey.Setting | None
    """Where the case lies on Carey's charts, if they apply."""

    @property
    def formulas(self) -> dict[str, Formula]:
        return {formula.key: formula for family in self.families.values() for formula in family}

    def to_dict(self) -> dict[str, object]:
        """What `bergeron formulas --json` prints."""
        wording = self.case.wording
        listed = [
            {**formula.to_dict(wording), "family": wording.say(title)}
            for title, family in self.families.items()
            for formula in family
        ]
        return {"formulas": listed, "warnings": [*map(wording.say, self.warnings)]}


def compare(case: Case, progress: Progress = silent) -> Comparison:
    """Evaluate every formula that applies. Raises `CaseError` only if there is no steady state."""
    subject = Subject(case, progress)
    setting = carey.Setting.of(subject.rate) if subject.penstock else None
    families: dict[Message, list[Formula]] = {}
    failures: list[Message] = []
    for title, formulas in FAMILIES.items():
        try:
            for formula in formulas(subject):
                families.setdefault(title, []).append(formula)
        except CaseError as error:
            failures.append(Message("formula.left_out", cause=error.message))
    return Comparison(case, families, [*failures[:1], *_warnings(subject)], setting)


def _warnings(subject: Subject) -> Iterator[Message]:
    if subject.steady.network.graph.loops:
        yield Message("formula.has_loop")
    if not subject.has_run:
        return
    result, state = subject.result, subject.steady
    if min(envelope.min_pressure_head for envelope in result.envelopes) < subject.case.vapour_head:
        yield Message("formula.separates")
    loss, surge = state.network.losses(abs(state.flows)).sum(), result.runs[0].surge
    if not subject.protected and surge > 1e-9 * state.scale and loss > _NOTABLE_LOSS * surge:
        yield Message("formula.friction", share=Measure.percent(round(float(loss / surge), 2)))
