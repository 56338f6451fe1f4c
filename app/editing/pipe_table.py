"""The pipes of a case as a table, and pasting into it from a spreadsheet."""

import re
from typing import NamedTuple

from ...solver import Case, CaseError
from ...solver.base import Key, Message, units
from ...solver.case.draft import Draft
from ...solver.case.keys import with_node
from ...solver.case.validation import validate
from ...solver.network.model import Network
from ...solver.readers import split_cells, split_header
from ...solver.schema.fields import Kind, Quantity, kind_of
from ...solver.schema.pipe import Pipe
from ...solver.schema.tables import Node
from ...solver.schema.written_values import unit_of
from .pipes import extended, fresh_node, with_pipe_key
from .text_entry import field_unit, typed_quantity


class PipeColumn(NamedTuple):
    key: str
    title: str
    pattern: str
    """A regular expression for the column's headings in English, French or German."""

    @property
    def kind(self) -> Kind:
        return kind_of(Node if self.key == "elevation" else Pipe, self.key)

    def unit(self, case: Case) -> str:
        """The column's unit, which is that of the first pipe that has a value."""
        if not isinstance(kind := self.kind, Quantity):
            return ""
        written = (
            value_of(case.draft, case, row, self.key) for row in range(len(case.written_pipes))
        )
        return field_unit(next((value for value in written if value is not None), None), kind)


COLUMNS = (
    PipeColumn("name", "Name", r"name|nom|section|troncon|pipe|abschnitt|rohr|id|no?"),
    PipeColumn("from", "From", r"from|de|von|start"),
    PipeColumn("to", "To", r"to|vers|nach|end"),
    PipeColumn("length", "Length", r"l|length|longueur|lange|laenge"),
    PipeColumn(
        "diameter",
        "Bore",
        r"d|di|dn|(inner |internal )?diameter|bore|diametre( interieur)?|(innen)?durchmesser",
    ),
    PipeColumn(
        "wall", "Wall", r"e|t|s|wall( thickness)?|thickness|epaisseur|wand(dicke|starke|staerke)?"
    ),
    PipeColumn("material", "Material", r"material|materiau|matiere|werkstoff"),
    PipeColumn(
        "wave_speed",
        "Wave speed",
        r"a|c|wave ?speed|celerity|celerite|(druck)?wellengeschwindigkeit",
    ),
    PipeColumn(
        "friction_factor",
        "Friction",
        r"f|λ|lambda|friction( factor)?|darcy|frottement|(rohr)?reibung\w*",
    ),
    PipeColumn("roughness", "Roughness", r"ks?|ε|roughness|rugosite|rauh?igkeit|rauheit"),
    PipeColumn(
        "local_loss", "Local loss", r"local loss(es)?|minor loss(es)?|zeta|ζ|pertes? singulieres?"
    ),
    PipeColumn(
        "rating", "Rating", r"pn|(pressure )?rating|pression (nominale|admissible)|nenndruck"
    ),
    PipeColumn("elevation", "End elevation", r"z|(end )?elevation|altitude|cote|hohe|hoehe"),
    PipeColumn(
        "outer_diameter",
        "Outside",
        r"od|da|(outer|outside|external) diameter|aussendurchmesser|diametre exterieur",
    ),
    PipeColumn("sdr", "SDR", r"sdr|dr"),
    PipeColumn(
        "hazen_williams", "Hazen-Williams", r"hazen( williams)?( c)?|hw( c)?|c (factor|value)"
    ),
)
_MATERIALS = {
    "acier": "steel",
    "stahl": "steel",
    "fonte": "iron",
    "guss": "iron",
    "cuivre": "copper",
    "kupfer": "copper",
    "beton": "concrete",
    "béton": "concrete",
    "pehd": "pe",
}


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
        value = _MATERIALS.get(text.lower(), value)
    if column.key != "elevation":
        return with_pipe_key(draft, row, column.key, value)
    node = draft.get(("pipe", row, "to"))
    draft = with_node(draft, node)
    return draft.set((*(draft.find("node", node) or ()), "elevation"), value)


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


def _heading(cell: str) -> tuple[PipeColumn | None, str]:
    words, unit = split_header(cell)
    return next((c for c in COLUMNS if re.fullmatch(c.pattern, words)), None), unit or ""


def _with_rows(case: Case, count: int) -> Case:
    while len(case.written_pipes) < count:
        case = validate(extended(case, case.written_pipes[-1].end))
    return case


def _with_all_pipes(
    case: Case, headings: list[tuple[PipeColumn | None, str]], rows: list[list[str]]
) -> Draft:
    if rows and not any(re.match(r"[-+.\d]", cell) for cell in rows[0]):  # a row of units
        below = [cell.strip("()[] ") for cell in rows.pop(0)] + [""] * len(headings)
        headings = [
            (column, unit or under) for (column, unit), under in zip(headings, below, strict=False)
        ]
    rows = [cells for cells in rows if not re.match(r"(?i)(total|sum|somme|summe)\b", cells[0])]
    keys = [column.key for column, _ in headings if column]
    if not rows or len(set(keys)) < len(keys) or _missing_keys(set(keys)):
        raise CaseError(Message("editing.columns_missing"))
    names_nodes = {"from", "to"} <= set(keys)
    draft = case.draft.set(("pipe",), _pipes_in_series(case, len(rows), names_nodes))
    if not names_nodes:  # the inner nodes are new ones, whatever they are called
        ends = draft.get(("pipe", 0, "from")), draft.get(("pipe", -1, "to"))
        draft = draft.set(
            ("node",), [table for table in draft.get(("node",), []) if table["name"] in ends]
        )
    for index, cells in enumerate(rows):
        pairs = zip(headings, cells, strict=False)
        filled = [(column, unit, cell) for (column, unit), cell in pairs if column and cell]
        given = {column.key for column, _, _ in filled}
        if missing := _missing_keys(given):
            raise CaseError(
                Message("editing.cell_missing", number=index + 1, key=Key(min(missing)))
            )
        for column, unit, cell in filled:
            kind, unit = column.kind, "" if unit == "-" else unit
            needs_unit = isinstance(kind, Quantity) and kind.dimension is not units.RATIO
            if needs_unit and not (unit or unit_of(cell)):
                raise CaseError(
                    Message(
                        "editing.column_without_unit",
                        name=column.title.lower(),
                        title=column.title,
                        unit=column.unit(case),
                    )
                )
            is_derived = column.key in Pipe.derivable and given & Pipe.alternative_keys(
                column.key, given
            )
            is_derived = is_derived and column.key != "wall"
            draft = draft if is_derived else with_cell(draft, index, column, cell, unit)
    used = {table[end] for table in draft.get(("pipe",)) for end in ("from", "to")}
    used |= {node for device in case.devices for node in (device.start, device.end)}
    return draft.set(
        ("node",), [table for table in draft.get(("node",), []) if table["name"] in used] or None
    )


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
    nodes, names = [inlet], [f"section {number + 1}" for number in range(count)]
    for _ in range(count - 1):
        nodes.append(fresh_node([*nodes, outlet]))
    nodes.append(outlet)
    not_copied = "local_loss", "rating", "profile"
    first = {k: v for k, v in case.draft.get(("pipe", 0)).items() if k not in not_copied}
    return [
        first | {"name": name, "from": a, "to": b}
        for name, a, b in zip(names, nodes, nodes[1:], strict=False)
    ]
