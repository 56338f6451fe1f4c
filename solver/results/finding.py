"""One thing that the reader of a result must know, and how grave each kind of thing is."""

from typing import Literal, NamedTuple

from .envelope import Spot

Severity = Literal["fail", "unsure", "caution", "note"]

CODES: dict[Severity, tuple[str, ...]] = {
    "fail": (
        "over_pressure",
        "separation",
        "drains",
        "overflows",
        "overspeed",
        "under_pressure",
        "unstable",
    ),
    "unsure": ("stopped", "too_short", "ignored", "disagree", "unbalanced", "disturbed"),
    "caution": (
        "implausible",
        "assumed",
        "off_curve",
        "jump",
        "chatter",
        "friction",
        "coarse",
        "typical",
    ),
    "note": ("collapse", "air", "estimate"),
}
"""Gravest first."""
SPILLS = ("drains", "overflows")
"""The codes of a tank or a vessel that no longer protects as the run has it."""
_SEVERITIES: dict[str, Severity] = {code: grade for grade, own in CODES.items() for code in own}


class Finding(NamedTuple):
    code: str
    text: str
    """What is so, and what to do about it."""
    spot: Spot | None = None
    device: str | None = None

    @property
    def severity(self) -> Severity:
        return _SEVERITIES[self.code]

    @property
    def rank(self) -> int:
        return list(_SEVERITIES).index(self.code)

    def to_dict(self) -> dict[str, object]:
        where = self.spot._asdict() if self.spot else {}
        what = {"code": self.code, "severity": self.severity, "text": self.text}
        return {**what, **where, **({"device": self.device} if self.device else {})}
