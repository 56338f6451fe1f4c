"""What several commands do with a case file."""

from pathlib import Path

from ...solver import Case, CaseError, Result, load
from ...solver.case.file import blaming
from ...solver.result import run_engines
from ..terminal import progress_line


def load_liquid(path: Path) -> Case:
    case = load(path)
    if not case.medium.is_liquid:
        raise CaseError(
            f"{path}: this command is not for a {case.medium.name}. Use run or stability."
        )
    return case


def solve_file(path: Path, engine: str | None = None) -> Result:
    case = load(path)
    with blaming(path), progress_line() as progress:
        return run_engines(case, engine, progress)
