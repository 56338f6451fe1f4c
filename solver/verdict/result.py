"""A solved case: its runs, and the verdict on them. Reading it never starts a run."""

import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ..base import ShownInNotebooks
from ..case.model import Case
from ..criteria import assessments
from ..criteria.criterion import Assessment
from ..criteria.reserve import eaten_reserves
from ..criteria.stability import near_limits
from ..forces.records import Forces
from ..modes.point_stability import grows
from ..results.finding import Finding
from ..results.runs import Runs
from .agreement import Agreement, weigh_gaps
from .findings import other_findings
from .judgement import Verdict, judge, weigh
from .run_json import runs_to_dict


@dataclass(frozen=True, eq=False)
class Result(Runs, ShownInNotebooks):
    """A solved case, in SI units. An engine that was not run is None, as is the cross-check."""

    forces: Forces | None = field(default=None, repr=False, init=False)
    """The forces on the bends and legs, once they have been asked for."""

    @property
    def criteria(self) -> list[Assessment]:
        """The assessment of each criterion that applies to the case."""
        return [assessment.worded(self.case.wording) for assessment in self._judged[0]]

    @property
    def findings(self) -> list[Finding]:
        """Gravest first."""
        return [finding.worded(self.case.wording) for finding in self._judged[1]]

    @property
    def warnings(self) -> list[str]:
        return [finding.text for finding in self.findings]

    @cached_property
    def judgement(self) -> Verdict:
        return judge(self, *self._judged)

    @property
    def verdict(self) -> str:
        return self.judgement.word

    @property
    def followed_until(self) -> float:
        """How far the line was followed (s), by the run or by a look ahead."""
        return self.duration_check.until if self.duration_check else self.duration

    @property
    def ends_unstable(self) -> bool:
        last = self.duration_check and self.duration_check.last_state
        return bool(last and grows(last))

    @property
    def ends_marginal(self) -> bool:
        return any(each.message.id == "hunting.ends_marginal" for each in self._judged[1])

    @cached_property
    def agreement(self) -> Agreement | None:
        """The cross-check, with what its gap means for the verdict."""
        return weigh_gaps(self, self._assessed) if self.cross_check else None

    @cached_property
    def _assessed(self) -> list[Assessment]:
        return assessments(self)

    @cached_property
    def _judged(self) -> tuple[list[Assessment], list[Finding]]:
        """The assessments and all findings, as records that no choice of units changes."""
        criteria = self._assessed
        found = [finding for assessment in criteria for finding in assessment.findings]
        found += [*eaten_reserves(self, criteria), *other_findings(self, criteria)]
        found += near_limits(self)
        found += filter(None, [self.agreement and self.agreement.finding])
        found = sorted(found, key=lambda finding: finding.rank)
        return list(weigh(self, criteria, found)), found

    def shown_as(self, case: Case) -> "Result":
        """This result for a case of the same physics, in its units. Nothing is computed again."""
        twin = copy.copy(self)
        object.__setattr__(twin, "case", case)
        return twin if case.bends == self.case.bends else twin.with_forces(None)

    def with_forces(self, forces: Forces | None) -> "Result":
        twin = copy.copy(self)
        object.__setattr__(twin, "forces", forces)
        return twin

    def without_epure(self) -> "Result":
        """This result in about half the memory. It lacks only the poses that an épure draws."""
        twin = copy.copy(self)
        if run := self.construction:
            none = {element: poses[:0].copy() for element, poses in run.poses.items()}
            object.__setattr__(twin, "construction", replace(run, poses=none))
        return twin

    def judged_as(self, case: Case) -> "Result":
        """Judge these runs afresh, for a case that differs only in the limits that it sets."""
        return replace(self, case=case)

    def answer(self) -> dict[str, object]:
        """The part of the JSON that every command gives of a result."""
        return {
            **self.judgement.to_dict(self.case.wording),
            "criteria": [assessment.to_dict() for assessment in self.criteria],
            "extremes": self.extremes.to_dict(),
            "findings": [finding.to_dict() for finding in self.findings],
        }

    def to_dict(self) -> dict[str, Any]:
        """What `bergeron run --json` prints."""
        medium = self.case.medium
        return {
            "title": self.case.title,
            "medium": {"name": medium.name, "head": medium.head.si, "flow": medium.flow.si},
            "duration": self.duration,
            "followed_until": self.followed_until,
            **self.answer(),
            **runs_to_dict(self),
            **({"cross_check": self.agreement.to_dict()} if self.agreement else {}),
            **({"forces": self.forces.to_dict()} if self.forces else {}),
            "warnings": self.warnings,
        }
