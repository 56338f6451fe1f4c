"""The cycles of pressure of all recurring events must not use up a PVC pipe's life."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..base import Measure, Message, units
from ..case.model import Case
from ..results.envelope import Spot
from ..results.runs import Runs
from ..schema.pipe import Pipe
from .advice import for_fatigue
from .criterion import Assessment, Criterion, ScenarioAssessment
from .fatigue_damage import (
    Damage,
    damage_by_pipe,
    if_they_alternate,
    misses_pulses,
    on_common_places,
)
from .pressure_limit import named_pipes

_NO_COUNT = Message("criterion.no_count_of_events")


@dataclass(frozen=True)
class FatigueAssessment(Assessment):
    """An assessment with the sums along each pipe, to which other scenarios' can be added."""

    case: Case = field(kw_only=True, repr=False, compare=False)
    damage: Mapping[str, Damage] = field(kw_only=True, repr=False, compare=False)


class Fatigue(Criterion):
    name = "fatigue"
    title = Message("criterion.fatigue")
    code = "fatigue"
    adds_up = True

    def assess(self, runs: Runs) -> Assessment | None:
        case = runs.case
        if not (pipes := [pipe for pipe in case.liquid_pipes if pipe.can_tire]):
            return None
        found = Assessment(self, source=_source(case, pipes[0]))
        network, per_day = runs.steady.network, case.run.events_per_day
        if not (per_day or network.pulsations):
            return replace(found, omissions=(_NO_COUNT,))
        damage = damage_by_pipe(runs) if runs.runs else {}
        omissions = [_NO_COUNT] * (network.has_events and not per_day)
        if damage and network.pulsations and misses_pulses(runs):
            omissions.append(Message("criterion.pulses_not_kept"))
        if unknown := [pipe for pipe in pipes if not pipe.wall]:
            omissions.append(Message("criterion.no_wall_to_tire", pipes=named_pipes(unknown)))
        if any(own.rings_on for own in damage.values()):
            omissions.append(Message("criterion.rings_on"))
        if damage:
            found = self._of_sums(case, damage, _what_recurs(case, bool(network.pulsations)))
        return replace(found, omissions=tuple(omissions))

    def over_scenarios(self, found: Sequence[ScenarioAssessment]) -> ScenarioAssessment:
        """Add the recurring scenarios' sums, place by place. The occasional ones add nothing."""
        recurring = [pair for pair in found if _NO_COUNT not in pair[0].omissions]
        counted = [(own, name) for own, name in found if isinstance(own, FatigueAssessment)]
        combined, name = super().over_scenarios(recurring or found)
        if len(counted) > 1:
            combined, name = self._of_events(counted)
        omissions = (*combined.omissions, *(m for own, _ in recurring for m in own.omissions))
        caveats = (*combined.caveats, *(m for own, _ in recurring for m in own.caveats))
        return replace(
            combined,
            omissions=tuple(dict.fromkeys(omissions)),
            caveats=tuple(dict.fromkeys(caveats)),
            made_good=(_NO_COUNT,) * bool(recurring),
            is_weighed=all(own.is_weighed for own, _ in found),
        ), name

    def _of_events(self, counted: list[tuple[FatigueAssessment, str]]) -> ScenarioAssessment:
        """The total, under the name of the scenario that adds most where it is greatest."""
        shares: dict[str, dict[str, Damage]] = {}
        for pipe in dict.fromkeys(pipe for own, _ in counted for pipe in own.damage):
            each = {name: own.damage[pipe] for own, name in counted if pipe in own.damage}
            shares[pipe] = dict(zip(each, on_common_places(each.values()), strict=True))
        totals = {pipe: _total([*each.values()]) for pipe, each in shares.items()}
        pipe, point = _worst_place(totals)
        name = max(shares[pipe], key=lambda name: shares[pipe][name].sums[point])
        cases = {name: own.case for own, name in counted}
        allowed = min(case.limits.fatigue_sum for case in cases.values())
        events = Message("criterion.all_events", scenarios=[*shares[pipe]])
        found = self._of_sums(cases[name], totals, events, allowed)
        condition = next(own.condition for own, scenario in counted if scenario == name)
        found = replace(found, condition=condition)
        recur = [name for name, case in cases.items() if case.run.events_per_day]
        in_turn = {p: [shares[p][name] for name in recur if name in shares[p]] for p in shares}
        at_worst = (
            totals[p].sums + (if_they_alternate(own) if own else 0) for p, own in in_turn.items()
        )
        if not found.findings and (most := max(map(np.max, at_worst))) > allowed:
            omission = Message("criterion.events_in_turn", sum=Measure(float(most), digits=2))
            found = replace(found, omissions=(omission,))
        return found.worded(counted[0][0].wording), name

    def _of_sums(
        self, case: Case, damage: Mapping[str, Damage], events: Message, allowed: float = 0.0
    ) -> FatigueAssessment:
        """Sizing steers by how much less the range of head would have to be at the worst place."""
        name, point = _worst_place(damage)
        pipe = next(pipe for pipe in case.written_pipes if pipe.name == name)
        assert isinstance(pipe, Pipe)
        own, allowed = damage[name], allowed or case.limits.fatigue_sum
        total, spot = float(own.sums[point]), _spot(case, pipe, float(own.places[point]))
        reached, limit = Measure(total, digits=3), Measure(allowed)
        message = Message(
            "criterion.tires",
            pipe=name,
            place=spot.place,
            events=events,
            life=_life(case),
            reached=reached,
            limit=limit,
            lasts=_life(case, allowed / (total or allowed), 2),
            advice=for_fatigue(case),
        )
        root = 1 / own.curve.exponent
        swing = float(own.highest[point] - own.lowest[point])
        return FatigueAssessment(
            self,
            reached,
            limit,
            spot,
            margin=allowed - total,
            demand=total,
            excess=swing * (1 - (allowed / total) ** root) if total else -own.curve.unit_range,
            findings=(self.finding(message, spot),) * (total > allowed),
            source=_source(case, pipe, events),
            case=case,
            damage=damage,
        )


def _total(shares: list[Damage]) -> Damage:
    """The sum of some events' damage, with the curve and the heads of the worst.

    A pulsation goes on in each of them, so only the worst one counts.
    """
    worst = max(shares, key=lambda share: share.sums.max())
    lasting = np.max([share.lasting for share in shares], axis=0)
    sums = np.sum([share.sums - share.lasting for share in shares], axis=0)
    return worst._replace(sums=sums + lasting, lasting=lasting)


def _what_recurs(case: Case, pulsates: bool) -> Message:
    per_day, hours = case.run.events_per_day, Measure(min(case.run.hours_per_day or 24, 24))
    events = Message("criterion.times_a_day", times=Measure(per_day or 0, digits=6))
    if not pulsates:
        return events
    pulsation = Message("criterion.pulsation", hours=hours)
    return Message("list.and", others=events, last=pulsation) if per_day else pulsation


def _worst_place(damage: Mapping[str, Damage]) -> tuple[str, int]:
    """The pipe and the point with the greatest sum. Of those that tie, an end comes first."""
    name = max(damage, key=lambda name: damage[name].sums.max())
    sums = damage[name].sums
    return name, next(
        (n for n in (0, -1) if sums[n] >= sums.max() * (1 - 1e-9)), int(sums.argmax())
    )


def _spot(case: Case, pipe: Pipe, place: float) -> Spot:
    """The place has no instant, since the damage adds up over the whole life."""
    chainage = pipe.chainage_at(place)
    index, along = case.locate(pipe.name, chainage)
    stretch = case.pipes[index]
    node = {0: stretch.start, 1: stretch.end}.get(round(along, 6))  # pyright: ignore
    return Spot(pipe.name, chainage, node, 0.0)


def _life(case: Case, share: float = 1.0, digits: int = 4) -> Message:
    years = share * case.limits.life / units.LIFETIME.units["year"]
    return Message("criterion.years", years=Measure(years, digits=digits), count=int(years == 1))


def _source(case: Case, pipe: Pipe, events: Message | None = None) -> Message:
    is_quoted = pipe.model_fields_set.isdisjoint(("fatigue_strength", "fatigue_exponent"))
    has_own_sum = "fatigue_sum" in case.limits.model_fields_set
    return Message(
        "source.fatigue",
        life=_life(case),
        events=events and Message("source.of_events", events=events),
        curve=Message("source.folkman" if is_quoted else "source.own_curve"),
        allowed=Message("source.own_sum" if has_own_sum else "source.usual_sum"),
    )
