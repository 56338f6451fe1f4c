"""Asking what was said by ids and values, and not by English phrases."""

from contextlib import contextmanager

import pytest

from bergeron.solver import CaseError


def ids(said):
    """The ids of a message, a finding or an error, and of the messages within it."""
    return {message.id for message in getattr(said, "message", said).walk()}


def part(said, wanted):
    """The message with that id, which must be there."""
    found = [m for m in getattr(said, "message", said).walk() if m.id == wanted]
    assert found, f"{wanted} is not among {sorted(ids(said))}"
    return found[0]


@contextmanager
def refused(wanted):
    """Expect a `CaseError` that holds that message, and that can be put into words."""
    with pytest.raises(CaseError) as caught:
        yield caught
    part(caught.value, wanted)
    assert str(caught.value)
