"""What keeps the whole suite quick."""

import subprocess
import sys

import pytest

from bergeron.app.cli.entry import tune_process

PREAMBLE = """
from bergeron.resources import examples
from bergeron.solver import load
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import Plan, solve, steady_state
case = load(examples()["valve-closure"])
"""
FIRST_USES = (
    "solve(case, Plan.construction())",
    "solve(case, Plan.moc())",
    "point_stability(steady_state(case))",
)


def pytest_configure():
    tune_process()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the kernels side by side, or else every worker would compile them all in turn."""
    processes = [subprocess.Popen([sys.executable, "-c", PREAMBLE + use]) for use in FIRST_USES]
    for process in processes:
        process.wait()
