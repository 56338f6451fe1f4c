"""Giving a pipe its profile, and adding devices along it."""

import numpy as np

from ...graphics.view.scales import Scales
from ...solver import Case, CaseError
from ...solver.base import Message, units
from ...solver.case.bends import with_bend_at, with_bends_following
from ...solver.case.draft import Draft
from ...solver.case.renaming import fresh_name
from ...solver.schema.fields import Site
from ...solver.schema.pipe import Pipe
from ...solver.schema.profile import DISTANCE, Profile, ProfileOf
from ..device_kinds import DesignPoint
from .new_devices import Written, starting_keys
from .pipes import at_elevation, with_chainage, written_profile

_MOST_AIR_VALVES = 12


def profile_of(case: Case, index: int) -> Profile:
    """The profile of a pipe of the case file, or else the straight line between its nodes."""
    pipe = case.written_pipes[index]
    ends = case.elevations[pipe.start], case.elevations[pipe.end]
    profile = pipe.profile if isinstance(pipe, Pipe) else None
    return profile or Profile(tuple(zip(pipe.chainages, ends, strict=True)))


def profile_keys(scales: Scales, index: int) -> Written:
    """A pipe's profile as a case file writes it, even if the file gives none."""
    case, unit = scales.case, scales.length.unit
    profile = case.draft.get(("pipe", index, "profile"))
    like: Written = {"chainage": unit, "elevation": unit}
    return profile or written_profile(profile_of(case, index), like)


def with_profile(case: Case, index: int, written: Written) -> Draft:
    """Replace a pipe's profile. A device beyond the new ends keeps its share of the length."""
    pipe = case.written_pipes[index]
    try:
        profile = ProfileOf().read(written, Site())
    except CaseError as error:
        raise CaseError(Message("editing.bad_profile", pipe=pipe.name, cause=error)) from None
    draft = case.draft.set(("pipe", index, "profile"), written)
    if profile.span != (span := pipe.chainages[1] - pipe.chainages[0]):
        draft = draft.set(("pipe", index, "length"), None)
    (first, start_level), (last, end_level) = profile.points[0], profile.points[-1]
    for node, elevation in {pipe.start: start_level, pipe.end: end_level}.items():
        draft = _with_end_elevation(case, draft, index, node, elevation)
    for number, device in enumerate(case.devices):
        chainage = device.chainage
        if device.on == pipe.name and chainage is not None and not first < chainage < last:
            share = (chainage - pipe.chainages[0]) / span
            draft = with_chainage(draft, number, first + share * profile.span)
    return with_bends_following(case, draft)


def without_profile(case: Case, index: int) -> Draft:
    """Make a pipe straight between the same two ends."""
    pipe, place = case.written_pipes[index], ("pipe", index)
    draft = case.draft.set((*place, "profile"), None)
    if not draft.get((*place, "length")):
        draft = draft.set((*place, "length"), DISTANCE.write(pipe.length, None, Site(), 9))
    for node in (pipe.start, pipe.end):
        draft = at_elevation(draft, case, node, case.elevations[node])
    for number, device in enumerate(case.devices):
        if device.on == pipe.name and device.chainage is not None:
            draft = with_chainage(draft, number, pipe.place_of(device.chainage) * pipe.length)
    for number, bend in enumerate(case.bends):
        if bend.on == pipe.name:
            draft = with_bend_at(draft, number, pipe.place_of(bend.chainage) * pipe.length)
    return draft


def _with_end_elevation(case: Case, draft: Draft, index: int, node: str, elevation: float) -> Draft:
    """Make a node, and the profiles of the other pipes there, agree with a new elevation."""
    if place := draft.find("node", node):
        draft = draft.set(place, None)
    for other, pipe in enumerate(case.written_pipes):
        rows = draft.get(("pipe", other, "profile", "points"))
        if other != index and rows and node in (pipe.start, pipe.end):
            end = 0 if node == pipe.start else len(rows) - 1
            unit = ProfileOf.units_of(draft.get(("pipe", other, "profile")))[1]
            level = units.rounded(DISTANCE.number(elevation, unit, Site()), 9)
            draft = draft.set(("pipe", other, "profile", "points", end, 1), level)
    return draft


def with_device_on(
    scales: Scales, draft: Draft, pipe: str, chainage: float, kind: str, design: DesignPoint
) -> tuple[Draft, str]:
    """The draft with a new device at a chainage, and that device's name."""
    taken = [table["name"] for table in draft.get(("device",), [])]
    name = fresh_name(kind.replace("_", " "), taken)
    where = f"{units.rounded(scales.length.shown(chainage), 9)} {scales.length.unit}"
    in_line = scales.case.medium.kinds[kind].needs_two_nodes({})
    values = starting_keys(kind, design._replace(in_line=in_line), scales)
    table = {"name": name, "kind": kind, "on": pipe, "chainage": where, **values}
    return draft.append("device", table), name


def high_points(case: Case, index: int) -> list[float]:
    """The chainages of the summits that stand out by two bores or more, and have no air valve."""
    pipe, (chainages, levels) = case.written_pipes[index], profile_of(case, index).array.T
    if not (np.diff(levels) < 0).any():
        return []
    from scipy.signal import find_peaks  # slow to load

    bore = pipe.diameter if isinstance(pipe, Pipe) else 0.0
    summits, heights = find_peaks(levels, prominence=2 * bore)
    chosen = summits[np.argsort(-heights["prominences"])[:_MOST_AIR_VALVES]]
    vented = [d.chainage or 0.0 for d in case.devices if d.admits_air and d.on == pipe.name]
    near = 0.01 * np.ptp(chainages)
    in_order = np.sort(chainages[chosen]).tolist()
    return [summit for summit in in_order if all(abs(summit - valve) > near for valve in vented)]
