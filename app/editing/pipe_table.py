"""The pipes of a case as a table, and pasting into it from a spreadsheet."""

import re
from itertools import pairwise
from typing import NamedTuple

from ...graphics.text.prose import sentence
from ...graphics.view.scales import unit_on_show
from ...solver import Case, CaseError
from ...solver.base import Key, Message, units
from ...solver.case.draft import Draft
from ...solver.case.validation import validate
from ...solver.network.model import Network
from ...solver.readers import split_cells, split_header
from ...solver.schema.fields import Kind, Quantity, kind_of
from ...solver.schema.pipe import Pipe
from ...solver.schema.standard_pipes import (
    KEYS_OF_MATERIAL,
    KEYS_OF_SIZE,
    RATINGS,
    are_one_material,
    material_named,
)
from ...solver.schema.tables import Node
from ...solver.schema.written_values import unit_of
from .pipes import extended, fresh_node, with_elevation, with_key_in_place_of_others, with_pipe_key
from .text_entry import field_unit, typed_quantity


class PipeColumn(NamedTuple):
    key: str
    title: str

    @property
    def kind(self) -> Kind:
        return kind_of(Node if self.key == "elevation" else Pipe, self.key)

    def unit(self, case: Case, system: str | None = None) -> str:
        """The unit of the first pipe that has a value, or its counterpart in a chosen system."""
        if not isinstance(kind := self.kind, Quantity):
            return ""
        rows = range(len(case.written_pipes))
        written = (value_of(case.draft, case, row, self.key) for row in rows)
        unit = field_unit(next((value for value in written if value is not None), None), kind)
        return unit_on_show(unit, kind, case.site(), system)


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


class Cell(NamedTuple):
    column: PipeColumn
    text: str
    unit: str
    """The unit of a bare number."""

    @property
    def value(self) -> object:
        """The text as a value of the case file."""
        text = self.text.strip()
        if isinstance(self.column.kind, Quantity):
            return typed_quantity(text, self.unit)
        names = _FRENCH | _GERMAN if self.column.key == "material" else {}
        return names.get(text.lower(), text or None)


def value_of(draft: Draft, case: Case, row: int, key: str) -> object:
    if key != "elevation":
        return draft.get(("pipe", row, key))
    place = draft.find("node", case.written_pipes[row].end)
    return draft.get((*place, key)) if place else None


def with_cell(case: Case, draft: Draft, row: int, cell: Cell) -> Draft:
    """Set one cell of the table, as the pipe's form would."""
    if cell.column.key == "elevation":
        return with_elevation(draft, draft.get(("pipe", row, "to")), cell.value)
    return with_pipe_key(case, draft, row, cell.column.key, cell.value)


def _with_cells(case: Case, draft: Draft, row: int, cells: list[Cell]) -> Draft:
    """Paste the cells of one row. A size that comes with a material is kept, and needs its wall."""
    values = {cell.column.key: cell.value for cell in cells}
    if "material" in values and values.keys() & {*KEYS_OF_SIZE, "wave_speed"}:
        return _with_own_sizes(case, draft, row, cells)
    for cell in sorted(cells, key=lambda cell: cell.column.key != "material"):
        draft = with_cell(case, draft, row, cell)
    return draft


def _with_own_sizes(case: Case, draft: Draft, row: int, cells: list[Cell]) -> Draft:
    values, table = {cell.column.key: cell.value for cell in cells}, draft.get(("pipe", row))
    old, new = (material_named(each.get("material")) for each in (table, values))
    stale = set(RATINGS)
    if old and new and not are_one_material(old, new):
        if not values.keys() & {"wall", "sdr", "wave_speed"}:
            raise CaseError(Message("editing.cell_missing", number=row + 1, key=Key("wall")))
        stale = set(KEYS_OF_MATERIAL) - {"diameter", "outer_diameter"}
    draft = draft.set(("pipe", row), {k: v for k, v in table.items() if k not in stale})
    for key, value in values.items():
        if key == "elevation":
            draft = with_elevation(draft, draft.get(("pipe", row, "to")), value)
        else:
            draft = with_key_in_place_of_others(draft, row, key, value)
    return draft


def pasted(case: Case, text: str, row: int, column: int, system: str | None = None) -> Draft:
    """Paste cells from a row and a column on. Rows under headings replace all the pipes."""
    stripped = ([cell.strip() for cell in cells] for cells in split_cells(text))
    rows = [cells for cells in stripped if any(cells)]
    if not rows:
        raise CaseError(Message("editing.nothing_to_paste"))
    for index, cells in enumerate(rows[:10]):
        headings = [_heading(cell) for cell in cells]
        if sum(column is not None for column, _ in headings) >= 2:
            return _with_all_pipes(case, headings, rows[index + 1 :])
    longer = _with_rows(case, row + len(rows))
    draft = longer.draft
    for index, cells in enumerate(rows, start=row):
        pairs = zip(COLUMNS[column:], cells, strict=False)
        filled = [Cell(target, text, target.unit(case, system)) for target, text in pairs if text]
        draft = _with_cells(longer, draft, index, filled)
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
        kept = []
        for column, unit, cell in filled:
            kind, unit = column.kind, "" if unit == "-" else unit
            needs_unit = isinstance(kind, Quantity) and kind.dimension is not units.RATIO
            if needs_unit and not (unit or unit_of(cell)):
                name, title, unit = column.title.lower(), column.title, column.unit(case)
                message = Message("editing.column_without_unit", name=name, title=title, unit=unit)
                raise CaseError(message)
            is_derivable = column.key in Pipe.derivable and column.key != "wall"
            if not (is_derivable and given & Pipe.alternative_keys(column.key, given)):
                kept.append(Cell(column, cell, unit))
        draft = _with_own_sizes(case, draft, index, kept)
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
    not_copied = "local_loss", "profile"
    first = {k: v for k, v in case.draft.get(("pipe", 0)).items() if k not in not_copied}
    ends = enumerate(pairwise([*nodes, outlet]), start=1)
    return [first | {"name": f"section {n}", "from": start, "to": end} for n, (start, end) in ends]
