"""The pipes of a case as a table, and pasting into it from a spreadsheet."""

import re
from typing import NamedTuple

from ...solver import Case, CaseError
from ...solver.base import units
from ...solver.case.draft import Draft
from ...solver.case.keys import with_node
from ...solver.case.validation import validate
from ...solver.network.model import Network
from ...solver.readers import split_cells, split_header
from ...solver.schema.fields import Kind, Quantity, kind_of
from ...solver.schema.pipe import Pipe
from ...solver.schema.rewriting import unit_of
from ...solver.schema.tables import Node
from .line import extended, with_pipe_key
from .names import fresh_node
from .typed import field_unit, typed_quantity


class Column(NamedTuple):
    key: str
    title: str
    words: str
    """A pattern for the headings, in English, French or German, that mean it."""

    @property
    def kind(self) -> Kind:
        return kind_of(Node if self.key == "elevation" else Pipe, self.key)

    def unit(self, case: Case) -> str:
        """That of the first pipe that has a value."""
        if not isinstance(kind := self.kind, Quantity):
            return ""
        written = (
            value_of(case.draft, case, row, self.key) for row in range(len(case.written_pipes))
        )
        return field_unit(next((value for value in written if value is not None), None), kind)


COLUMNS = (
    Column("name", "Name", r"name|nom|section|troncon|pipe|abschnitt|rohr|id|no?"),
    Column("from", "From", r"from|de|von|start"),
    Column("to", "To", r"to|vers|nach|end"),
    Column("length", "Length", r"l|length|longueur|lange|laenge"),
    Column(
        "diameter",
        "Bore",
        r"d|di|dn|(inner |internal )?diameter|bore|diametre( interieur)?|(innen)?durchmesser",
    ),
    Column(
        "wall", "Wall", r"e|t|s|wall( thickness)?|thickness|epaisseur|wand(dicke|starke|staerke)?"
    ),
    Column("material", "Material", r"material|materiau|matiere|werkstoff"),
    Column(
        "wave_speed",
        "Wave speed",
        r"a|c|wave ?speed|celerity|celerite|(druck)?wellengeschwindigkeit",
    ),
    Column(
        "friction_factor",
        "Friction",
        r"f|λ|lambda|friction( factor)?|darcy|frottement|(rohr)?reibung\w*",
    ),
    Column("roughness", "Roughness", r"ks?|ε|roughness|rugosite|rauh?igkeit|rauheit"),
    Column(
        "local_loss", "Local loss", r"local loss(es)?|minor loss(es)?|zeta|ζ|pertes? singulieres?"
    ),
    Column("rating", "Rating", r"pn|(pressure )?rating|pression (nominale|admissible)|nenndruck"),
    Column("elevation", "End elevation", r"z|(end )?elevation|altitude|cote|hohe|hoehe"),
    Column(
        "outer_diameter",
        "Outside",
        r"od|da|(outer|outside|external) diameter|aussendurchmesser|diametre exterieur",
    ),
    Column("sdr", "SDR", r"sdr|dr"),
    Column("hazen_williams", "Hazen-Williams", r"hazen( williams)?( c)?|hw( c)?|c (factor|value)"),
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


def with_cell(draft: Draft, row: int, column: Column, text: str, unit: str) -> Draft:
    """A bare number is in `unit`."""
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
    """Rows under headings replace all the pipes. Bare cells go in from a row and a column."""
    rows = [
        [cell.strip() for cell in cells]
        for cells in split_cells(text)
        if any(map(str.strip, cells))
    ]
    if not rows:
        raise CaseError("There is nothing to paste. Copy some cells from a spreadsheet.")
    for index, cells in enumerate(rows[:10]):
        headings = [_heading(cell) for cell in cells]
        if sum(column is not None for column, _ in headings) >= 2:
            return _replaced(case, headings, rows[index + 1 :])
    draft = _with_rows(case, row + len(rows)).draft
    for index, cells in enumerate(rows, start=row):
        for target, cell in zip(COLUMNS[column:], cells, strict=False):
            draft = with_cell(draft, index, target, cell, target.unit(case)) if cell else draft
    return draft


def _heading(cell: str) -> tuple[Column | None, str]:
    words, unit = split_header(cell)
    return next((c for c in COLUMNS if re.fullmatch(c.words, words)), None), unit or ""


def _with_rows(case: Case, count: int) -> Case:
    while len(case.written_pipes) < count:
        case = validate(extended(case, case.written_pipes[-1].end))
    return case


def _replaced(
    case: Case, headings: list[tuple[Column | None, str]], rows: list[list[str]]
) -> Draft:
    if rows and not any(re.match(r"[-+.\d]", cell) for cell in rows[0]):  # a row of units
        below = [cell.strip("()[] ") for cell in rows.pop(0)] + [""] * len(headings)
        headings = [
            (column, unit or under) for (column, unit), under in zip(headings, below, strict=False)
        ]
    rows = [cells for cells in rows if not re.match(r"(?i)(total|sum|somme|summe)\b", cells[0])]
    keys = [column.key for column, _ in headings if column]
    if not rows or len(set(keys)) < len(keys) or _lacking(set(keys)):
        raise CaseError(
            "A table of sections needs one column of lengths and one of diameters, each "
            "headed so, and some rows."
        )
    draft = case.draft.set(
        ("pipe",), _outline(case, len(rows), names_nodes := {"from", "to"} <= set(keys))
    )
    if not names_nodes:  # the inner nodes are new ones, whatever they are called
        ends = draft.get(("pipe", 0, "from")), draft.get(("pipe", -1, "to"))
        draft = draft.set(
            ("node",), [table for table in draft.get(("node",), []) if table["name"] in ends]
        )
    for index, cells in enumerate(rows):
        filled = [
            (column, unit, cell)
            for (column, unit), cell in zip(headings, cells, strict=False)
            if column and cell
        ]
        given = {column.key for column, _, _ in filled}
        if missing := _lacking(given):
            raise CaseError(
                f"Section {index + 1} has no {min(missing)}. Fill it in, or leave the row out."
            )
        for column, unit, cell in filled:
            kind, unit = column.kind, "" if unit == "-" else unit
            if (
                isinstance(kind, Quantity)
                and kind.dimension is not units.RATIO
                and not (unit or unit_of(cell))
            ):
                raise CaseError(
                    f"The column of {column.title.lower()}s has no unit. Head it like "
                    f'"{column.title} ({column.unit(case)})".'
                )
            is_derived = column.key in Pipe.derivable and given & Pipe.rivals(column.key, given)
            is_derived = is_derived and column.key != "wall"
            draft = draft if is_derived else with_cell(draft, index, column, cell, unit)
    used = {table[end] for table in draft.get(("pipe",)) for end in ("from", "to")}
    used |= {node for device in case.devices for node in (device.start, device.end)}
    return draft.set(
        ("node",), [table for table in draft.get(("node",), []) if table["name"] in used] or None
    )


def _lacking(keys: set[str]) -> set[str]:
    return ({"length"} if "outer_diameter" in keys else {"length", "diameter"}) - keys


def _outline(case: Case, count: int, names_nodes: bool) -> list[object]:
    """Pipes in series between the line's two ends. What the table leaves out is like the first."""
    network = Network.of(case)
    inlet, *inner, outlet = (network.nodes[node] for node in network.from_inlet)
    has_branches = not network.graph.is_series
    has_inner_devices = any({d.at, d.start, d.end} & set(inner) for d in case.devices)
    if not names_nodes and (has_branches or has_inner_devices):
        raise CaseError(
            'This line has branches or devices along it. Add columns "From" and "To" that '
            "name the nodes."
        )
    nodes, names = [inlet], [f"section {number + 1}" for number in range(count)]
    for _ in range(count - 1):
        nodes.append(fresh_node([*nodes, outlet]))
    nodes.append(outlet)
    first = {
        k: v
        for k, v in case.draft.get(("pipe", 0)).items()
        if k not in ("local_loss", "rating", "profile")
    }
    return [
        first | {"name": name, "from": a, "to": b}
        for name, a, b in zip(names, nodes, nodes[1:], strict=False)
    ]
