"""Checking that each bend lies on its pipe, and keeping it there when the pipe is edited."""

from collections.abc import Sequence
from typing import Any

from ..base import CaseError, Key, Measure, Message, suggest
from ..schema.bend import Bend
from ..schema.fields import Site
from ..schema.pipe import Pipe
from ..schema.profile import DISTANCE, Profile, ProfileOf
from ..schema.tables import Section
from .draft import Draft
from .model import Case

_SAME_PLACE = 1e-4  # of a pipe's span


def check_bends(bends: Sequence[Bend], pipes: Sequence[Section]) -> None:
    named, taken = {pipe.name: pipe for pipe in pipes}, set[str]()
    for index, bend in enumerate(bends):
        if bend.name in taken:
            raise CaseError(Message("case.name_taken", table=Key("bend")), ("bend", index, "name"))
        taken.add(bend.name)
        if not (pipe := named.get(bend.on)):
            message = Message("case.no_such_pipe", name=bend.on, remedy=suggest(bend.on, named))
            raise CaseError(message, ("bend", index, "on"))
        if not _lies_within(bend.chainage, *pipe.chainages):
            start, end = (Measure.length(chainage, 6) for chainage in pipe.chainages)
            message = Message("case.chainage_outside", pipe=pipe.name, start=start, end=end)
            raise CaseError(message, ("bend", index, "chainage"))


def _lies_within(chainage: float, first: float, last: float) -> bool:
    near = _SAME_PLACE * (last - first)
    return first - near <= chainage <= last + near


def with_bends_following(case: Case, draft: Draft) -> Draft:
    """An edited draft of a case, in which the bends have followed their pipes.

    The bends of a pipe that is reversed stay where they were. If a pipe's ends move past one of
    its bends, all of them keep their shares of the span. Bends that the edit has set are left.
    """
    if not case.bends or draft.get(("bend",)) != case.draft.get(("bend",)):
        return draft
    for index, pipe in enumerate(case.written_pipes):
        own = {number: b.chainage for number, b in enumerate(case.bends) if b.on == pipe.name}
        table = draft.get(place) if own and (place := draft.find("pipe", pipe.name)) else None
        if table is None or table == case.draft.get(("pipe", index)):
            continue
        try:
            profile = ProfileOf().read(table["profile"], Site()) if "profile" in table else None
            ends = profile.array[[0, -1], 0] if profile else (0, _length(table))
        except CaseError:  # which the validation reports
            continue
        first, last = map(float, ends)
        if _is_reversed(pipe, table, profile):
            first, last = last, first
        elif last <= first or all(_lies_within(at, first, last) for at in own.values()):
            continue
        for number, chainage in own.items():
            share = (chainage - pipe.chainages[0]) / pipe.span
            draft = with_bend_at(draft, number, first + share * (last - first))
    return draft


def _length(table: dict[str, Any]) -> float:
    return DISTANCE.read(table.get("length"), Site())


def _is_reversed(pipe: Section, table: dict[str, Any], profile: Profile | None) -> bool:
    """A profile that has not changed still says where the bends are."""
    is_swapped = (table.get("to"), table.get("from")) == (pipe.start, pipe.end)
    return is_swapped and not (profile and isinstance(pipe, Pipe) and profile == pipe.profile)


def with_bend_at(draft: Draft, number: int, chainage: float) -> Draft:
    place = "bend", number, "chainage"
    return draft.set(place, DISTANCE.write(chainage, draft.get(place), Site(), 9))


def without_bends_on(draft: Draft, pipe: str) -> Draft:
    others = [table for table in draft.get(("bend",), ()) if table.get("on") != pipe]
    return draft.set(("bend",), others or None)
