"""Adding bends to a case, from its profile or from a pasted table, and removing them."""

from collections.abc import Collection, Iterable
from itertools import count

from ...solver import Case, CaseError
from ...solver.base import Measure, Message, units
from ...solver.case.draft import Draft
from ...solver.case.renaming import fresh_name
from ...solver.case.validation import validate
from ...solver.forces.surveyed_bends import SurveyedBend, bends_in_plan, bends_of_profile
from ...solver.readers import sheet_of_text
from ...solver.readers.bend_tables import read_bends
from ...solver.readers.numerals import Mark
from ...solver.schema.bend import ANGLE
from ...solver.schema.fields import Site
from ...solver.schema.pipe import Pipe
from ...solver.schema.profile import DISTANCE

_SAME_PLACE = 0.05  # m


def fresh_bend(draft: Draft) -> str:
    taken = {table.get("name") for table in draft.get(("bend",), ())}
    return next(name for number in count(1) if (name := f"B{number}") not in taken)


def with_bends_of_profile(case: Case, pipe: Pipe, least_angle: float) -> Draft:
    """A bend that the case already has there is kept, since it may turn in plan too."""
    if not pipe.profile:
        raise CaseError(Message("forces.no_profile", pipe=pipe.name))
    found = _unless_none(bends_of_profile(pipe, least_angle), pipe, least_angle)
    return _with_bends(case, (("", pipe.name, bend) for bend in found), replaces=False)


def with_pasted_bends(case: Case, pipe: Pipe, least_angle: float, text: str, mark: Mark) -> Draft:
    """The text lists bends, or the points of the pipe's route in plan."""
    table = read_bends(sheet_of_text(text), _length_unit(case), mark)
    if isinstance(table, list):
        rows = [(b.name, b.pipe or pipe.name, SurveyedBend(b.chainage, b.angle)) for b in table]
    else:
        found = _unless_none(bends_in_plan(pipe, table, least_angle), pipe, least_angle)
        rows = [("", pipe.name, bend) for bend in found]
    return _with_bends(case, rows, replaces=True)


def without_bends(case: Case, numbers: Collection[int]) -> Draft:
    kept = [table for n, table in enumerate(case.draft.get(("bend",), ())) if n not in numbers]
    return case.draft.set(("bend",), kept or None)


def in_order(draft: Draft) -> Draft:
    """Sort the bends by pipe, and along each. Raises `CaseError` if the draft is not valid."""
    case, tables = validate(draft), draft.get(("bend",), ())
    pipes = [pipe.name for pipe in case.written_pipes]
    places = [(pipes.index(bend.on), bend.chainage) for bend in case.bends]
    order = sorted(range(len(places)), key=places.__getitem__)
    return draft.set(("bend",), [tables[number] for number in order] or None)


def _unless_none(found: list[SurveyedBend], pipe: Pipe, least_angle: float) -> list[SurveyedBend]:
    if not found:
        angle = Measure(least_angle, units.ANGLE)
        raise CaseError(Message("forces.none_found", pipe=pipe.name, angle=angle))
    return found


def _with_bends(case: Case, rows: Iterable[tuple[str, str, SurveyedBend]], replaces: bool) -> Draft:
    """Add bends by name and pipe. One at an old one's place `replaces` it, or is left out."""
    draft, like, old = case.draft, f"0 {_length_unit(case)}", dict(enumerate(case.bends))
    for name, pipe, (chainage, angle, elevation) in rows:
        table = {"on": pipe, "chainage": DISTANCE.write(chainage, like, Site(), 7)}
        table["angle"] = ANGLE.write(angle, None, Site(), 4)
        if elevation is not None:
            table["elevation"] = DISTANCE.write(elevation, like, Site(), 7)
        near = (
            n for n, b in old.items() if b.on == pipe and abs(b.chainage - chainage) < _SAME_PLACE
        )
        if (same := next(near, None)) is None:
            taken = [each["name"] for each in draft.get(("bend",), ())]
            name = fresh_name(name, taken) if name else fresh_bend(draft)
            draft = draft.append("bend", {"name": name, **table})
        elif (kept := old.pop(same)) and replaces:
            draft = draft.set(("bend", same), {"name": name or kept.name, **table})
    return draft


def _length_unit(case: Case) -> str:
    return case.wording.scale(units.LENGTH).unit
