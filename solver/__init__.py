"""Water hammer by the graphical construction, checked by the method of characteristics.

The names below are the whole public interface. Everything else is internal and may change.
"""

from .base.errors import CaseError
from .case.file import edit, load, loads, save
from .case.model import Case
from .results.result import Result, solve

__all__ = ["Case", "CaseError", "Result", "edit", "load", "loads", "save", "solve"]
