"""Remarks on what a change of a pipe's material, size or class has taken with it, or left."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ...graphics.view.scales import written_on_show
from ...solver import Case
from ...solver.base import Measure, Role, Wording
from ...solver.case.draft import Draft
from ...solver.schema.pipe import Pipe
from ...solver.schema.scenario import flattened
from ...solver.schema.standard_pipes import (
    KEYS_OF_CLASS,
    KEYS_OF_MATERIAL,
    KEYS_OF_SIZE,
    RATINGS,
    are_one_material,
    material_named,
    material_titles,
    standard_of,
)
from .remark import EditRemark, listed, written_values

_RANGES = "uncertainty", "range"


@dataclass(frozen=True)
class WallChange:
    """One pipe before and after an edit of what goes with its material."""

    before: Pipe
    after: Pipe | None
    """None while the draft is invalid."""
    old: dict[str, Any]
    draft: Draft
    index: int
    lost_ranges: list[str]
    """The keys of the pipe that had a range before the edit, and have none now."""

    @property
    def new(self) -> dict[str, Any]:
        return self.draft.get(("pipe", self.index))

    @property
    def changed(self) -> list[str]:
        return [key for key in KEYS_OF_MATERIAL if self.old.get(key) != self.new.get(key)]

    @property
    def has_new_material(self) -> bool:
        """Whether a material was chosen. One that came with a typed wall was not."""
        material = material_named(self.new.get("material"))
        is_chosen = self.before.material or not self.after or standard_of(self.after)
        return bool(material and is_chosen) and not are_one_material(material, self.before.material)

    @property
    def tells_its_values(self) -> bool:
        changed = set(self.changed)
        return self.has_new_material or bool(changed & {*RATINGS} and changed & {*KEYS_OF_SIZE})

    def remarks(self, case: Case, wording: Wording) -> Iterator[EditRemark]:
        if self.tells_its_values:
            yield EditRemark(" ".join(self._account(wording)), *self._offer(wording))
        if lost := [key.replace("_", " ") for key in self.lost_ranges]:
            name, what = self.before.name, listed(lost, " and ")
            yield EditRemark(f'The range that you gave for the {what} of "{name}" is removed.')
        yield from self._values_left(wording)
        if names := [f'"{name}"' for name in self._scenarios_affected(case)]:
            own = f'part of the wall of "{self.before.name}", and takes the rest from here'
            yield EditRemark(f"Check {listed(names, ' and ')}: a scenario sets {own}.")

    def _account(self, wording: Wording) -> Iterator[str]:
        standard, subject = self.after and standard_of(self.after), f'"{self.before.name}"'
        if self.has_new_material or standard:
            material = material_titles().get(material_named(self.new.get("material")) or "")
            names = filter(None, (material, standard and standard.title))
            yield f"{subject} is now {', '.join(names)}."
            subject = "It"
        is_size_named = standard and not self.has_new_material
        keys = [key for key in self.changed if not (is_size_named and key in KEYS_OF_SIZE)]
        has, had = (
            written_values(t, [k for k in keys if k in t], wording) for t in (self.new, self.old)
        )
        if has:
            yield f"{subject} has {has}{f', in place of {had}' * bool(had)}."
        elif had:
            yield f"{subject} no longer has {had}."
        if self.has_new_material:
            yield from self._consequences(wording)

    def _consequences(self, wording: Wording) -> Iterator[str]:
        """What a new material means for the bore and the rating, and what is left to give."""
        before, after = self.before, self.after
        if not self.new.keys() & {"wall", "sdr", "wave_speed"}:
            yield "The catalogue has no such pipe, so type its wall and its rating."
        if not after:
            return
        was, now = (wording.say(Measure(pipe.diameter, Role.BORE)) for pipe in (before, after))
        if was != now and "diameter" not in self.old.keys() & self.new.keys():
            yield f"Its bore goes from {was} to {now}."
        if before.rating and after.rating and after.rating < 0.95 * before.rating:
            was, now = (wording.say(Measure.pressure(h)) for h in (before.rating, after.rating))
            yield f"Its rating falls from {was} to {now}."
        if (standard := standard_of(after)) and standard.series.advice:
            yield standard.series.advice

    def _offer(self, wording: Wording) -> tuple[str, Draft | None]:
        """The way back to the user's own values: a custom wall, or a rating below the class."""
        before, after, place = self.before, self.after, ("pipe", self.index)
        is_typed = before.wall and before.material in (None, "steel") and not standard_of(before)
        if self.has_new_material and is_typed:  # a typed wall is steel until it is told otherwise
            table = {k: v for k, v in self.new.items() if k not in (*KEYS_OF_SIZE, *RATINGS)}
            table |= {key: self.old[key] for key in KEYS_OF_SIZE if key in self.old}
            if table != self.new:
                return "Keep the former size and wall", self.draft.set(place, table)
        former, rating = standard_of(before), self.old.get("rating")
        is_own = not (former and rating in (former.written(s).get("rating") for s in ("SI", "US")))
        if rating and is_own and after and (before.rating or 0) < (after.rating or 0):
            return f"Keep {written_on_show(rating, wording)}", self.draft.set(
                (*place, "rating"), rating
            )
        return "", None

    def _values_left(self, wording: Wording) -> Iterator[EditRemark]:
        """Remark on the user's own wave speed under another wall, and ratings under a thinner."""
        before, after = self.before, self.after
        if not (after and before.dimension_ratio and after.dimension_ratio):
            return
        thinning = after.dimension_ratio / before.dimension_ratio
        doubted = {*RATINGS} if thinning > 1.01 else set()
        doubted |= {"wave_speed"} if abs(thinning - 1) > 0.01 else set()
        was, now = standard_of(before), standard_of(after)
        if was and now and was.pressure and was.pressure == now.pressure:
            doubted.discard("rating")
        if kept := [key for key in self.new if key in doubted and key not in self.changed]:
            table = {key: value for key, value in self.new.items() if key not in kept}
            values = written_values(self.new, kept, wording)
            yield EditRemark(
                f'"{after.name}" keeps {values}, given for another wall.',
                f"Remove {'them' if kept[1:] else 'it'}",
                self.draft.set(("pipe", self.index), table),
            )

    def _scenarios_affected(self, case: Case) -> Iterator[str]:
        """The scenarios whose own values for this pipe are now mixed with those of another."""
        for scenario in case.scenarios:
            own = {*_keys_of(self.before.name, scenario.changes)}
            inherited = {*self.changed} - own - {*_keys_of(self.before.name, scenario.unset)}
            is_another_pipe = own & {"material", *KEYS_OF_SIZE}
            bound = KEYS_OF_MATERIAL if self.has_new_material else KEYS_OF_CLASS
            is_resized = self.has_new_material or inherited & {*KEYS_OF_SIZE}
            differing = {*(KEYS_OF_MATERIAL if "material" in own else KEYS_OF_CLASS)}
            if (is_resized and own & {*bound}) or (is_another_pipe and inherited & differing):
                yield scenario.name


def _keys_of(pipe: str, keys: Iterable[str]) -> Iterator[str]:
    """The keys of one pipe among some of the form `NAME.KEY`."""
    return (key.rpartition(".")[2] for key in keys if key.rpartition(".")[0] == pipe)


def wall_changes(before: Case, case: Case, draft: Draft) -> Iterator[WallChange]:
    """The pipes whose wall an edit has changed. `case` is the last valid one."""
    pipes = zip(before.written_pipes, before.draft.get(("pipe",)), strict=True)
    former = {pipe.name: (pipe, table) for pipe, table in pipes}
    had, has = (flattened(each.get(_RANGES, {})) for each in (before.draft, draft))
    for index, table in enumerate(draft.get(("pipe",), [])):
        pipe, old = former.get(table.get("name"), (None, table))
        if old is table or not isinstance(pipe, Pipe):
            continue
        if any(old.get(key) != table.get(key) for key in ("material", *KEYS_OF_MATERIAL)):
            after = case.written_pipes[index] if case.draft == draft else None
            lost = list(_keys_of(pipe.name, (key for key in had if key not in has)))
            after = after if isinstance(after, Pipe) else None
            yield WallChange(pipe, after, old, draft, index, lost)
