"""Building the line: adding, splitting and removing pipes."""

from ...solver import Case, CaseError
from ...solver.base import units
from ...solver.case.draft import Draft
from ...solver.case.file import with_node
from ...solver.schema.fields import Quantity, Site
from ...solver.schema.tables import Pipe
from .names import fresh_name, fresh_node, renamed

_LENGTH = Quantity(units.LENGTH)


def extended(case: Case, node: str, branch: bool = False) -> Draft:
    """A new pipe like its neighbour. An end's devices move out with it, unless it is a `branch`."""
    beside = case.pipes_at(node)
    like = case.pipes.index(beside[0]) if beside else 0
    new, name = fresh_node(case.elevations), fresh_name("pipe", (pipe.name for pipe in case.pipes))
    is_end = len(case.links_at(node)) == 1 and not branch
    upstream = is_end and case.site(node).sense < 0
    ends = {"from": new, "to": node} if upstream else {"from": node, "to": new}
    table = {**case.draft.get(("pipe", like)), "name": name, **ends}
    draft = _inserted(case.draft, like + (not upstream) if is_end else len(case.pipes), table)
    for index, device in enumerate(case.devices):
        if is_end and device.at == node:
            draft = draft.set(("device", index, "at"), new)
    return _at_elevation(draft, case, new, case.elevations[node])


def split(case: Case, index: int, share: float = 0.5) -> Draft:
    """Two pipes in place of one, with a new node some `share` of the way along it."""
    pipe, written = case.pipes[index], case.draft.get(("pipe", index))
    middle, name = fresh_node(case.elevations), fresh_name(pipe.name, (p.name for p in case.pipes))

    def part(share: float) -> dict[str, object]:
        key = "length" if "length" in written else "delay"
        whole = Quantity(units.LENGTH if key == "length" else units.TIME)
        size = share * whole.read(written[key], Site())
        table = written | {key: whole.write(size, written[key], Site(), 12)}
        if isinstance(pipe, Pipe) and pipe.local_loss:
            table["local_loss"] = units.rounded(share * pipe.local_loss, 12)
        return table

    draft = case.draft.set(("pipe", index), part(share) | {"to": middle})
    draft = _inserted(draft, index + 1, part(1 - share) | {"name": name, "from": middle})
    start, end = case.elevations[pipe.start], case.elevations[pipe.end]
    return _at_elevation(draft, case, middle, start + share * (end - start))


def opened(case: Case, index: int) -> tuple[Draft, str, str]:
    """A pipe cut in the middle, and the nodes on both sides of the gap, for a device to go in."""
    draft = split(case, index)
    before = draft.get(("pipe", index, "to"))
    after, pipe = fresh_node([*case.elevations, before]), case.pipes[index]
    elevation = (case.elevations[pipe.start] + case.elevations[pipe.end]) / 2
    return (
        _at_elevation(draft.set(("pipe", index + 1, "from"), after), case, after, elevation),
        before,
        after,
    )


def without_pipe(case: Case, index: int) -> Draft:
    """Close the gap that a pipe leaves, by making its two nodes one.

    The devices at an end move in, unless the pipe is a branch: then they go with it.
    """
    if len(case.pipes) == 1:
        raise CaseError("A case needs one pipe. Add another before removing this one.")
    pipe, draft = case.pipes[index], case.draft.set(("pipe", index), None)
    kept, gone = sorted((pipe.start, pipe.end), key=lambda node: len(case.links_at(node)) == 1)
    if len(case.links_at(gone)) == 1 and len(case.links_at(kept)) > 2:
        others = [table for table in draft.get(("device",), []) if table.get("at") != gone]
        draft = draft.set(("device",), others or None)
    return merged(draft, gone, kept)


def with_pipe_key(draft: Draft, index: int, key: str, value: object) -> Draft:
    """Set a key of a pipe, and remove whatever that stands in for."""
    table = {k: v for k, v in (draft.get(("pipe", index)) | {key: value}).items() if v is not None}
    if value is not None:
        table = {k: v for k, v in table.items() if k not in _stood_in_for_by(key)}
        if key == "wall" and "modulus" not in table:
            table.setdefault("material", "steel")
    return draft.set(("pipe", index), table)


def _stood_in_for_by(key: str) -> set[str]:
    firsts = {first for first, others in Pipe.alternatives.items() if key in others}
    return firsts.union(Pipe.alternatives.get(key, ()))


def merged(draft: Draft, gone: str, kept: str) -> Draft:
    if place := draft.find("node", gone):
        draft = draft.set(place, None)
    return renamed(draft, ("node", gone), kept)


def _inserted(draft: Draft, index: int, table: dict[str, object]) -> Draft:
    pipes = draft.get(("pipe",))
    return draft.set(("pipe",), [*pipes[:index], table, *pipes[index:]])


def _at_elevation(draft: Draft, case: Case, node: str, elevation: float) -> Draft:
    if not elevation:
        return draft
    like = next(table["elevation"] for table in case.draft.get(("node",)) if "elevation" in table)
    draft = with_node(draft, node)
    return draft.set(
        (*(draft.find("node", node) or ()), "elevation"), _LENGTH.write(elevation, like, Site())
    )
