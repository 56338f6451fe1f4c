"""The pressure at which EN 805 has a finished line tested: its highest, plus a margin."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..base import Measure, Message
from ..results.extremes import Extreme, highest
from ..schema import strength
from ..verdict.result import Result
from .range_study import CornerResult


class SiteTestPressure(NamedTuple):
    """Pressure heads (m) are those of the liquid in the run that governs."""

    run: CornerResult
    peak: Extreme
    margin: float

    @property
    def head(self) -> float:
        return self.peak.head + self.margin

    @property
    def pressure(self) -> float:
        return self.head * self.run.result.case.weight

    @property
    def message(self) -> Message:
        is_given = self.run.result.case.limits.test_margin is not None
        return Message(
            "study.test_pressure",
            pressure=Measure.pressure(self.head),
            place=self.peak.spot.place,
            condition=self.run.corner or None,
            margin=Measure.pressure(self.margin),
            source=Message("study.own_test_margin" if is_given else "study.quoted_test_margin"),
        )

    def to_dict(self) -> dict[str, object]:
        return {
            "pressure": self.pressure,
            "pressure_head": self.head,
            **self.peak.spot._asdict(),
            "scenario": self.run.scenario,
            "corner": self.run.corner.to_dict(),
        }


def site_test_pressure(runs: Iterable[CornerResult]) -> SiteTestPressure | None:
    """The greatest that any run asks for, in the pipes whose code is EN 805. None without those."""
    found = []
    for run in runs:
        case = run.result.case
        if pipes := [n for n, pipe in enumerate(case.liquid_pipes) if pipe.code == strength.EN_805]:
            usual, given = strength.quoted("test")["margin"] / case.weight, case.limits.test_margin
            peak = max(_peaks(run.result, pipes), key=lambda own: own.head)
            found.append(SiteTestPressure(run, peak, usual if given is None else given))
    return max(found, key=lambda each: each.pressure, default=None)


def _peaks(result: Result, pipes: list[int]) -> Iterator[Extreme]:
    """The highest pressure of the runs in some pipes, and each slam there, which a run may hide."""
    envelopes = [result.envelopes[pipe] for pipe in pipes]
    yield highest(envelopes, result.tie, lambda envelope: envelope.elevations)
    for duty in result.check_valves:
        if duty.valve.law and not set(duty.pipes).isdisjoint(pipes):
            yield Extreme(duty.worst.peak, duty.spot)
