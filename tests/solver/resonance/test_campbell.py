"""A pump's orders against the natural frequencies, and when that is a warning."""

import math

import pypdf
import pytest
from forced_lines import codes, main, open_run
from lines import device, example, pump, reservoir, with_devices
from said import part, refused

from bergeron.app import api
from bergeron.solver import edit
from bergeron.solver.base import Message

RPM = math.pi / 30


def station(length, **keys):
    """A pump with a flat curve, which is as good as an open end. Half waves fit into its pipe."""
    machine = pump("A", [[0, 51], [1, 49]], rated_speed="1500 rpm", vanes=6, **keys)
    pipe = main(length=length, diameter=0.3, friction_factor=0.02)
    return open_run(pipe, machine, device("flow", "B", flow=0.1))


def test_the_plungers_cross_the_quarter_waves_at_their_speeds():
    (diagram,) = api.resonance(example("piston-pump")).diagrams
    speeds = {(c.excitation.order, round(diagram.speed_of(c) / RPM)) for c in diagram.crossings}
    assert {(3, 75), (6, 37), (12, 56), (12, 94)} <= speeds
    warned = [c for c in diagram.crossings if c.is_a_warning]
    assert [(c.excitation.order, c.frequency) for c in warned] == [(3, pytest.approx(3.75, 1e-3))]


def test_a_weak_harmonic_that_lies_on_a_mode_is_named():
    """The sixth of one plunger has 4 % of the first's flow, and 50 m have a mode at 6 Hz."""
    plunger = device("piston_pump", "A", flow="1 L/s", rated_speed="60 rpm", plungers=1)
    found = api.resonance(open_run(main(length=50, diameter=0.05), plunger, reservoir("B")))
    assert part(found.findings[0], "resonance.plungers")["order"] == 6


def test_a_vessel_at_the_pump_takes_the_warning_away():
    case = example("piston-pump")
    calmed = with_devices(case, device("air_vessel", "A", gas_volume="20 L"))
    assert codes(api.resonance(case)) == ["resonance"]
    assert codes(api.resonance(calmed)) == []


@pytest.mark.parametrize(
    ("length", "keys", "wanted"),
    [
        (2, {}, ["resonance"]),
        (2.5, {}, []),
        (2.5, {"min_speed": 0.6}, ["resonance"]),
        (902, {}, []),
    ],
    ids=["on the mode", "clear", "within the range of speed", "one mode of hundreds"],
)
def test_vane_passing_is_a_warning_only_near_a_mode_that_stands_out(length, keys, wanted):
    """Six vanes pass at 150 Hz, which is the quarter wave of 2 m and the 226th mode of 902 m."""
    found = api.resonance(station(length, **keys))
    assert codes(found) == wanted
    if keys:
        speed = part(found.findings[0], "resonance.meets_at_speed")["speed"].value
        assert speed / RPM == pytest.approx(1500 * 2 / 2.5, rel=1e-3)


def test_the_everyday_job_has_a_diagram_and_no_caution_even_with_its_vanes():
    for case in (example("rising-main"), edit(example("rising-main"), "pump.vanes", 2)):
        found = api.resonance(case)
        assert (codes(found), bool(found.diagrams[0].spacing)) == ([], True)


def test_vanes_need_a_speed():
    with refused("pump.needs_rated_speed"):
        edit(example("humped-pump"), "pump.vanes", 5)


def test_the_report_has_all_three_figures_and_a_case_without_a_pump_no_diagram(tmp_path):
    case = example("piston-pump")
    api.report(case, tmp_path / "a.pdf", appendices=[])
    text = " ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "a.pdf").pages)
    captions = (
        Message("resonance.history_caption", node="A"),
        Message("resonance.response_caption", node="A"),
        Message("resonance.campbell_caption", device="pump"),
    )
    assert all(case.wording.say(caption) in text for caption in captions)
    with refused("resonance.no_pump"):
        api.figure(example("two-pipes"), "campbell").save(tmp_path / "a.svg")
