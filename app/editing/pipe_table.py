"""The pipes of a case as a table, and pasting into it from a spreadsheet."""

import re
from itertools import pairwise
from typing import NamedTuple

from ...graphics.text.prose import sentence
from ...solver import Case, CaseError
from ...solver.base import Key, Message, units
from ...solver.case.draft import Draft
from ...solver.case.validation import validate
from ...solver.network.model import Network
from ...solver.readers import split_cells, split_header
from ...solver.schema.fields import Kind, Quantity, kind_of
from ...solver.schema.pipe import Pipe
from ...solver.schema.tables import Node
from ...solver.schema.written_values import unit_of
from .pipes import extended, fresh_node, with_elevation, with_pipe_key
from .text_entry import field_unit, typed_quantity


class PipeColumn(NamedTuple):
    key: str
    title: str

    @property
    def kind(self) -> Kind:
        return kind_of(Node if self.key == "elevation" else Pipe, self.key)

    def unit(self, case: Case) -> str:
        """The column's unit, which is that of the first pipe that has a value."""
        if not isinstance(kind := self.kind, Quantity):
            return ""
        rows = range(len(case.written_pipes))
        written = (value_of(case.draft, case, row, self.key) for row in rows)
        return field_unit(next((value for value in written if value is not None), None), kind)


_Heading = tuple[PipeColumn | None, str]
"""The column that a pasted heading names, if any, and its unit."""
_HEADINGS = {
    "name": r"name|nom|section|troncon|pipe|abschnitt|rohr|id|no?",
    "from": r"from|de|von|start",
    "to": r"to|vers|nach|end",
    "length": r"l|length|longueur|lange|laenge",
    "diameter": r"d|di|dn|(inner |internal )?diameter|bore|diametre( interieur)?|"
    r"(innen)?durchmesser",
    "wall": r"e|t|s|wall( thickness)?|thickness|epaisseur|wand(dicke|starke|staerke)?",
    "material": r"material|materiau|matiere|werkstoff",
    "wave_speed": r"a|c|wave ?speed|celerity|celerite|(druck)?wellengeschwindigkeit",
    "friction_factor": r"f|λ|lambda|friction( factor)?|darcy|frottement|(rohr)?reibung\w*",
    "roughness": r"ks?|ε|roughness|rugosite|rauh?igkeit|rauheit",
    "local_loss": r"local loss(es)?|minor loss(es)?|zeta|ζ|pertes? singulieres?",
    "rating": r"pn|(pressure )?rating|pression (nominale|admissible)|nenndruck",
    "elevation": r"z|(end )?elevation|altitude|cote|hohe|hoehe",
    "outer_diameter": r"od|da|(outer|outside|external) diameter|aussendurchmesser|"
    r"diametre exterieur",
    "sdr": r"sdr|dr",
    "hazen_williams": r"hazen( williams)?( c)?|hw( c)?|c (factor|value)",
}
"""The key of each column, and a pattern for its headings in English, French or German."""
_TITLES = {"diameter": "Bore", "friction_factor": "Friction", "elevation": "End elevation"}
_TITLES |= {"outer_diameter": "Outside", "sdr": "SDR", "hazen_williams": "Hazen-Williams"}
COLUMNS = [PipeColumn(key, _TITLES.get(key, sentence(key.replace("_", " ")))) for key in _HEADINGS]

_FRENCH = {"acier": "steel", "fonte": "iron", "cuivre": "copper", "béton": "concrete", "pehd": "pe"}
_GERMAN = {"stahl": "steel", "guss": "iron", "kupfer": "copper", "beton": "concrete"}


def value_of(draft: Draft, case: Case, row: int, key: str) -> object:
    if key != "elevation":
        return draft.get(("pipe", row, key))
    place = draft.find("node", case.written_pipes[row].end)
    return draft.get((*place, key)) if place else None


def with_cell(draft: Draft, row: int, column: PipeColumn, text: str, unit: str) -> Draft:
    """Set one cell of the table from typed text. A bare number is in `unit`."""
    text = text.strip()
    value = typed_quantity(text, unit) if isinstance(column.kind, Quantity) else text or None
    if column.key == "material":
        value = (_FRENCH | _GERMAN).get(text.lower(), value)
    if column.key == "elevation":
        return with_elevation(draft, draft.get(("pipe", row, "to")), value)
    return with_pipe_key(draft, row, column.key, value)


def pasted(case: Case, text: str, row: int, column: int) -> Draft:
    """Paste cells from a row and a column on. Rows under headings replace all the pipes."""
    stripped = ([cell.strip() for cell in cells] for cells in split_cells(text))
    rows = [cells for cells in stripped if any(cells)]
    if not rows:
        raise CaseError(Message("editing.nothing_to_paste"))
    for index, cells in enumerate(rows[:10]):
        headings = [_heading(cell) for cell in cells]
        if sum(column is not None for column, _ in headings) >= 2:
            return _with_all_pipes(case, headings, rows[index + 1 :])
    draft = _with_rows(case, row + len(rows)).draft
    for index, cells in enumerate(rows, start=row):
        for target, cell in zip(COLUMNS[column:], cells, strict=False):
            draft = with_cell(draft, index, target, cell, target.unit(case)) if cell else draft
    return draft


def _heading(cell: str) -> _Heading:
    words, unit = split_header(cell)
    return next((c for c in COLUMNS if re.fullmatch(_HEADINGS[c.key], words)), None), unit or ""


def _with_rows(case: Case, count: int) -> Case:
    while len(case.written_pipes) < count:
        case = validate(extended(case, case.written_pipes[-1].end))
    return case


def _with_all_pipes(case: Case, headings: list[_Heading], rows: list[list[str]]) -> Draft:
    if rows and not any(re.match(r"[-+.\d]", cell) for cell in rows[0]):  # a row of units
        below = [cell.strip("()[] ") for cell in rows.pop(0)] + [""] * len(headings)
        headings = [(column, unit or below[at]) for at, (column, unit) in enumerate(headings)]
    rows = [cells for cells in rows if not re.match(r"(?i)(total|sum|somme|summe)\b", cells[0])]
    keys = [column.key for column, _ in headings if column]
    if not rows or len(set(keys)) < len(keys) or _missing_keys(set(keys)):
        raise CaseError(Message("editing.columns_missing"))
    names_nodes = {"from", "to"} <= set(keys)
    draft = case.draft.set(("pipe",), _pipes_in_series(case, len(rows), names_nodes))
    if not names_nodes:  # the inner nodes are new ones, whatever they are called
        ends = draft.get(("pipe", 0, "from")), draft.get(("pipe", -1, "to"))
        nodes = [table for table in draft.get(("node",), []) if table["name"] in ends]
        draft = draft.set(("node",), nodes)
    for index, cells in enumerate(rows):
        pairs = zip(headings, cells, strict=False)
        filled = [(column, unit, cell) for (column, unit), cell in pairs if column and cell]
        given = {column.key for column, _, _ in filled}
        if missing := _missing_keys(given):
            key = Key(min(missing))
            raise CaseError(Message("editing.cell_missing", number=index + 1, key=key))
        filled.sort(key=lambda each: each[0].key == "wave_speed")  # a wall would take its place
        for column, unit, cell in filled:
            kind, unit = column.kind, "" if unit == "-" else unit
            needs_unit = isinstance(kind, Quantity) and kind.dimension is not units.RATIO
            if needs_unit and not (unit or unit_of(cell)):
                name, title, unit = column.title.lower(), column.title, column.unit(case)
                message = Message("editing.column_without_unit", name=name, title=title, unit=unit)
                raise CaseError(message)
            is_derivable = column.key in Pipe.derivable and column.key != "wall"
            if not (is_derivable and given & Pipe.alternative_keys(column.key, given)):
                draft = with_cell(draft, index, column, cell, unit)
    used = {table[end] for table in draft.get(("pipe",)) for end in ("from", "to")}
    used |= {node for device in case.devices for node in (device.start, device.end)}
    nodes = [table for table in draft.get(("node",), []) if table["name"] in used]
    return draft.set(("node",), nodes or None)


def _missing_keys(keys: set[str]) -> set[str]:
    return ({"length"} if "outer_diameter" in keys else {"length", "diameter"}) - keys


def _pipes_in_series(case: Case, count: int, names_nodes: bool) -> list[object]:
    """New pipes between the line's two ends, which start as copies of the first pipe."""
    network = Network.of(case)
    inlet, *inner, outlet = (network.nodes[node] for node in network.from_inlet)
    has_branches = not network.graph.is_series
    has_inner_devices = any({d.at, d.start, d.end} & set(inner) for d in case.devices)
    if not names_nodes and (has_branches or has_inner_devices):
        raise CaseError(Message("editing.nodes_unnamed"))
    nodes = [inlet]
    for _ in range(count - 1):
        nodes.append(fresh_node([*nodes, outlet]))
    not_copied = "local_loss", "rating", "profile"
    first = {k: v for k, v in case.draft.get(("pipe", 0)).items() if k not in not_copied}
    ends = enumerate(pairwise([*nodes, outlet]), start=1)
    return [first | {"name": f"section {n}", "from": start, "to": end} for n, (start, end) in ends]
