# SHIM: the whole file. Use solver.solving.
from ..solving import Plan, solve


def at_rest(case, near=None):
    return solve(case, Plan(engines=(), look_ahead="never", near=near, keeps_friction=True))
