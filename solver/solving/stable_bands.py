"""Giving a new regulating valve a proportional band with which it does not hunt."""

from collections.abc import Collection
from contextlib import suppress

from ..base import CaseError
from ..case.draft import Draft
from ..case.validation import validate
from ..modes.hunting import damping_values
from ..schema.fields import Head
from ..steady import nearest_state, operating_points
from .last_state import as_it_ends


def with_stable_bands(draft: Draft, names: Collection[str]) -> Draft:
    """Give each named device that has a band one that is stable in the first and last states.

    Failing that, it is stable in the first. A draft that cannot be solved is left alone.
    """
    with suppress(CaseError):
        case = validate(draft)
        remedies = {n: d.hunting_remedy for n, d in enumerate(case.devices) if d.name in names}
        if not (group := [n for n, remedy in remedies.items() if remedy and remedy.key == "band"]):
            return draft
        states = [nearest_state(operating_points(case), case.run.initial_flow)]
        if any(device.is_operated for device in case.devices):
            with suppress(CaseError):
                states.append(nearest_state(operating_points(as_it_ends(case)), None))
        bands = damping_values(states, group) or damping_values(states[:1], group)
        for index, band in bands.items():
            like, site = draft.get(("device", index, "set_pressure")), case.site()
            draft = draft.set(("device", index, "band"), Head().write(band, like, site, 2))
    return draft
