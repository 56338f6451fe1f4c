"""`bergeron size`"""

from argparse import Namespace

from ....graphics.text.sizing import sizing_text
from ....graphics.view.scales import Axes, Scales
from ....solver import CaseError
from ....solver.case.file import blaming
from ....solver.case.parameters import Parameter
from ....solver.studies.bounds import Bounds, Limit
from ....solver.studies.design import design_parameter
from ....solver.studies.sizing import find_size
from ....solver.studies.span import Span
from ..terminal import print_blocks, print_json, progress_line
from .cases import load_liquid


def run(arguments: Namespace) -> None:
    case = load_liquid(arguments.case)
    with blaming(arguments.case), progress_line() as progress:
        parameter = design_parameter(case, arguments.vary)
        limits = {"--max-head": arguments.max_head, "--min-head": arguments.min_head}
        if all(text is None for text in limits.values()):
            raise CaseError("there is no limit to size for. Give --max-head, --min-head or both.")
        bounds = Bounds(
            *(None if text is None else Limit.read(text, case, o) for o, text in limits.items())
        )
        ends = _end(parameter, "--from", arguments.low), _end(parameter, "--to", arguments.high)
        sizing = find_size(Span.of(parameter, *ends), bounds, progress)
    if arguments.json:
        print_json(sizing.to_dict())
    else:
        print_blocks(sizing_text(sizing, Scales(case, Axes())))


def _end(parameter: Parameter, option: str, text: str | None) -> float | None:
    try:
        return None if text is None else parameter.quantity.read(text, parameter.site)
    except ValueError as error:
        raise CaseError(f"{option}: {error}") from None
