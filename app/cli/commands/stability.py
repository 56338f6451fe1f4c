"""`bergeron stability`"""

from argparse import Namespace

from ....graphics.text.stability import stability_text
from ....graphics.view.scales import Axes, Scales
from ....solver.case.file import blaming
from ....solver.results.result import at_rest
from ....solver.stability.analysis import analyse, deepen
from ..terminal import print_blocks, print_json, progress_line
from .cases import load_case


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    with blaming(arguments.case), progress_line() as progress:
        stability = deepen(analyse(at_rest(case), progress), progress)
    if arguments.json:
        print_json(stability.to_dict())
    else:
        print_blocks(stability_text(stability, Scales(case, Axes())))
