"""An EPANET model becomes a case with EPANET's heads, or is refused with its line."""

import csv
import random

import pytest
from lines import shared_data
from models import SMALL
from said import refused
from shell import bergeron

from bergeron.solver import edit, load
from bergeron.solver.base import Message
from bergeron.solver.epanet import convert, read_model
from bergeron.solver.solving import Plan, solve, steady_state

pytest.importorskip("epanet_plus")

VALVE, CURVE = "V1 J2 J3 200 TCV 5 0", "C1 50 40"
VARIANTS = {
    "as it is": {},
    "PRV": {VALVE: "V1 J2 J3 200 PRV 31 0"},
    "PSV": {VALVE: "V1 J2 J3 200 PSV 48 0"},
    "PBV": {VALVE: "V1 J2 J3 200 PBV 7 0"},
    "PBV against the flow": {VALVE: "V1 J3 J2 200 PBV 4 0"},
    "TCV with no loss": {VALVE: "V1 J2 J3 100 TCV 0 3"},
    "oil": {
        "H-W": "D-W\nViscosity 5.5\nSpecific Gravity 0.85",
        " 120 ": " 0.1 ",
        "100 0 O": "1 0 O",
    },
    "FCV": {VALVE: "V1 J2 J3 200 FCV 25 0"},
    "GPV": {VALVE: "V1 J2 J3 200 GPV G 0"},
    "shut valve": {"[OPTIONS]": "[STATUS]\nV1 Closed\n[OPTIONS]"},
    "pump off": {"[OPTIONS]": "[STATUS]\nPU Closed\n[OPTIONS]", "2 CV": "2 Open"},
    "slow pump": {"HEAD C1": "HEAD C1 SPEED 0.9"},
    "power": {"HEAD C1": "POWER 20"},
    "power law": {CURVE: "C1 0 55\nC1 50 40\nC1 80 12"},
    "straight lines": {CURVE: "C1 20 52\nC1 40 45\nC1 50 40\nC1 55 36"},
    "hump": {CURVE: "C1 0 48\nC1 20 52\nC1 50 40\nC1 90 10"},
    "emitter": {"[OPTIONS]": "[EMITTERS]\nJ2 1.5\n[OPTIONS]"},
    "inflow": {"J2 2 10": "J2 2 -10"},
    "pattern": {"J2 2 10": "J2 2 10 day", "[OPTIONS]": "[PATTERNS]\nday 1.7 1\n[OPTIONS]"},
    "D-W": {"H-W": "D-W", " 120 ": " 0.1 ", "200 100 0": "200 0.002 0"},
    "C-M": {"H-W": "C-M", " 120 ": " 0.011 ", "200 100 0": "200 0.013 0"},
}
LITRES = {"LPM": 1 / 60, "MLD": 1e6 / 86400, "CMH": 1 / 3.6, "CMD": 1 / 86.4, "CFS": 28.3168}
LITRES |= {"GPM": 0.0630902, "MGD": 43.8126, "IMGD": 52.6168, "AFD": 14.2764}


@pytest.fixture
def model(tmp_path):
    def read(changes=None, encoding="utf-8"):
        text = SMALL
        for old, new in (changes or {}).items():
            assert old in text
            text = text.replace(old, new)
        (path := tmp_path / "model.inp").write_text(text, encoding)
        return read_model(path)

    return read


@pytest.mark.parametrize("changes", VARIANTS.values(), ids=VARIANTS)
def test_the_heads_are_epanet_s_and_stay_so(model, changes):
    found = model(changes)
    result = solve(edit(convert(found, 1000).case, "run.duration", 5), Plan(look_ahead="never"))
    for name, node in found.nodes.items():
        assert result.steady.nodes[name].head == pytest.approx(node.head, abs=0.02)
    assert max(run.surge for run in result.runs) < 1e-4


@pytest.mark.parametrize(("unit", "litres"), LITRES.items())
def test_every_flow_unit_is_read(model, unit, litres):
    demands = {"J2 2 10": f"J2 2 {1 / litres}", "J4 5 20": "J4 5 0", CURVE: f"C1 {50 / litres} 40"}
    case = convert(model({"LPS": unit, **demands}), 1000).case
    demand = next(device for device in case.devices if device.name == "demand J2")
    assert demand.flow.first == pytest.approx(0.001, rel=1e-4)
    is_american = unit in ("CFS", "GPM", "MGD", "IMGD", "AFD")
    assert case.pipes[0].length == pytest.approx(152.4 if is_american else 500)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_names_are_kept_in_any_encoding(model, encoding):
    name = "Réservoir_du_château_d'eau_numéro_2"
    assert name in convert(model({"T1": name}, encoding), 1000).case.elevations


@pytest.mark.parametrize(
    ("changes", "cause", "line"),
    [
        ({"J4 5 20": "J4 5 20,5"}, "epanet.write_a_number", 7),
        ({"P3 J4": "P3 J9"}, "epanet.define_the_node", 15),
        ({"2 CV": "2 Closed", "100 0 Open": "100 0 Closed"}, "epanet.cut_off", 7),
        ({"[PIPES]": "[TUBES]"}, "epanet.no_pipes", None),
    ],
)
def test_a_bad_file_is_refused_with_its_line(model, changes, cause, line):
    with refused(cause) as refusal:
        model(changes)
    lines = [dict(message.arguments).get("line") for message in refusal.value.message.walk()]
    assert next(filter(None, lines), None) == line


def test_a_mangled_file_is_read_or_refused(tmp_path):
    chance, read = random.Random(1), 0
    for _ in range(25):
        lines = [line.split() for line in SMALL.splitlines()]
        words = chance.choice(lines)
        words[chance.randrange(len(words))] = chance.choice(["", "0", "-1", "1e30", "J1", "ü", '"'])
        (path := tmp_path / "mangled.inp").write_text("\n".join(map(" ".join, lines)), "utf-8")
        outcome = bergeron("import", path, "--wave-speed", 1000, "-o", tmp_path / "case.toml")
        assert outcome.status in (0, 2), (words, outcome.err)
        read += not outcome.status
    assert 0 < read < 25


def test_a_demand_follows_the_root_of_its_pressure_unless_fixed(model):
    for fixed in (False, True):
        case = convert(model(), 1000, fixed_demands=fixed).case
        index = [device.name for device in case.devices].index("demand J4")
        before, after = (steady_state(own) for own in (case, edit(case, "tank T1.head", 15)))
        pressures = [state.nodes["J4"].head - 5 for state in (before, after)]
        share = 1 if fixed else (pressures[1] / pressures[0]) ** 0.5
        assert after.outflows[index] == pytest.approx(0.02 * share)


def test_options_keep_their_fractions(model):
    options = "H-W\nViscosity 5.5\nSpecific Gravity 0.85\nEmitter Exponent 0.7"
    found = model({"H-W": options})
    assert (found.specific_gravity, found.emitter_exponent) == (0.85, 0.7)
    assert found.viscosity == pytest.approx(5.5 * 1.022e-6, rel=1e-3)


def test_wave_speeds_go_by_tag_or_roughness(tmp_path):
    (path := tmp_path / "a.inp").write_text(SMALL.replace("[END]", "[TAGS]\nLINK P1 PVC"))
    command = "import", path, "-o", tmp_path / "a.toml", "--wave-speed=PVC=400"
    assert '"C 120", "C 100"' in bergeron(*command).err
    outcome = bergeron(*command, "--wave-speed", "C 100=3000 ft/s", "--wave-speed", 1200)
    case = load(tmp_path / "a.toml")
    note = Message("epanet.simplified", remark=Message("epanet.tank_level"), names="T1")
    assert case.wording.say(note) in outcome.out
    speeds = [pipe.wave_speed for pipe in case.pipes]
    assert speeds == pytest.approx([400, 1200, 914.4, 1200])


def test_without_the_library_the_remedy_is_named(model, monkeypatch):
    monkeypatch.setattr("bergeron.solver.epanet.model.find_spec", lambda _: None)
    with refused("epanet.no_library"):
        model()


@pytest.mark.parametrize("name", ["Net1", "Net3", "Rusuri", "Tnet1", "Tnet3", "ky4"])
def test_public_networks_have_their_recorded_heads(name):
    steady = steady_state(convert(read_model(shared_data(f"networks/{name}.inp")), 1200).case)
    rows = csv.reader(shared_data(f"networks/{name}.steady.csv").read_text().splitlines())
    gaps = [steady.nodes[node].head - float(head) for kind, node, head in rows if kind == "head"]
    assert max(map(abs, gaps)) < 0.005
