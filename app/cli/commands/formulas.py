"""`bergeron formulas`"""

from argparse import Namespace

from ....graphics.text.formulas import formulas_text
from ....graphics.view.scales import Scales
from ... import api
from ..terminal import print_blocks, print_json
from .cases import load_case, working_on


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    with working_on(arguments.case) as progress:
        comparison = api.formulas(case, progress=progress)
    if arguments.json:
        print_json(comparison.to_dict())
    else:
        print_blocks(formulas_text(comparison, Scales.of_case(case)))
