"""What a criterion declares, and the assessment that it gives of some runs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, NamedTuple

from ..base import Measure, Message, Wording
from ..results.envelope import Envelope, Spot
from ..results.finding import Finding, Severity
from ..results.margins import Margin
from ..results.runs import Runs

Status = Literal["met", "not_checked", "not_met"]
_BY_GRAVITY: tuple[Status, ...] = "met", "not_checked", "not_met"


class Criterion(ABC):
    name: ClassVar[str]
    """The criterion's name in the JSON."""
    title: ClassVar[Message]
    code: ClassVar[str]
    """The code of the criterion's findings."""
    severity: ClassVar[Severity] = "fail"
    is_spill: ClassVar[bool] = False
    """Whether a breach means that a tank or a vessel spills, which ends the look ahead."""
    needs_an_event: ClassVar[bool] = True
    """Whether a run in which nothing happens leaves the criterion unchecked."""
    adds_up: ClassVar[bool] = False
    """Whether the value is a sum over all events of a life, so that a breach has no instant."""

    @abstractmethod
    def assess(self, runs: Runs) -> "Assessment | None":
        """None if the criterion does not apply to the case. This must start no run."""

    def over_scenarios(self, found: "Sequence[ScenarioAssessment]") -> "ScenarioAssessment":
        """The assessment of a design, from one for each of its scenarios: the first of the worst.

        A criterion that adds up over the scenarios gives a new one, with findings of its own.
        """
        return max(found, key=lambda pair: pair[0].badness)

    def breach(self, finding: Finding) -> Message:
        """A brief clause for one finding, to say what comes after the end of a run."""
        return Message("criterion.is_not_met", title=self.title, place=finding.spot)

    def finding(
        self, message: Message, spot: Spot | None = None, device: str | None = None
    ) -> Finding:
        return Finding(self.code, message, spot, device, declared_severity=self.severity)


class PressureBound(NamedTuple):
    """A limit on the pressure along the pipes, as a figure draws it."""

    side: Literal["max", "min"]
    heads: tuple[float | None, ...]
    """The limit as a pressure head (m) for each of `Runs.line_envelopes`, or None."""
    is_vapour: bool = False

    is_steady: bool = False
    """Whether the limit is on the steady pressure, and not on the envelope of the surge."""
    titles: tuple[Message | None, ...] = ()
    """What the limit is called in each pipe, such as "surge rating". By default, its criterion."""

    def excess(self, envelopes: Sequence[Envelope]) -> float:
        """How far (m) some envelopes pass the limit. It is negative if they keep within."""
        excesses = (
            pipe.max_pressure_head - head if self.side == "max" else head - pipe.min_pressure_head
            for pipe, head in zip(envelopes, self.heads, strict=False)
            if head is not None
        )
        return max(excesses, default=-math.inf)


@dataclass(frozen=True)
class Assessment:
    """One criterion at its worst place. Values are in SI, and pressures are pressure heads."""

    criterion: Criterion
    value: Measure | None = None
    limit: Measure | None = None
    spot: Spot | None = None
    device: str | None = None
    margin: float | None = None
    """The room left, on a scale that all scenarios share: in Pa for a liquid's pressure."""
    demand: float = 0.0
    """The value on such a scale, signed so that more is worse. It ranks those with no margin."""
    excess: float = -math.inf
    """How far the limit is passed, weighed as a head (m), so that sizing can steer by it."""
    findings: tuple[Finding, ...] = ()
    omissions: tuple[Message, ...] = ()
    """What cannot be checked, as for want of a limit. The verdict lists these."""
    caveats: tuple[Message, ...] = ()
    """Other reasons why keeping within the limit proves nothing, such as too short a run."""
    made_good: tuple[Message, ...] = ()
    """In the assessment of a design: the omissions of some scenarios that the others make good."""
    spoils_the_run: bool = False
    """Whether the run is no evidence for the other criteria, once this one is breached."""
    bound: PressureBound | None = None
    steady_bound: PressureBound | None = None
    """The stricter limit on the steady pressure, in the pipes in which a surge may pass that."""
    implied_bound: PressureBound | None = None
    """In the pipes with no limit: a pressure beyond which the criterion would be unchecked."""
    pressure_margin: Margin | None = None
    """The room to a limit that the user gave, which the verdict quotes."""
    unseen_margin: Message | None = None
    """The room left by a pressure that no envelope holds, which the verdict quotes too."""
    source: Message | None = None
    """Where the limit comes from: a key of the case, or a standard and who quotes it."""
    parts: "tuple[Assessment, ...]" = field(default=(), repr=False)
    """For a criterion on devices, the assessment of each one."""
    condition: Message | None = None
    """The corner of the ranges at which this holds, unless it is of the case as entered."""
    medium_title: Message | None = None
    """The title, if that of the criterion does not suit the case's medium."""
    is_weighed: bool = False
    """Whether the run as a whole has been weighed. Until then nothing counts as met."""
    wording: Wording = field(default=Wording(), repr=False, compare=False)

    @property
    def name(self) -> str:
        return self.criterion.name

    @property
    def title(self) -> Message:
        return self.medium_title or self.criterion.title

    @property
    def bounds(self) -> tuple[PressureBound, ...]:
        return tuple(filter(None, (self.bound, self.steady_bound)))

    def limit_title(self, bound: PressureBound, pipe: int) -> Message:
        return (bound.titles[pipe] if bound.titles else None) or self.title

    @property
    def room(self) -> Measure | None:
        """The margin in the value's own unit. It is negative beyond the limit."""
        if not (self.value and self.limit):
            return None
        is_beyond = self.status == "not_met" if self.margin is None else self.margin < 0
        apart = abs(float(self.limit.value - self.value.value))
        return Measure(0.0 - apart if is_beyond else apart, self.limit.kind, 3)

    @property
    def unchecked(self) -> tuple[Message, ...]:
        """Every reason, short of a breach, why the criterion does not count as met."""
        return *self.omissions, *self.caveats

    @property
    def status(self) -> Status:
        if any(finding.severity == "fail" for finding in self.findings):
            return "not_met"
        return "met" if self.is_weighed and not self.unchecked else "not_checked"

    @property
    def badness(self) -> tuple[int, float, float]:
        """A key whose greatest is the worst of one criterion's assessments in several scenarios."""
        shortfall = -math.inf if self.margin is None else -self.margin
        return _BY_GRAVITY.index(self.status), shortfall, self.demand

    def standing_for(self, parts: Sequence["Assessment"]) -> "Assessment":
        """This worst device's assessment, with all that was found at any of the devices."""
        return replace(
            self,
            excess=max(part.excess for part in parts),
            findings=tuple(finding for part in parts for finding in part.findings),
            omissions=tuple(omission for part in parts for omission in part.omissions),
            caveats=tuple(caveat for part in parts for caveat in part.caveats),
            spoils_the_run=any(part.spoils_the_run for part in parts),
            parts=tuple(parts),
        )

    def weighed(self, caveats: Sequence[Message]) -> "Assessment":
        """Add what the run as a whole leaves in doubt."""
        return replace(self, caveats=(*self.caveats, *caveats), is_weighed=True)

    def worded(self, wording: Wording) -> "Assessment":
        """A copy whose findings and JSON are in those units and terms."""
        findings = tuple(finding.worded(wording) for finding in self.findings)
        return replace(self, findings=findings, wording=wording)

    def to_dict(self) -> dict[str, object]:
        return {
            "name": self.name,
            "status": self.status,
            "value": self.value and float(self.value.value),
            "limit": self.limit and float(self.limit.value),
            "margin": self.room and self.room.value,
            "source": self.source and self.wording.say(self.source),
            **(self.spot._asdict() if self.spot else dict.fromkeys(Spot._fields)),
            "device": self.device,
            "condition": self.condition and self.wording.say(self.condition),
            "not_checked": [self.wording.say(message) for message in self.unchecked],
        }


ScenarioAssessment = tuple[Assessment, str]
"""An assessment, and the name of its scenario."""
