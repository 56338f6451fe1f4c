"""What a table is read for: the roles of its columns, and the words that announce them."""

import math
import re
from dataclasses import dataclass, replace

from ..base import Dimension, Message, units

_UNUSUAL_UNITS = ("mm", "cm", "km", "in", "GPa", "ns")
_HARMLESS = (
    r"pump\w*|pompe|total\w*|gesamt|differential|dynamic|rate|volum\w*|measured|gauge|discharge"
    r"|manometrique|de|la|d"
)
_OTHER_QUANTITIES = re.compile(
    r"\b(npsh\w*|eff\w*|eta|η|rendement|wirkungsgrad|suction|aspiration|saug\w*|static|statique"
    r"|system|reseau|anlage\w*|diameter|diametre|\w*durchmesser|impeller|elevation|length"
    r"|abs|absolute?|absolue|input|motor|moteur|electric\w*|hydraulic|date|datum)\b"
)


@dataclass(frozen=True)
class Meaning:
    """One thing that a column may hold."""

    name: str
    dimension: Dimension
    words: str
    """A pattern for one word of a header, in lower case without accents."""
    symbols: str = ""
    """A pattern for a symbol, which counts only as a header's first word."""
    implied: str | None = None
    """The unit that goes without saying, if there is one."""
    implied_up_to: float = math.inf
    """The largest value for which that unit goes without saying."""

    @property
    def usual_units(self) -> list[str]:
        if self.implied:
            return [self.implied]
        return [unit for unit in self.dimension.units if unit not in _UNUSUAL_UNITS]

    def is_named_by(self, words: str) -> bool:
        if self.symbols and re.match(rf"({self.symbols})\d?\b", words):
            return True
        return re.search(rf"\b({self.words})\d*\b", words) is not None

    def qualifiers(self, words: str) -> list[str]:
        """The other words of a header that names this meaning."""
        expected = rf"({self.words}|{self.symbols or self.words}|{_HARMLESS})\d*|\d+"
        return [word for word in words.split() if not re.fullmatch(expected, word)]

    def size_of(self, unit: str) -> float | None:
        return units.size_of("" if unit == "-" else unit, self.dimension)


@dataclass(frozen=True)
class ColumnRole:
    """A column that is wanted. Its name is that of its options, such as `--flow-column`."""

    name: str
    meanings: tuple[Meaning, ...]
    foreign: re.Pattern[str] = _OTHER_QUANTITIES

    def is_foreign(self, words: str) -> bool:
        """Whether a header is of another quantity, such as "NPSH flow" or "suction head"."""
        return self.foreign.search(words) is not None

    def named_by(self, words: str) -> list[Meaning]:
        if self.is_foreign(words):
            return []
        return [meaning for meaning in self.meanings if meaning.is_named_by(words)]

    def measured_in(self, unit: str) -> list[Meaning]:
        return [meaning for meaning in self.meanings if unit and meaning.size_of(unit)]


@dataclass(frozen=True)
class TableKind:
    """A kind of table: its roles, in the order of the result's columns. The first must rise."""

    title: Message
    roles: tuple[ColumnRole, ...]
    in_order: bool = False
    """Whether bare columns can be taken in this order."""
    is_log: bool = False
    """Whether it is a record against time, which may be long, and have clock times and gaps."""


def _role(meaning: Meaning, foreign: re.Pattern[str] = _OTHER_QUANTITIES) -> ColumnRole:
    """A role that has a single meaning, and takes its name."""
    return ColumnRole(meaning.name, (meaning,), foreign)


_FLOW_WORDS = (
    r"flows?|flowrate|capacity|discharge(?! (?:head|pressure))|debits?|durchfluss\w*"
    r"|forder(?:strom|menge)|foerder(?:strom|menge)|volumenstrom|menge|caudal|portata|vazao"
    r"|prutok|prietok|wydajnosc|przep\w+w|pretok|расход|подача|παροχη|\w*流量|吐出し?量"
)
_HEAD_WORDS = (
    r"heads?|tdh|hgl|level|hauteur|hmt|charge|niveau|\w*hohe|\w*hoehe|altura|prevalenza"
    r"|vyska|wysokosc|visina|напор|μανομετρικο|υψοσ|\w*揚程"
)
_PRESSURE_WORDS = (
    r"pressure|pression|\w*druck|druckdifferenz|presion|pressione|tlak|cisnienie"
    r"|давление|πιεση|圧力"
)
_TIME_WORDS = "time|elapsed|temps|zeit|instant|cz?as|время|χρονοσ|時間"
_FLOW = _role(Meaning("flow", units.FLOW, _FLOW_WORDS, "q|qv"))
_PRESSURE = Meaning("pressure", units.PRESSURE, _PRESSURE_WORDS, "p|dp|δp")
_HEAD = ColumnRole("head", (Meaning("head", units.LENGTH, _HEAD_WORDS, "h"), _PRESSURE))
TIME = _role(Meaning("time", units.TIME, _TIME_WORDS, "t"))
_POWER = _role(Meaning("power", units.POWER, r"power|puissance|\w*leistung\w*|bhp", "p"))
_OPENING = "stroke|opening|open|travel|position|lift|course|ouverture|hub|o?e?ffnung|stellung"
_TRAVEL = Meaning("stroke", units.RATIO, _OPENING, implied="", implied_up_to=1)
_STROKE = ColumnRole("stroke", (_TRAVEL, Meaning("angle", units.ANGLE, r"angle|\w*winkel")))
_KV = Meaning("Kv", units.FLOW, "kvs?", implied="m3/h")
_CV = Meaning("Cv", units.FLOW, "cv", implied="gpm")
_K = Meaning("K", units.RATIO, r"k|zeta|ζ|xi|ξ|loss|perte|verlust\w*|widerstand\w*", implied="")
_COEFFICIENT = ColumnRole("coefficient", (_KV, _CV, _K))

PUMP_CURVE = TableKind(Message("table.curve"), (_FLOW, _HEAD))
POWER_CURVE = TableKind(Message("table.power_curve"), (_FLOW, _POWER))
VALVE_CAPACITY = TableKind(Message("table.valve_characteristic"), (_STROKE, _COEFFICIENT))
_NO_SURVEY = re.compile(
    r"\b(diameter|diametre|\w*durchmesser|depth|cover|easting|northing|slope)\b"
)
_CHAINAGE = (
    r"chainages?|chainement|stations?|stationing|stationierung|distances?|distancia|abscisse"
    r"|length|longueur|lange|entfernung|progressiva|kilometrierung|pk|kp"
)
_ELEVATION = r"elevations?|elev|levels?|invert|altitude|height|cote|cota|quota|\w*hohe|\w*hoehe"
_PROFILE_ROLES = (
    _role(Meaning("chainage", units.LENGTH, _CHAINAGE, "x|ch|sta"), _NO_SURVEY),
    _role(Meaning("elevation", units.LENGTH, _ELEVATION, "z|rl|el|il"), _NO_SURVEY),
)
PROFILE = TableKind(Message("table.profile"), _PROFILE_ROLES, in_order=True)
_EFFICIENCY = Meaning(
    "efficiency", units.RATIO, r"eff\w*|eta|η|rendement|wirkungsgrad", implied="", implied_up_to=1
)
_MOTOR = re.compile(r"\b(motor|moteur)\b")
EFFICIENCY_CURVE = TableKind(Message("table.efficiency_curve"), (_FLOW, _role(_EFFICIENCY, _MOTOR)))
_NPSH = Meaning("npsh", units.LENGTH, r"npsh ?(?:r|re|req\w*|erf\w*)?|haltedruckhohe")
_AVAILABLE = re.compile(r"\b(npsh ?(a|av|d|disp\w*|vorh\w*)|avail\w*|dispon\w*|vorh\w*|margin)\b")
NPSH_CURVE = TableKind(Message("table.npsh_curve"), (_FLOW, _role(_NPSH, _AVAILABLE)))
_NO_SENSOR = re.compile(r"\b(diameter|elevation|length|date|datum)\b")
TRACE = TableKind(Message("table.trace"), (TIME, replace(_HEAD, foreign=_NO_SENSOR)), is_log=True)
_SUTER_ROLES = (
    _role(Meaning("angle", units.ANGLE, "angle|winkel|theta|θ", "x")),
    _role(Meaning("WH", units.RATIO, "wh", implied="")),
    _role(Meaning("WB", units.RATIO, "wb|wt|wm", implied="")),
)
SUTER = TableKind(Message("table.four_quadrant_curve"), _SUTER_ROLES)
_TURBINE_ROLES = (
    _role(Meaning("opening", units.RATIO, rf"{_OPENING}|gates?|vanes?|gvo", implied="")),
    _role(Meaning("speed", units.RATIO, r"speed|vitesse|drehzahl|n11\w*|n", implied="")),
    _role(Meaning("flow", units.RATIO, r"flow|discharge|debit|durchfluss|q11\w*|q", implied="")),
    _role(Meaning("torque", units.RATIO, r"torque|couple|\w*moment|[tm]11\w*|t|m", implied="")),
)
TURBINE_CHART = TableKind(Message("table.turbine_chart"), _TURBINE_ROLES, in_order=True)


def schedule_of(dimension: Dimension) -> TableKind:
    """A table of time and a value of this dimension. A length is a head, or else a pressure."""
    words = f"value|valeur|wert|speed|vitesse|drehzahl|{_OPENING}"
    implied = "" if dimension is units.RATIO else None
    value = _role(Meaning("value", dimension, words, implied=implied, implied_up_to=2))
    role = {units.LENGTH: _HEAD, units.FLOW: _FLOW}.get(dimension, value)
    return TableKind(Message("table.schedule"), (TIME, role))


def chart_of(names: tuple[str, str]) -> TableKind:
    """A maker's curve of an air valve or a check valve, by the keys of its two columns."""
    roles = (
        replace(_HEAD, name="pressure", foreign=_NO_SURVEY),
        _FLOW,
        _role(Meaning("deceleration", units.ACCELERATION, r"decel\w*|verzog\w*|dv")),
        _role(Meaning("velocity", units.VELOCITY, r"velocity|vitesse|\w*geschwindigkeit", "v|vr")),
    )
    by_name = {role.name: role for role in roles}
    return TableKind(Message("table.makers_curve"), tuple(by_name[name] for name in names))


def curve_of(across: tuple[str, Dimension], up: tuple[str, Dimension]) -> TableKind:
    """The curve of another medium, given the word and the dimension of its flow and of its head."""
    roles = (
        ColumnRole(word, (Meaning(name, dimension, word),))
        for name, (word, dimension) in (("flow", across), ("head", up))
    )
    return TableKind(Message("table.curve"), tuple(roles))


KINDS = {
    "pump": PUMP_CURVE,
    "power": POWER_CURVE,
    "efficiency": EFFICIENCY_CURVE,
    "npsh": NPSH_CURVE,
    "quadrants": SUTER,
    "turbine": TURBINE_CHART,
    "valve": VALVE_CAPACITY,
    "air-valve": chart_of(("pressure", "flow")),
    "check-valve": chart_of(("deceleration", "velocity")),
    "profile": PROFILE,
    "trace": TRACE,
    "opening": schedule_of(units.RATIO),
    "level": schedule_of(units.LENGTH),
    "flow": schedule_of(units.FLOW),
}
"""The kinds of table, by the names that `bergeron curve --kind` takes."""
