"""`bergeron export`"""

from argparse import Namespace

from ....graphics.paper.export import SIZES, export, kind_of_file
from ....solver import Case, CaseError
from ....solver.base.files import write_atomically
from ....solver.case.file import blaming
from ....solver.case.scenarios import names_of
from ....solver.case.validation import validate
from ....solver.schema.scenario import BASE
from ....solver.stability.analysis import analyse
from ....solver.studies.scenarios import solve_scenarios
from ..terminal import print_warnings, progress_line
from .cases import load_case
from .curve import with_trace_option


def run(arguments: Namespace) -> None:
    kind, case = kind_of_file(arguments.output), load_case(arguments.case)
    case = with_trace_option(_with_options(case, arguments), arguments)
    with blaming(arguments.case), progress_line() as progress:
        kept = [name for name in case.figure.scenarios if name in names_of(case)]
        names = list(dict.fromkeys(arguments.scenario or [BASE, *kept]))
        study = solve_scenarios(case, progress, names=names)
        if problem := next(filter(None, (outcome.problem for outcome in study.outcomes)), None):
            raise CaseError(problem)
        result = study.results[names[0]]
        stability = analyse(result, progress)
        content = export(study.results, stability, arguments.figure, kind, case.figure)
    write_atomically(arguments.output, content)
    print_warnings(result.warnings)


def _with_options(case: Case, arguments: Namespace) -> Case:
    width, height = SIZES.get(arguments.size, (None, None))
    sizes = {"width": arguments.width or width, "height": arguments.height or height}
    options = {key: f"{size} mm" for key, size in sizes.items() if size}
    options |= {"resolution": arguments.dpi, "colour": False if arguments.black_and_white else None}
    draft = case.draft
    for key, value in options.items():
        draft = draft if value is None else draft.set(("figure", key), value)
    return validate(draft)
