"""Changing a pipe's material, size or class, so that nothing of the former pipe stays behind."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any

from ...solver import Case, CaseError
from ...solver.case.draft import Draft
from ...solver.case.renaming import with_range_keys
from ...solver.schema import standard_pipes
from ...solver.schema.fields import Quantity, kind_of, read_table
from ...solver.schema.pipe import Pipe
from ...solver.schema.standard_pipes import (
    KEYS_OF_CLASS,
    KEYS_OF_MATERIAL,
    Series,
    StandardPipe,
    material_named,
    standard_of,
)
from ...solver.schema.strength import quoted

PipeTable = dict[str, Any]


def pipe_in(case: Case, draft: Draft, index: int) -> Pipe:
    """A pipe as a draft has it. While that is invalid, it is the pipe of the last valid case."""
    if (table := draft.get(("pipe", index))) is not case.draft.get(("pipe", index)):
        with suppress(CaseError):
            return read_table(Pipe, table, case.site())
    pipe = case.written_pipes[index]
    assert isinstance(pipe, Pipe)
    return pipe


def with_material(case: Case, draft: Draft, index: int, written: object) -> Draft:
    """Make a pipe the nearest standard one of another material.

    Where there is none, the pipe keeps only its bore, and is invalid until it is given a wall.
    """
    table, material = draft.get(("pipe", index)), material_named(written)
    former = material_named(table.get("material"))
    if not material or standard_pipes.are_one_material(material, former):
        return draft.set(("pipe", index, "material"), written)
    pipe = pipe_in(case, draft, index)
    standard = standard_of(pipe)
    typed = None if standard else standard_pipes.identified(material, pipe.diameter, pipe.wall)
    system = (standard and standard.series.system) or case.wording.system
    found = typed or standard_pipes.nearest(material, pipe.diameter, _pressure(case, pipe), system)
    size = found.written(case.wording.system) if found else {"diameter": _bore(case, pipe, table)}
    return _with(draft, index, {"material": written} | size, KEYS_OF_MATERIAL)


def before_other_materials(case: Case, drafts: Iterable[Draft], index: int) -> Draft:
    """The draft before a run of changes of one pipe's material, among drafts from the latest back.

    Each change rounds the size up, so the next one starts from there again.
    """
    present = origin = later = next(drafts := iter(drafts))
    place, name = ("pipe", index, "material"), ("pipe", index, "name")
    for draft in drafts:
        if draft.get(place) == later.get(place) or draft.get(name) != present.get(name):
            break
        if with_material(case, draft, index, present.get(place)) == present:
            origin = draft
        later = draft
    return origin


def with_size(case: Case, draft: Draft, index: int, series: Series, size: str) -> Draft:
    """Make a pipe a standard one of some size, and of its present class or pressure."""
    pipe = pipe_in(case, draft, index)
    if standard := standard_of(pipe):
        return with_standard_pipe(case, draft, index, standard.in_size(series, size))
    return with_standard_pipe(case, draft, index, series.of_pressure(size, _pressure(case, pipe)))


def with_standard_pipe(case: Case, draft: Draft, index: int, pipe: StandardPipe) -> Draft:
    """Give a pipe another size and class of its material."""
    return _with(draft, index, pipe.written(case.wording.system), KEYS_OF_CLASS)


def without_rating_of_class(case: Case, before: Draft, draft: Draft, index: int) -> Draft:
    """After a size has been typed, a rating that came with the former class follows the new one."""
    place = "pipe", index, "rating"
    if not (rating := before.get(place)) or rating != _rating_of_class(case, before, index):
        return draft
    return draft.set(place, _rating_of_class(case, draft, index))


def _rating_of_class(case: Case, draft: Draft, index: int) -> object:
    standard = standard_of(pipe_in(case, draft, index))
    return standard and standard.written(case.wording.system).get("rating")


def _pressure(case: Case, pipe: Pipe) -> float | None:
    """The pressure (Pa) that a pipe's successor must bear: its rating, or its weaker fittings'."""
    of_wall = standard.pressure if (standard := standard_of(pipe)) else pipe.nominal_rating
    if pipe.rating and "rating" in pipe.model_fields_set:
        of_wall = pipe.rating * case.weight
    of_flanges = quoted("flanges")[pipe.flanges]["steady"] if pipe.flanges else None
    of_fittings = pipe.fittings_rating and pipe.fittings_rating * case.weight
    return min(filter(None, (of_wall, of_flanges, of_fittings)), default=None)


def _bore(case: Case, pipe: Pipe, table: PipeTable) -> object:
    kind = kind_of(Pipe, "diameter")
    assert isinstance(kind, Quantity)
    derived = kind.write(pipe.diameter, table.get("outer_diameter"), case.site(), 4)
    return table.get("diameter", derived)


def _with(draft: Draft, index: int, values: PipeTable, stale: Collection[str]) -> Draft:
    """Give a pipe some values. Its other stale keys go, and so do the ranges of them all."""
    table, gone = draft.get(("pipe", index)) | values, set(stale) - values.keys()
    ranged = {f"{table.get('name')}.{key}" for key in stale}
    draft = with_range_keys(draft, lambda key: [key] * (key not in ranged), parts=("range",))
    return draft.set(("pipe", index), {k: v for k, v in table.items() if k not in gone})
