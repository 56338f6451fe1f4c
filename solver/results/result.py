# SHIM: the whole file. Use solver.solving and solver.verdict.result.
from .. import solve  # noqa: F401
from ..base.progress import silent
from ..solving import Plan
from ..solving import solve as _solve
from ..verdict.result import Result  # noqa: F401


def at_rest(case, near=None, exactly=False):
    return _solve(case, Plan(engines=(), look_ahead="never", near=near, keeps_friction=not exactly))


def run_engines(case, engine=None, progress=silent):
    return with_moc(at_rest(case), progress, engines=Plan.full(engine).engines)


def with_construction(result, progress=silent, stations=None, effort=1.0):
    plan = Plan(
        engines=("construction",),
        look_ahead="never",
        stations=stations,
        effort=effort,
        earlier=result,
    )
    return _solve(result.case, plan, progress)


def with_both(result, progress=silent, stations=None):
    return _solve(result.case, Plan.full(earlier=result, stations=stations), progress)


def with_moc(result, progress=silent, ranged=True, effort=1.0, foresee=True, engines=("moc",)):
    ahead = "never" if not foresee else "always" if ranged else "to_choose_duration"
    plan = Plan(
        engines=engines, effort=effort, look_ahead=ahead, other_grids=ranged, earlier=result
    )
    return _solve(result.case, plan, progress)


def to_the_end(result, progress=silent, effort=1.0):
    return _solve(result.case, Plan.trial(result, effort, look_ahead=True), progress)


def with_range(result, progress=silent):
    return _solve(result.case, Plan.trial(result, other_grids=True), progress)
