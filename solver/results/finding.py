"""A finding: one thing that the reader of a result must know, with its severity and place."""

from dataclasses import dataclass, field, replace
from typing import Literal

from ..base import Message, Wording
from .envelope import Spot

Severity = Literal["fail", "unsure", "caution", "note"]

CODES: dict[Severity, str] = {
    "fail": "over_pressure separation drains overflows overspeed under_pressure unstable",
    "unsure": "stopped too_short ignored disagree unbalanced disturbed unconverged stalls",
    "caution": "marginal resonance implausible premature near_miss saturated assumed off_curve "
    "jump chatter friction coarse typical",
    "note": "gap collapse air control estimate",
}
"""The order of findings, gravest first. A new criterion's code comes last within its severity."""
_SEVERITIES: dict[str, Severity] = {
    code: severity for severity, codes in CODES.items() for code in codes.split()
}
_POSITIONS = {code: position for position, code in enumerate(_SEVERITIES)}


@dataclass(frozen=True)
class Finding:
    code: str
    message: Message
    """What is so, and what to do about it."""
    spot: Spot | None = None
    device: str | None = None
    declared_severity: Severity | None = field(default=None, kw_only=True, repr=False)
    """The severity that a criterion gives to its findings, whose code `CODES` need not list."""
    undermines: tuple[str, ...] = field(default=(), kw_only=True, repr=False)
    """The criteria, by name, that the run cannot show to be met while this caution stands."""
    wording: Wording = field(default=Wording(), kw_only=True, repr=False, compare=False)

    @property
    def text(self) -> str:
        return self.wording.say(self.message)

    @property
    def severity(self) -> Severity:
        return self.declared_severity or _SEVERITIES[self.code]

    @property
    def rank(self) -> tuple[int, int]:
        """A key that sorts the gravest first."""
        return list(CODES).index(self.severity), _POSITIONS.get(self.code, len(_POSITIONS))

    def worded(self, wording: Wording) -> "Finding":
        """A copy whose `text` is in those units and terms."""
        return replace(self, wording=wording)

    def to_dict(self) -> dict[str, object]:
        where = self.spot._asdict() if self.spot else {}
        device = {"device": self.device} if self.device else {}
        what = {"code": self.code, "severity": self.severity, "text": self.text}
        return {**what, **where, **device, "message": self.message.to_dict()}
