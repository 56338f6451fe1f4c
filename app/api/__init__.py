"""The one way to ask each question of a case. The commands, the panels and scripts all call it.

It loads no Qt. `public/` holds the names that are promised as `bergeron.api`.
"""

from ...solver import Case, CaseError, Result, edit, load, loads, save
from ...solver.base import ShownInNotebooks
from .outputs import figure, report
from .questions import (
    check,
    example,
    fit,
    forces,
    formulas,
    protect,
    resonance,
    size,
    solve,
    stability,
    stroke,
    worst,
    worst_start,
)


def _as_html(answer: object) -> str:
    from .notebook import html_of  # it loads every study, which no command should wait for

    return html_of(answer)


ShownInNotebooks.as_html = _as_html
