"""Small builders of cases, and the way to the outside data."""

import math
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from bergeron.resources import examples
from bergeron.solver import Case, Result, load, solving
from bergeron.solver.case.draft import Draft
from bergeron.solver.case.validation import validate

Table = dict[str, Any]

GRAVITY = 9.81
AREA = math.pi * 0.5**2 / 4
IMPEDANCE = 1000 / (GRAVITY * AREA)
"""Of the default pipe, which a wave crosses in one second."""
HYDRAULIC = re.compile(
    r"\b(head|flow|pipe|pressure|pump|valve|water|vapour|liquid|fluid|friction|reservoir|cavit)\w*",
    re.I,
)
"""Words that nothing about a bar or an electric line may show."""


def pipe(start: str = "A", end: str = "B", **keys: Any) -> Table:
    usual = {"length": 1000, "diameter": 0.5, "wave_speed": 1000, "friction_factor": 0}
    table = {"name": "".join(sorted((start, end))), "from": start, "to": end, **usual, **keys}
    return {key: value for key, value in table.items() if value is not None}


def device(kind: str, place: str, **keys: Any) -> Table:
    """A device at a node, "A", or in the line between two, "AB"."""
    where = {"at": place} if len(place) == 1 else {"from": place[0], "to": place[1]}
    return {"name": f"{kind} {place}", "kind": kind, **where, **keys}


def reservoir(place: str = "A", head: Any = 100) -> Table:
    return device("reservoir", place, head=head)


def valve(place: str = "B", opening: Any = 1, **keys: Any) -> Table:
    return device("valve", place, **{"rated_flow": 0.1, "rated_head": 100, **keys}, opening=opening)


def pump(place: str, points: list[list[float]], shape: str = "linear", **keys: Any) -> Table:
    suction = {"suction_head": 0} if len(place) == 1 else {}
    return device("pump", place, curve={"shape": shape, "points": points}, **suction | keys)


def curve(place: str, points: list[list[float]], shape: str = "linear") -> Table:
    return device("curve", place, curve={"shape": shape, "points": points})


def line(*tables: Table, duration: float = 10, **run: Any) -> Case:
    """A case of the given pipes, devices and nodes; of the default pipe if none is given."""
    data = {
        "format": 1,
        "run": {"duration": duration, **run},
        "node": [table for table in tables if "elevation" in table],
        "pipe": [table for table in tables if "from" in table and "kind" not in table] or [pipe()],
        "device": [table for table in tables if "kind" in table],
    }
    return validate(Draft(data))


def with_devices(case: Case, *tables: Table) -> Case:
    draft = case.draft
    for table in tables:
        draft = draft.append("device", table)
    return validate(draft)


def run_only(case: Case, engine: solving.Engine | None = None) -> Result:
    """The runs of a full solution, without the look ahead that only the verdict needs."""
    return solving.solve(case, replace(solving.Plan.full(engine), look_ahead="to_choose_duration"))


def reach(case: Case) -> np.ndarray:
    """The highest and the lowest pressure head of a line, on which the engines must agree."""
    result = run_only(case)
    assert result.cross_check.agrees
    return np.array([result.extremes.max_pressure.head, result.extremes.min_pressure.head])


def example(name: str) -> Case:
    return load(examples()[name])


@cache
def solved(name: str) -> Result:
    """An example in full, solved once for all the tests that only read it."""
    return solving.solve(example(name))


def job(name: str) -> Case:
    """A case of tests/cases, such as `faults/eight-branches` or `design/iron-bare`."""
    return load(Path(__file__).parents[1] / "cases" / f"{name}.toml")


def shared_data(name: str) -> Path:
    """A file of outside data, which lies beside the checkout. Skips the test without it."""
    path = Path(__file__).resolve().parents[3] / "shared" / "data" / name
    if not path.is_file():
        pytest.skip(f"the outside data ../shared/data/{name} is absent")
    return path


def trace(name: str) -> np.ndarray:
    """The times and the heads that another program computed."""
    return np.loadtxt(shared_data(name), delimiter=",", skiprows=1).T


def marginal_main(folder, more=""):
    """A file of the rising main, with a vessel that holds 0 bar only if its gas is as assumed."""
    vessel = 'name = "vessel"\nkind = "air_vessel"\nat = "A"\ngas_volume = "2.7 m3"\n'
    text = examples()["rising-main"].read_text(encoding="utf-8")
    path = folder / "main.toml"
    path.write_text(f'{text}\n[[device]]\n{vessel}total_volume = "6 m3"\n{more}', encoding="utf-8")
    return path
