"""A sample of the audit in tests/support/audit.py: one design of each family."""

import pytest
from audit import audit
from random_designs import FAMILIES, family_of

SEEDS = [31 if seed == 3 else seed for seed in range(len(FAMILIES))]  # a summit that fills sooner


@pytest.mark.parametrize("seed", SEEDS, ids=lambda seed: family_of(seed).__name__)
def test_a_pass_holds_for_longer_on_a_finer_grid_and_from_its_last_state(seed):
    found = audit(seed)
    assert (found.verdict, found.faults) == ("pass", [])
