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

from ..base.errors import CaseError
from ..base.files import read_bytes
from ..base.units import show
from ..case.file import blaming
from ..case.topology import reached
from .source import Source

_PATIENCE = 120  # seconds
_WATER = 1.1e-5 * 0.3048**2  # m²/s
_STARVED = -1e4  # m: EPANET's pressure at a demand that its links cannot feed
_REMEDIES = {
    "202": "Write it as a number, with a point as the decimal mark.",
    "203": "Define that node, or correct its name.",
    "204": "Define that link, or correct its name.",
    "215": "Rename one of them.",
    "233": "Join it to a pipe, or remove it.",
    "234": "Join it to a pipe, or remove it.",
}


@dataclass(frozen=True)
class Node:
    name: str
    kind: str
    elevation: float
    head: float
    demand: float
    emitted: float
    """By its emitter, and by leaks."""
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
    """As its loss law has it."""
    minor_loss: float
    flow: float
    is_open: bool
    tag: str = ""
    speed: float = 1.0
    points: Sequence[Sequence[float]] = ()
    """Of a pump's curve. One of constant power has none."""
    is_power_law: bool = False
    is_stalled: bool = False
    """Whether it runs, but cannot lift."""

    @property
    def is_pipe(self) -> bool:
        return self.kind in ("pipe", "check")


@dataclass(frozen=True)
class Model:
    title: str
    nodes: dict[str, Node]
    links: list[Link]
    is_american: bool
    loss_law: str
    specific_gravity: float
    viscosity: float
    """Kinematic."""
    emitter_exponent: float
    controls: int
    has_humps: bool = False
    apart: list[str] = field(default_factory=list)
    """The nodes that were left out, since nothing joins them to the rest."""

    def material_of(self, pipe: Link) -> str:
        """The files name no materials, but tags or roughnesses tell them apart."""
        word = {"H-W": "C ", "D-W": "e ", "C-M": "n "}[self.loss_law]
        return pipe.tag or word + show(pipe.roughness, 3)

    @cached_property
    def materials(self) -> dict[str, int]:
        """With their counts of pipes, the commonest first."""
        return dict(Counter(self.material_of(p) for p in self.links if p.is_pipe).most_common())

    @cached_property
    def fed(self) -> set[str]:
        """The nodes that open links join to a reservoir or a tank."""
        links = [(link.start, link.end) for link in self.links if link.is_open]
        links += [("", node.name) for node in self.nodes.values() if node.kind != "junction"]
        return set(reached(links, "")) - {""}

    def drop(self, link: Link) -> float:
        return self.nodes[link.start].head - self.nodes[link.end].head


def read_model(path: Path) -> Model:
    with blaming(path):
        source = Source(read_bytes(path))
        state = _solved(source)
        is_balanced, tags = state.pop("is_balanced"), source.tags
        nodes = [Node(**node | {"name": source.restored(node["name"])}) for node in state["nodes"]]
        state["nodes"] = {node.name: node for node in nodes}
        state["links"] = [_link(link, source, tags) for link in state["links"]]
        model = Model(
            source.title or path.stem,
            **state,
            **_options(source, state["is_american"]),
            has_humps=bool(source.humps),
        )
        for node in nodes:
            is_cut_off = node.name not in model.fed or node.head - node.elevation < _STARVED
            if is_cut_off and node.kind == "junction" and abs(node.demand) > 1e-9:
                raise CaseError(
                    f'line {source.line_of(node.name)}: "{node.name}" has a demand, but is cut off '
                    "from every source that could meet it. Open a link to it, or remove its demand."
                )
        if not is_balanced:
            raise CaseError("EPANET finds no balanced state at time 0. Mend the model there first.")
        return _largest_part(model)


def _options(source: Source, is_american: bool) -> dict[str, Any]:
    """A viscosity of 0.001 or less is not relative, but in m²/s or ft²/s."""
    viscosity, area = source.option("VISC", 1), 0.3048**2 if is_american else 1
    return {
        "specific_gravity": source.option("SPEC", 1),
        "viscosity": viscosity * (_WATER if viscosity > 1e-3 else area),
        "emitter_exponent": source.option("EMIT", 0.5),
    }


def _link(state: dict[str, Any], source: Source, tags: dict[str, str]) -> Link:
    state |= {key: source.restored(state[key]) for key in ("name", "start", "end")}
    if hump := source.humps.get(source.restored(state.pop("curve", ""))):
        written, (summit, *_, last) = hump
        scales = (
            state["points"][-1][0] / written[last][0],
            state["points"][0][1] / written[summit][1],
        )
        points = [(flow * scales[0], head * scales[1]) for flow, head in written.values()]
        state |= {"points": points, "is_power_law": False}
    return Link(**state, tag=tags.get(state["name"], ""))


def _largest_part(model: Model) -> Model:
    ends, left, parts = [(link.start, link.end) for link in model.links], dict(model.nodes), []
    while left:
        parts.append({name: left.pop(name) for name in reached(ends, next(iter(left)))})
    kept = max(parts, key=len)
    return replace(
        model,
        nodes={name: node for name, node in model.nodes.items() if name in kept},
        links=[link for link in model.links if link.start in kept],
        apart=[name for name in model.nodes if name not in kept],
    )


def _solved(source: Source) -> dict[str, Any]:
    if not find_spec("epanet_plus"):
        raise CaseError(
            "reading it takes the library epanet-plus, which has no build for this machine. With "
            "macOS 15 or a C compiler, run: pip install epanet-plus. Or import the file on Windows "
            "or Linux, and bring the case here."
        )
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "model.inp").write_text("\n".join([*source.safe_lines, ""]), encoding="ascii")
        command = sys.executable, "-P", Path(__file__).with_name("toolkit.py")
        try:
            subprocess.run(command, cwd=folder, capture_output=True, timeout=_PATIENCE, check=True)
        except subprocess.SubprocessError:
            raise CaseError("EPANET fails on it. Open it there, and save it again.") from None
        state = json.loads((folder / "state.json").read_text(encoding="utf-8"))
        if "error" in state:
            report = (folder / "report.txt").read_text(encoding="ascii", errors="replace")
            raise CaseError(_explained(f"{report}\n{state['error']}\n", source))
    return state


def _explained(report: str, source: Source) -> str:
    """The first error, with the line that the report quotes after it."""
    found = re.search(r"Error (\d+): *(.*?)[:.]? *\n *(.*)", report)
    if not found:
        return "EPANET refuses it. Open it there to see why."
    code, cause, quoted = found[1], source.restored(found[2]), " ".join(found[3].split())
    line = 0
    if quoted and quoted in source.safe_lines:
        line = source.safe_lines.index(quoted) + 1
    elif code in ("233", "234"):
        line = source.line_of(cause.split()[-1])
    remedy = _REMEDIES.get(code, "Correct that in EPANET.")
    return f"line {line}: " * bool(line) + f"{' '.join(cause.split())}. {remedy}"
