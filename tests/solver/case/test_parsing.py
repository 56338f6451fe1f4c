import tomllib

import pytest

from bergeron.solver.base.progress import Cancelled
from bergeron.solver.case.parsing import parse

TEXT = "points = [" + "".join(f"[{time}.5, 1_000.25e-1], " for time in range(4000)) + "]"


def test_progress_through_a_long_text_is_the_share_that_has_been_read():
    heard = []
    assert parse(TEXT, "Reading", lambda *report: heard.append(report)) == tomllib.loads(TEXT)
    assert heard == [("Reading", share) for share in (0.25, 0.5, 0.75, 1)]


def test_cancelling_is_not_taken_for_broken_text():
    def give_up(*_):
        raise Cancelled

    with pytest.raises(Cancelled):
        parse(TEXT, "Reading", give_up)
