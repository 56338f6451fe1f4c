import sys
from argparse import Namespace

from .... import resources
from ....solver.base import CaseError, Message, suggest


def run(arguments: Namespace) -> None:
    examples = resources.examples()
    if arguments.name is None:
        _list_examples()
    elif arguments.name in examples:
        sys.stdout.write(examples[arguments.name].read_text(encoding="utf-8"))
    else:
        remedy = suggest(arguments.name, examples)
        raise CaseError(Message("command.no_such_example", name=arguments.name, remedy=remedy))


def _list_examples() -> None:
    """Print a line for each example. It starts with the name, for a script to cut off."""
    titles = {path: resources.title_of(path) for path in resources.examples().values()}
    names_width = max(len(path.stem) for path in titles)
    titles_width = max(map(len, titles.values()))
    for heading, paths in resources.example_groups().items():
        for path in paths:
            print(f"{path.stem:{names_width}}  {titles[path]:{titles_width}}  {heading}")
