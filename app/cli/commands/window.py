"""`bergeron [CASE]`"""

from argparse import Namespace

from .... import resources
from ..display import DisplayProbe


def run(arguments: Namespace) -> None:
    path = arguments.case or resources.examples()[resources.FIRST_EXAMPLE]
    with DisplayProbe() as probe:
        from .cases import load_case, working_on

        case, obstacle = load_case(path), probe.obstacle()
    if obstacle:
        from ... import api
        from .run import print_result

        print(f"{obstacle}, so here are the results instead of the window.\n")
        with working_on(path) as progress:
            result = api.solve(case, progress=progress)
        print_result(result)
        return
    from ...window.launch import launch

    launch(case, arguments.case)
