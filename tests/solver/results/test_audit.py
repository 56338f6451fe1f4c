"""A sample of the audit in tests/support/audit.py: one design of each family."""

import pytest
from audit import audit
from random_designs import FAMILIES, family_of


@pytest.mark.parametrize("seed", range(len(FAMILIES)), ids=lambda seed: family_of(seed).__name__)
def test_a_pass_holds_for_longer_on_a_finer_grid_and_from_its_last_state(seed):
    found = audit(seed)
    assert (found.verdict, found.faults) == ("pass", [])
