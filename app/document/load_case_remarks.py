"""Remarks on an edit after which the line calls for other load cases."""

from collections.abc import Iterator

from ...graphics.text.prose import sentence
from ...solver import Case
from ...solver.base import Measure, Message, Wording
from ...solver.case.plant import Plant
from ...solver.studies.load_case_set import (
    brought_up_to_date,
    has_load_cases,
    missing_load_cases,
    obsolete_load_cases,
)
from .remark import EditRemark


def load_case_remarks(before: Case, case: Case, wording: Wording) -> Iterator[EditRemark]:
    """Offer what the edit calls for. A load case that the user removed is not offered again."""
    if before.physics == case.physics or not has_load_cases(case):
        return
    declined = missing_load_cases(before)
    missing = [table for table in missing_load_cases(case) if table not in declined]
    obsolete = [scenario.name for scenario in obsolete_load_cases(case)]
    said = [Message("load_case.now_missing", names=[t["name"] for t in missing])] * bool(missing)
    said += [Message("load_case.now_obsolete", names=obsolete)] * bool(obsolete)
    if said:
        offer = wording.say(Message("load_case.update"))
        yield EditRemark(" ".join(map(wording.say, said)), offer, brought_up_to_date(case, missing))
    if (level := _level_outside(case)) not in (None, _level_outside(before)):
        message = Message("load_case.level_outside", level=Measure.head(level or 0.0, 5))
        yield EditRemark(sentence(wording.say(message)))


def _level_outside(case: Case) -> float | None:
    """The sump's level (m), if it is below the low level that was given or above the high one."""
    low, high = case.load_cases.low_level, case.load_cases.high_level
    for level in Plant(case).sump.values():
        if (low is not None and level < low) or (high is not None and level > high):
            return level
    return None
