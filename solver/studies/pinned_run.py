"""Solving a case's pinned run. It is only ever drawn: no verdict reads it."""

from collections.abc import Iterable

from ..base import CaseError, Message, Progress, silent
from ..case.model import Case
from ..case.renaming import fresh_name
from ..case.scenarios import scenario_names
from ..solving import Plan, solve
from ..verdict.result import Result
from .design_check import DesignCheck, results_in


def solve_pinned(
    pinned: Case, known: Iterable[Result | DesignCheck] = (), progress: Progress = silent
) -> Result:
    """A `known` result of the same physics is not solved again."""
    same = next((own for own in results_in(known) if own.case.physics == pinned.physics), None)
    try:
        return solve(pinned, Plan.full(earlier=same), progress)
    except CaseError as error:
        raise CaseError(Message("pinned.not_solved", cause=error.message)) from None


def pinned_name(case: Case) -> str:
    """The name of the pinned run in a legend, which no scenario has."""
    scenario = case.draft.get(("pinned", "scenario"))
    return fresh_name(f"pinned {scenario}" if scenario else "pinned", scenario_names(case))


def name_beside_pinned(case: Case, scenario: str) -> str:
    """The name of the run that the pinned one is compared with."""
    return scenario if case.scenarios else "now"
