"""A search for modes that does not converge never reads as stable."""

import numpy as np
import pytest
from lines import example
from said import refused

from bergeron.solver import edit, solve
from bergeron.solver.modes import roots
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import steady_state

UNSTABLE = edit(edit(example("flexible-valve"), "run.disturbance", None), "run.duration", 5)


@pytest.fixture
def lost(monkeypatch):
    """The real search, on a characteristic function that is not a number."""
    search = roots.find_modes

    def on_nan(tree, matrix, responses, *rest):
        search(tree, matrix, np.full_like(responses, np.nan), *rest)

    monkeypatch.setattr(roots, "find_modes", on_nan)


def test_the_stability_of_such_a_point_is_refused(lost):
    with refused("hunting.modes_not_found"):
        point_stability(steady_state(UNSTABLE))


def test_the_verdict_on_such_a_case_is_unsure(lost):
    result = solve(UNSTABLE, "moc")
    assert result.verdict == "unsure"
    assert "unconverged" in [finding.code for finding in result.findings]
    assert result.criteria[-1].status == "not_checked"


def test_a_line_that_nothing_feeds_is_stable_whatever_the_search_finds(lost):
    assert solve(example("valve-closure"), "moc").criteria[-1].status == "met"
