"""The docstring under a table's field, as its tooltip."""

import ast
import html
import inspect
from functools import cache
from itertools import pairwise

from ...solver.base.wording import Wording
from ...solver.media import Medium
from ...solver.schema.fields import Table


def tip_of(table: type[Table], attribute: str, wording: Wording | Medium) -> str:
    """Read only when asked for, since reading every table's would slow each start."""
    found = (_docstrings(each).get(attribute) for each in table.__mro__ if issubclass(each, Table))
    text = next(filter(None, found), "")
    if isinstance(wording, Medium):  # SHIM: pass case.wording
        return as_tip(wording.reword(Wording(terms=wording.words).fill(text)))
    return as_tip(wording.fill(text))


def as_tip(text: str) -> str:
    """Plain text that wraps."""
    return f"<p>{html.escape(text)}</p>"


@cache
def _docstrings(table: type[Table]) -> dict[str, str]:
    module = ast.parse(inspect.getsource(inspect.getmodule(table) or table))
    found = {}
    for node in module.body:
        if isinstance(node, ast.ClassDef) and node.name == table.__name__:
            for pair in pairwise(node.body):
                match pair:
                    case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        found[name] = " ".join(text.split())
    return found
