"""A remark on an edit, and the phrases that remarks share."""

from collections.abc import Sequence
from typing import NamedTuple

from ...graphics.view.scales import written_on_show
from ...solver.base import Wording
from ...solver.case.draft import Draft

MOST_NAMED = 4


class EditRemark(NamedTuple):
    """A remark on an edit. It may offer another edit, to be made with one click."""

    text: str
    offer: str = ""
    draft: Draft | None = None


def written_values(table: dict[str, object], keys: Sequence[str], wording: Wording) -> str:
    """Some keys of a table with their values, as "wall 7 mm, SDR 17 and creep"."""
    phrases = [
        ("SDR" if key == "sdr" else key.replace("_", " "))
        + (
            ""
            if isinstance(table[key], dict | list)
            else f" {written_on_show(table[key], wording)}"
        )
        for key in keys
    ]
    return " and ".join(filter(None, (", ".join(phrases[:-1]), *phrases[-1:])))


def listed(phrases: Sequence[str], joint: str = "; ") -> str:
    more = [f"{len(phrases) - MOST_NAMED} more"] * (len(phrases) > MOST_NAMED)
    return joint.join([*phrases[:MOST_NAMED], *more])
