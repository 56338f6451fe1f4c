"""`bergeron [CASE]`"""

from argparse import Namespace

from .... import resources
from ..display import DisplayProbe


def run(arguments: Namespace) -> None:
    path = arguments.case or resources.examples()[resources.FIRST_EXAMPLE]
    with DisplayProbe() as probe:
        from .cases import load_case, solve_file

        case, obstacle = load_case(path), probe.obstacle()
    if obstacle:
        from .run import print_result

        print(f"{obstacle}, so here are the results instead of the window.\n")
        print_result(solve_file(path))
        return
    from ...window.launch import launch

    launch(case, arguments.case)
