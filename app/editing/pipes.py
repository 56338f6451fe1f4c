"""Adding, splitting, changing and removing pipes."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import count, product
from string import ascii_uppercase

from ...solver import Case, CaseError
from ...solver.base import Message, units
from ...solver.case.bends import with_bend_at, without_bends_on
from ...solver.case.draft import Draft
from ...solver.case.keys import with_node
from ...solver.case.renaming import are_joined, fresh_name, merged, with_keys
from ...solver.schema.fields import Quantity, Site
from ...solver.schema.pipe import Pipe
from ...solver.schema.profile import Profile, ProfileOf
from ...solver.schema.standard_pipes import KEYS_OF_SIZE
from .pipe_walls import with_material, without_rating_of_class
from .text_entry import written_rows

_LENGTH = Quantity(units.LENGTH)
_DIVIDED_KEYS = ("length", "delay", "profile", "local_loss")


def fresh_node(taken: Iterable[str]) -> str:
    """A name for a new node: the first free letter, or else pair of letters."""
    taken = set(taken)
    names = ("".join(letters) for n in count(1) for letters in product(ascii_uppercase, repeat=n))
    return next(name for name in names if name not in taken)


def extended(case: Case, node: str, branch: bool = False) -> Draft:
    """Add a pipe like its neighbour. An end's devices move out with it, unless it is a `branch`."""
    like, table = _copy_of_neighbour(case, node)
    new, name = fresh_node(case.elevations), fresh_name("pipe", (pipe.name for pipe in case.pipes))
    is_end = len(case.links_at(node)) == 1 and not branch
    upstream = is_end and case.site(node).sense < 0
    ends = {"from": new, "to": node} if upstream else {"from": node, "to": new}
    position = like + (not upstream) if is_end else len(case.written_pipes)
    draft = _inserted(case.draft, position, table | {"name": name, **ends})
    for index, device in enumerate(case.devices):
        if is_end and device.at == node and not device.on:
            draft = draft.set(("device", index, "at"), new)
    return at_elevation(draft, case, new, case.elevations[node])


def joined(case: Case, start: str, end: str, like: int | None = None) -> Draft:
    """Add a pipe that closes a loop: a copy of the pipe numbered `like`, or else of a neighbour."""
    table = _copy_of_neighbour(case, start)[1] if like is None else case.draft.get(("pipe", like))
    stem = "pipe" if like is None else case.written_pipes[like].name
    name = fresh_name(stem, (pipe.name for pipe in case.pipes))
    return case.draft.append("pipe", table | {"name": name, "from": start, "to": end})


def _copy_of_neighbour(case: Case, node: str) -> tuple[int, dict[str, object]]:
    """The number of a pipe at a node, and its table with a length in place of any profile."""
    index = case.written_index(pipes[0]) if (pipes := case.pipes_at(node)) else 0
    table = dict(case.draft.get(("pipe", index)))
    if table.pop("profile", None):
        table.setdefault("length", _LENGTH.write(case.written_pipes[index].length, None, Site()))
    return index, table


def split(case: Case, index: int, share: float = 0.5) -> Draft:
    """Divide a pipe of the case file in two, at a new node some `share` of the way along it."""
    pipe, written = case.written_pipes[index], case.draft.get(("pipe", index))
    middle, name = fresh_node(case.elevations), fresh_name(pipe.name, (p.name for p in case.pipes))
    profile = pipe.profile if isinstance(pipe, Pipe) else None
    cut = pipe.chainages[0] + share * pipe.span
    share = pipe.place_of(cut)  # of the length, which slopes and risers add to

    def table_for(share: float, first: float, last: float) -> dict[str, object]:
        table = dict(written)
        for key, whole in (("length", _LENGTH), ("delay", Quantity(units.TIME))):
            if key in written:
                size = share * whole.read(written[key], Site())
                table[key] = whole.write(size, written[key], Site(), 12)
        if isinstance(pipe, Pipe) and pipe.local_loss:
            table["local_loss"] = units.rounded(share * pipe.local_loss, 12)
        if profile:
            table["profile"] = written_profile(profile.between(first, last), written["profile"])
        return table

    def for_both_halves(key: str) -> list[str]:
        pipe_key = key.removeprefix(f"{pipe.name}.")
        if pipe_key in _DIVIDED_KEYS:
            raise CaseError(Message("editing.scenario_holds_pipe", key=key))
        return [key, f"{name}.{pipe_key}"] if pipe_key != key and pipe_key in pipe.keys() else [key]  # noqa: SIM118

    first, last = pipe.chainages
    draft = with_keys(case.draft, for_both_halves)
    draft = draft.set(("pipe", index), table_for(share, first, cut) | {"to": middle})
    draft = _inserted(
        draft, index + 1, table_for(1 - share, cut, last) | {"name": name, "from": middle}
    )
    for number, device in enumerate(case.devices):
        if device.on == pipe.name and device.chainage is not None and device.chainage > cut:
            draft = draft.set(("device", number, "on"), name)
            draft = with_chainage(draft, number, device.chainage - (0 if profile else cut))
    for number, bend in enumerate(case.bends):
        if bend.on == pipe.name and bend.chainage > cut:
            draft = draft.set(("bend", number, "on"), name)
            draft = with_bend_at(draft, number, bend.chainage - (0 if profile else cut))
    if profile:
        return draft
    start, end = case.elevations[pipe.start], case.elevations[pipe.end]
    return at_elevation(draft, case, middle, start + share * (end - start))


def with_gap(case: Case, index: int, share: float = 0.5) -> tuple[Draft, str, str]:
    """Cut a pipe some `share` of the way along. Returns the nodes on both sides of the gap too."""
    draft = split(case, index, share)
    before = draft.get(("pipe", index, "to"))
    after, pipe = fresh_node([*case.elevations, before]), case.written_pipes[index]
    draft = draft.set(("pipe", index + 1, "from"), after)
    if not draft.get(("pipe", index, "profile")):
        start, end = case.elevations[pipe.start], case.elevations[pipe.end]
        draft = at_elevation(draft, case, after, start + share * (end - start))
    return draft, before, after


def written_profile(profile: Profile, like: dict[str, object]) -> dict[str, object]:
    """A profile as a case file writes it, in the units of the profile `like`."""
    sizes = [_LENGTH.conversion(unit, Site())[0] for unit in ProfileOf.units_of(like)]
    return like | {"points": written_rows(profile.array / sizes)}


def with_chainage(draft: Draft, device: int, chainage: float, digits: int = 9) -> Draft:
    place = "device", device, "chainage"
    return draft.set(place, _LENGTH.write(chainage, draft.get(place), Site(), digits))


def without_pipe(case: Case, index: int) -> Draft:
    """Remove a pipe, and close the gap by merging its two nodes.

    The devices at an end move in, unless the pipe is a branch: then they go with it. A pipe of a
    loop leaves no gap.
    """
    if len(case.written_pipes) == 1:
        raise CaseError(Message("editing.last_pipe"))
    pipe, draft = case.written_pipes[index], case.draft.set(("pipe", index), None)
    draft = without_bends_on(draft, pipe.name)
    if any(device.on == pipe.name for device in case.devices):
        others = [table for table in draft.get(("device",)) if table.get("on") != pipe.name]
        draft = draft.set(("device",), others)
    if are_joined(draft, pipe.start, pipe.end):
        return draft
    kept, gone = sorted((pipe.start, pipe.end), key=lambda node: len(case.links_at(node)) == 1)
    if len(case.links_at(gone)) == 1 and len(case.links_at(kept)) > 2:
        others = [table for table in draft.get(("device",), []) if table.get("at") != gone]
        draft = draft.set(("device",), others or None)
    return merged(draft, gone, kept)


def with_pipe_key(case: Case, draft: Draft, index: int, key: str, value: object) -> Draft:
    """Set a key of a pipe, so that nothing stays of a former material or class."""
    if key == "material":
        return with_material(case, draft, index, value)
    changed = with_key_in_place_of_others(draft, index, key, value)
    return without_rating_of_class(case, draft, changed, index) if key in KEYS_OF_SIZE else changed


def with_key_in_place_of_others(draft: Draft, index: int, key: str, value: object) -> Draft:
    """Set a key of a pipe, remove the keys that it replaces, and add those that it needs."""
    before = draft.get(("pipe", index))
    table = {k: v for k, v in (before | {key: value}).items() if v is not None}
    if value is not None:
        table = {k: v for k, v in table.items() if k not in Pipe.alternative_keys(key, before)}
        if key == "outer_diameter" and "wall" not in table:
            table.setdefault("sdr", 17)
        if key == "diameter" and "wall" not in table:
            table["wall"] = _wall_of(before)
        if key == "wall" and not table.keys() & {"modulus", "wave_speed"}:
            table.setdefault("material", "steel")
        if not table.keys() & {"material", "roughness", "hazen_williams", "friction_factor"}:
            table["roughness"] = "0.1 mm"
    return draft.set(("pipe", index), {k: v for k, v in table.items() if v is not None})


def _wall_of(table: dict[str, object]) -> object:
    """The wall thickness that follows from a pipe's outer diameter and SDR, if both can be read."""
    with suppress(CaseError, KeyError):
        outer = _LENGTH.read(table["outer_diameter"], Site())
        wall = outer / Quantity(units.RATIO, "positive").read(table["sdr"], Site())
        return _LENGTH.write(wall, table["outer_diameter"], Site(), 4)
    return None


def _inserted(draft: Draft, index: int, table: dict[str, object]) -> Draft:
    pipes = draft.get(("pipe",))
    return draft.set(("pipe",), [*pipes[:index], table, *pipes[index:]])


def at_elevation(draft: Draft, case: Case, node: str, elevation: float) -> Draft:
    """Write a node's elevation (m) in the unit of the other nodes', unless it is zero."""
    if not elevation:
        return draft
    nodes = case.draft.get(("node",), [])
    like = next((table["elevation"] for table in nodes if "elevation" in table), None)
    return with_elevation(draft, node, _LENGTH.write(elevation, like, Site()))


def with_elevation(draft: Draft, node: str, written: object) -> Draft:
    draft = with_node(draft, node)
    return draft.set((*(draft.find("node", node) or ()), "elevation"), written)
