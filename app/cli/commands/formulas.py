"""`bergeron formulas`"""

from argparse import Namespace

from ....graphics.text.formulas import formulas_text
from ....graphics.view.scales import Axes, Scales
from ....solver.case.file import blaming
from ....solver.classical.comparison import compare
from ..terminal import print_blocks, print_json, progress_line
from .cases import load_liquid


def run(arguments: Namespace) -> None:
    case = load_liquid(arguments.case)
    with blaming(arguments.case), progress_line() as progress:
        comparison = compare(case, progress)
    if arguments.json:
        print_json(comparison.to_dict())
    else:
        print_blocks(formulas_text(comparison, Scales(case, Axes())))
