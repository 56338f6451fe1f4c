"""An EPANET model as EPANET itself solves it at time 0."""

import json
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..base import CaseError, Message
from ..base.files import read_bytes
from ..base.units import show
from ..case.file import blaming
from ..case.topology import connected_nodes
from .input_file import InputFile

_PATIENCE = 120  # seconds
_WATER = 1.1e-5 * 0.3048**2  # m²/s
_STARVED = -1e4  # m: EPANET's pressure at a demand that its links cannot feed
_REMEDIES = {
    "202": Message("epanet.write_a_number"),
    "203": Message("epanet.define_the_node"),
    "204": Message("epanet.define_the_link"),
    "215": Message("epanet.rename_one"),
    "233": Message("epanet.join_it"),
    "234": Message("epanet.join_it"),
}
"""The remedy for each of EPANET's error codes."""


@dataclass(frozen=True)
class EpanetNode:
    name: str
    kind: str
    elevation: float
    head: float
    demand: float
    emitted: float
    """The flow of its emitter and its leaks (m³/s)."""
    position: list[float] | None


@dataclass(frozen=True)
class Link:
    name: str
    kind: str
    start: str
    end: str
    length: float
    diameter: float
    roughness: float
    """Hazen-Williams C, Darcy-Weisbach roughness (mm) or Manning's n, as the model's law has it."""
    minor_loss: float
    flow: float
    is_open: bool
    tag: str = ""
    speed: float = 1.0
    points: Sequence[Sequence[float]] = ()
    """The flows and heads of a pump's curve. A pump of constant power has none."""
    is_power_law: bool = False
    is_stalled: bool = False
    """Whether a pump runs, but cannot reach the head that is needed."""

    @property
    def is_pipe(self) -> bool:
        return self.kind in ("pipe", "check")


@dataclass(frozen=True)
class EpanetModel:
    title: str
    nodes: dict[str, EpanetNode]
    links: list[Link]
    is_american: bool
    loss_law: str
    specific_gravity: float
    viscosity: float
    """Kinematic viscosity (m²/s)."""
    emitter_exponent: float
    controls: int
    has_humps: bool = False
    apart: list[str] = field(default_factory=list)
    """The nodes that were left out, since nothing joins them to the rest."""

    def material_of(self, pipe: Link) -> str:
        """The pipe's tag or roughness, which stands for the material that EPANET does not name."""
        word = {"H-W": "C ", "D-W": "e ", "C-M": "n "}[self.loss_law]
        return pipe.tag or word + show(pipe.roughness, 3)

    @cached_property
    def materials(self) -> dict[str, int]:
        """The number of pipes of each material, the commonest first."""
        return dict(Counter(self.material_of(p) for p in self.links if p.is_pipe).most_common())

    @cached_property
    def fed(self) -> set[str]:
        """The nodes that open links join to a reservoir or a tank."""
        links = [(link.start, link.end) for link in self.links if link.is_open]
        links += [("", node.name) for node in self.nodes.values() if node.kind != "junction"]
        return set(connected_nodes(links, "")) - {""}

    def drop(self, link: Link) -> float:
        return self.nodes[link.start].head - self.nodes[link.end].head


def read_model(path: Path) -> EpanetModel:
    with blaming(path):
        source = InputFile(read_bytes(path))
        state = _solved(source)
        is_balanced = state.pop("is_balanced")
        nodes = [EpanetNode(**n | {"name": source.restored(n["name"])}) for n in state["nodes"]]
        state["nodes"] = {node.name: node for node in nodes}
        state["links"] = [_link(link, source) for link in state["links"]]
        viscosity, area = source.option("VISC", 1), 0.3048**2 if state["is_american"] else 1
        model = EpanetModel(
            source.title or path.stem,
            **state,
            specific_gravity=source.option("SPEC", 1),
            viscosity=viscosity * (_WATER if viscosity > 1e-3 else area),  # relative, or absolute
            emitter_exponent=source.option("EMIT", 0.5),
            has_humps=bool(source.humps),
        )
        for node in nodes:
            is_cut_off = node.name not in model.fed or node.head - node.elevation < _STARVED
            if is_cut_off and node.kind == "junction" and abs(node.demand) > 1e-9:
                line = source.line_of(node.name)
                raise CaseError(Message("epanet.cut_off", line=line, node=node.name))
        if not is_balanced:
            raise CaseError(Message("epanet.unbalanced"))
        return _largest_part(model)


def _link(state: dict[str, Any], source: InputFile) -> Link:
    state |= {key: source.restored(state[key]) for key in ("name", "start", "end")}
    if hump := source.humps.get(source.restored(state.pop("curve", ""))):
        written, (summit, *_, last) = hump
        flow_unit = state["points"][-1][0] / written[last][0]
        head_unit = state["points"][0][1] / written[summit][1]
        points = [(flow * flow_unit, head * head_unit) for flow, head in written.values()]
        state |= {"points": points, "is_power_law": False}
    return Link(**state, tag=source.link_tags.get(state["name"], ""))


def _largest_part(model: EpanetModel) -> EpanetModel:
    ends, left, parts = [(link.start, link.end) for link in model.links], dict(model.nodes), []
    while left:
        parts.append({name: left.pop(name) for name in connected_nodes(ends, next(iter(left)))})
    kept = max(parts, key=len)
    return replace(
        model,
        nodes={name: node for name, node in model.nodes.items() if name in kept},
        links=[link for link in model.links if link.start in kept],
        apart=[name for name in model.nodes if name not in kept],
    )


def _solved(source: InputFile) -> dict[str, Any]:
    if not find_spec("epanet_plus"):
        raise CaseError(Message("epanet.no_library"))
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "model.inp").write_text("\n".join([*source.safe_lines, ""]), encoding="ascii")
        command = sys.executable, "-P", Path(__file__).with_name("toolkit.py")
        try:
            subprocess.run(command, cwd=folder, capture_output=True, timeout=_PATIENCE, check=True)
        except subprocess.SubprocessError:
            raise CaseError(Message("epanet.crashed")) from None
        state = json.loads((folder / "state.json").read_text(encoding="utf-8"))
        if "error" in state:
            report = (folder / "report.txt").read_text(encoding="ascii", errors="replace")
            raise CaseError(_explained(f"{report}\n{state['error']}\n", source))
    return state


def _explained(report: str, source: InputFile) -> Message:
    """EPANET's first error, with the number of the line that its report quotes."""
    found = re.search(r"Error (\d+): *(.*?)[:.]? *\n *(.*)", report)
    if not found:
        return Message("epanet.refused")
    code, cause, quoted = found[1], source.restored(found[2]), " ".join(found[3].split())
    line = 0
    if quoted and quoted in source.safe_lines:
        line = source.safe_lines.index(quoted) + 1
    elif code in ("233", "234"):
        line = source.line_of(cause.split()[-1])
    cause, remedy = " ".join(cause.split()), _REMEDIES.get(code, Message("epanet.correct_it"))
    error = Message("epanet.error", cause=cause, remedy=remedy)
    return Message("epanet.in_line", line=line, error=error) if line else error
