"""The forces on the bends and legs of a design: for each, the worst of its design scenarios."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from ..base import CaseError, Message, Progress, ShownInNotebooks, silent
from ..case.model import Case
from ..case.scenarios import design_names
from ..forces.records import BendLoad, Forces, LegLoad
from ..solving import Plan, solve
from ..verdict.result import Result
from .design_check import DesignCheck, solve_scenarios

Load = TypeVar("Load", BendLoad, LegLoad)


class WorstLoad(NamedTuple, Generic[Load]):
    load: Load
    scenario: str


@dataclass(frozen=True, eq=False)
class DesignForces(ShownInNotebooks):
    case: Case
    results: dict[str, Result]
    """The result of each design scenario, with its forces."""
    unsolved: list[str]

    @classmethod
    def of_one(cls, scenario: str, result: Result) -> "DesignForces":
        return cls(result.case, {scenario: result}, [])

    @cached_property
    def scenarios(self) -> dict[str, Forces]:
        return {name: result.forces for name, result in self.results.items() if result.forces}

    @cached_property
    def bends(self) -> list[WorstLoad[BendLoad]]:
        """The scenario is that of the peak. The steady and the lowest thrust may be of others."""
        worst = []
        for loads in zip(*(forces.bends for forces in self.scenarios.values()), strict=True):
            load, name = max(zip(loads, self.scenarios, strict=True), key=lambda pair: pair[0].peak)
            steady, lowest = max(own.steady for own in loads), min(own.lowest for own in loads)
            worst.append(WorstLoad(replace(load, steady=steady, lowest=lowest), name))
        return worst

    @cached_property
    def legs(self) -> list[WorstLoad[LegLoad]]:
        """A scenario that adds or removes a device may have other legs."""
        worst: dict[tuple[str, str, float], WorstLoad[LegLoad]] = {}
        for name, forces in self.scenarios.items():
            seen: list[tuple[str, str]] = []
            for load in forces.legs:
                seen.append(ends := (load.first.name, load.second.name))
                key = *ends, seen.count(ends)  # two bends in a ring have two legs
                if key not in worst or load.peak > worst[key].load.peak:
                    worst[key] = WorstLoad(load, name)
        return list(worst.values())

    @property
    def governing(self) -> str:
        """The scenario with the greatest force on a leg, or without legs, on a bend."""
        return max(self.legs or self.bends, key=lambda worst: worst.load.peak).scenario

    @property
    def incomplete(self) -> list[str]:
        """The design scenarios that have no result, or whose run stops early."""
        return [*self.unsolved, *(name for name, f in self.scenarios.items() if not f.is_complete)]

    @property
    def doubted(self) -> list[str]:
        """The design scenarios whose runs may lack a part of the surge."""
        return [
            name
            for name, result in self.results.items()
            if any(each.severity == "unsure" for each in result.findings)
        ]

    @property
    def unseen_slams(self) -> list[str]:
        """The check valves that shut, and whose slam no run holds: it is ideal, or hidden."""
        duties = (duty for result in self.results.values() for duty in result.check_valves)
        return [*dict.fromkeys(d.name for d in duties if d.worst.hidden_by or not d.valve.law)]

    def to_dict(self) -> dict[str, object]:
        """What `bergeron forces --json` prints."""
        bends = {load.bend.name: load.to_dict() | {"scenario": name} for load, name in self.bends}
        return {
            "bends": bends,
            "legs": [load.to_dict() | {"scenario": name} for load, name in self.legs],
            "without_legs": self.scenarios[self.governing].undecided,
            "complete": not self.incomplete,
        }


def with_forces(result: Result, progress: Progress = silent) -> Result:
    """The result with its forces, if its case has bends. They are always the MOC's."""
    if result.forces or not result.case.bends:
        return result
    from ..forces.loads import forces_of  # which loads numba

    runs = result if result.moc else solve(result.case, Plan.full("moc", earlier=result), progress)
    return result.with_forces(forces_of(runs, progress))


def require_bends(case: Case) -> None:
    if not case.bends:
        raise CaseError(Message("forces.no_bends"), wording=case.wording)


def design_forces(
    case: Case, progress: Progress = silent, known: Iterable[Result | DesignCheck] = ()
) -> DesignForces:
    """Solve each design scenario as entered, unless a `known` result has, and find its forces."""
    require_bends(case)
    outcomes = solve_scenarios(case, progress, known, design_names(case)).outcomes
    results = {own.name: with_forces(own.result, progress) for own in outcomes if own.result}
    return DesignForces(case, results, [own.name for own in outcomes if not own.result])
