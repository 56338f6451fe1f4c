"""What several commands do with a case file."""

from pathlib import Path

from ....solver import Case, CaseError, Result
from ....solver.case.file import blaming, read_case
from ....solver.case.scenarios import in_scenario
from ....solver.results.result import run_engines
from ....solver.schema.scenario import BASE
from ..terminal import progress_line


def load_case(path: Path) -> Case:
    with progress_line() as progress:
        return read_case(path, progress)


def load_liquid(path: Path) -> Case:
    case = load_case(path)
    if not case.medium.is_liquid:
        raise CaseError(
            f"{path}: this command is not for a {case.medium.name}. Use run or stability."
        )
    return case


def solve_file(path: Path, engine: str | None = None, scenario: str = BASE) -> Result:
    case = load_case(path)
    with blaming(path), progress_line() as progress:
        result = run_engines(in_scenario(case, scenario), engine, progress)
        result.examine(progress)
    return result
