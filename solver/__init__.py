"""Water hammer by the graphical construction, checked by the method of characteristics.

The names below are the whole public interface. Everything else is internal and may change.
"""

from . import solving
from .base.errors import CaseError
from .case.file import edit, load, loads, save
from .case.model import Case
from .verdict.result import Result

__all__ = ["Case", "CaseError", "Result", "edit", "load", "loads", "save", "solve"]


def solve(case: Case, engine: solving.Engine | None = None) -> Result:
    """Solve a case with both engines, or with one. Raises `CaseError` if it has no solution."""
    if engine not in (None, "construction", "moc"):
        raise ValueError(f'engine must be "construction", "moc" or None, not {engine!r}')
    return solving.solve(case, solving.Plan.full(engine))
