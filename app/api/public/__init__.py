"""Water hammer from Python: `load` a case, `edit` it, ask a question, and draw the answer.

This folder is installed as `bergeron.api`. The page "Python" of the manual has worked examples.
"""

from bergeron.app.api import (
    Case,
    CaseError,
    Result,
    check,
    edit,
    example,
    figure,
    fit,
    forces,
    formulas,
    load,
    loads,
    protect,
    report,
    resonance,
    save,
    size,
    solve,
    stability,
    stroke,
    worst,
)

__all__ = [
    "Case",
    "CaseError",
    "Result",
    "check",
    "edit",
    "example",
    "figure",
    "fit",
    "forces",
    "formulas",
    "load",
    "loads",
    "protect",
    "report",
    "resonance",
    "save",
    "size",
    "solve",
    "stability",
    "stroke",
    "worst",
]
