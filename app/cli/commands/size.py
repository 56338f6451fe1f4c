"""`bergeron size`"""

from argparse import Namespace

from ....graphics.text.sizing import sizing_text
from ....graphics.view.scales import Axes, Scales
from ....solver import Case, CaseError
from ....solver.case.file import blaming
from ....solver.case.parameters import Parameter
from ....solver.case.scenarios import alone, in_scenario
from ....solver.case.validation import validate
from ....solver.studies.bounds import Bounds, Limit, has_limits, with_limits
from ....solver.studies.design import design_parameter
from ....solver.studies.sizing import find_size
from ....solver.studies.span import Span
from ..terminal import print_blocks, print_json, progress_line
from .cases import load_liquid


def run(arguments: Namespace) -> None:
    case = load_liquid(arguments.case)
    with blaming(arguments.case), progress_line() as progress:
        if arguments.scenario:
            case = validate(alone(in_scenario(case, arguments.scenario).draft))
        case, bounds = _limited(case, arguments)
        parameter = design_parameter(case, arguments.vary)
        ends = _end(parameter, "--from", arguments.low), _end(parameter, "--to", arguments.high)
        sizing = find_size(Span.of(parameter, *ends), bounds, progress)
    if arguments.json:
        print_json(sizing.to_dict())
    else:
        print_blocks(sizing_text(sizing, Scales(case, Axes())))


def _limited(case: Case, arguments: Namespace) -> tuple[Case, Bounds]:
    def read(option: str) -> Limit | None:
        text = vars(arguments)[option[2:].replace("-", "_")]
        return None if text is None else Limit.read(text, case, option)

    heads = read("--max-head"), read("--min-head")
    pressures = read("--max-pressure"), read("--min-pressure")
    if any(heads) and not any(pressures):
        return case, Bounds(*heads)
    case = with_limits(case, arguments.max_pressure, arguments.min_pressure)
    if not has_limits(case):
        raise CaseError(
            "there is no limit to size for. Give --max-pressure, --min-pressure, --max-head or "
            "--min-head, or give the case its [limits]."
        )
    return case, Bounds.of(case, *heads)


def _end(parameter: Parameter, option: str, text: str | None) -> float | None:
    try:
        return None if text is None else parameter.quantity.read(text, parameter.site)
    except ValueError as error:
        raise CaseError(f"{option}: {error}") from None
