import numpy as np
import pytest
from lines import AREA, device, example, line, pipe, reservoir, valve
from said import refused
from shell import bergeron

from bergeron import resources
from bergeron.solver import edit, load
from bergeron.solver.classical.sparre import gradual
from bergeron.solver.curves.schedule import Schedule
from bergeron.solver.studies.full_stroke import FullStroke
from bergeron.solver.studies.valve_manoeuvres import Manoeuvres
from bergeron.solver.studies.worst_start import find_worst

CAREY = resources.examples()["three-sections"]


def test_the_command_finds_careys_worst_closure_and_opening():
    closing = bergeron("worst", CAREY, "--device", "gate", "--json").json
    opening = closing["on_opening"]
    assert (closing["opening"], opening["opening"]) == pytest.approx((1 / 3, 0), abs=1e-3)
    for found, key, surge in ((closing, "max_head", 165.0), (opening, "min_head", -131.2)):
        assert [found[key] - 510, found["moc"][key] - 510] == pytest.approx([surge] * 2, rel=1e-3)
        assert (found["node"], round(found["time"], 2)) == ("D", 2.19)
        assert found["cross_check"]["agrees"]
    assert "165 m at D" in bergeron("worst", CAREY, "--device", "gate").out


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("run.duration", 0.1),
        ("gate.opening", [[0, 1], [20, 1], [23.285, 0.5]]),
        ("gate.opening", [[0, 0], [0.657, 0.1]]),
    ],
)
def test_only_the_rate_matters(key, value):
    peak = find_worst(Manoeuvres.of(edit(example("three-sections"), key, value), "gate")).peak
    assert (peak.opening, peak.surge) == pytest.approx((1 / 3, 165.0), rel=1e-3)


def test_a_long_run_without_friction_finds_the_later_beat_that_de_sparres_series_has():
    stops = 2 * 445 * 6.5 / (9.81 * 6.57) * (3 - np.arange(83)).clip(min=0)
    series = gradual(stops, 510, (0.6233, 0.6164))
    case = edit(example("three-sections"), "run.duration", 60)
    peak = find_worst(Manoeuvres.of(case, "gate")).peak
    assert series.argmax() > 3
    assert peak.spot.time > 12
    assert 165 < peak.surge == pytest.approx(series.max(), rel=0.02)  # the series is linearised


@pytest.mark.parametrize("time", [7.3, 151])
def test_the_worst_linear_closure_lasts_a_round_trip_and_gives_michauds_head(time):
    case = line(reservoir(), valve(opening=[[0, 1], [time, 0]], rated_flow=0.2))
    peak = find_worst(Manoeuvres.of(case, "valve B")).peak
    michaud = 2 * 1000 * 0.2 / AREA / (9.81 * time)
    assert (peak.opening, peak.surge) == pytest.approx((2 / time, michaud), rel=1e-3)


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("nozzle", {"diameter": 0.05}),
        ("orifice", {"diameter": 0.05}),
        ("flexible_valve", {"area": 0.002, "deflection": 0, "rated_head": 100}),
    ],
)
def test_every_kind_of_outlet_has_its_worst_at_a_round_trip(kind, keys):
    case = line(reservoir(), device(kind, "B", opening=[[0, 1], [9, 0]], **keys))
    worst = find_worst(Manoeuvres.of(case, f"{kind} B"))
    assert worst.peak.opening == pytest.approx(2 / 9, rel=1e-3)
    assert worst.result.cross_check.agrees


def test_a_valve_in_the_line_draws_down_the_side_that_supplies_it():
    ends = reservoir(head=200), reservoir("D", 100)
    case = line(pipe(), pipe("C", "D"), *ends, valve("BC", [[0, 1], [8, 0]]))
    closing, opening = (find_worst(Manoeuvres.of(case, "valve BC", way)) for way in (True, False))
    assert closing.peak.surge == pytest.approx(2 * 1000 * 0.1 / AREA / (9.81 * 8), rel=1e-3)
    assert (opening.peak.opening, opening.peak.spot.node) == (0, "B")


@pytest.mark.parametrize(
    ("rows", "closing", "opening", "rest"),
    [
        ([(1, 1), (3, 0.2), (11, 0)], True, 0.6, [(1, 0.6), (2, 0.2), (10, 0)]),
        ([(1, 1), (3, 0.2), (11, 0)], True, 0.1, [(1, 0.1), (5, 0)]),
        ([(1, 1), (3, 0.2), (11, 0)], False, 0.1, [(1, 0.1), (5, 0.2), (7, 1)]),
        ([(0, 1), (2, 0), (5, 0), (15, 1)], False, 0.5, [(5, 0.5), (10, 1)]),
        (
            [(0, 1), (1, 0.5), (4, 0.5), (5, 0)],
            True,
            0.75,
            [(0, 0.75), (0.5, 0.5), (3.5, 0.5), (4.5, 0)],
        ),
        ([(2, 1), (2, 0)], True, 0.5, [(2, 0.5), (2, 0)]),
    ],
)
def test_a_valve_that_starts_part_way_follows_the_rest_of_its_law(rows, closing, opening, rest):
    stroke = FullStroke.of(Schedule(tuple(rows)), closing, 1)
    assert np.array(stroke.rest_from(opening).written()) == pytest.approx(np.array(rest))


def test_the_rest_of_a_power_law_is_a_power_law():
    rest = FullStroke.of(Schedule(((0, 1), (8, 0)), 2), True, 1).rest_from(0.25)
    assert rest.written() == {"from": 0.25, "to": 0, "start": 0, "duration": 4, "exponent": 2}


@pytest.mark.parametrize(
    ("name", "message"), [("gat", "error.did_you_mean"), ("lake", "worst.no_opening")]
)
def test_a_wrong_device_is_refused(name, message):
    with refused(message):
        Manoeuvres.of(example("three-sections"), name)
    outcome = bergeron("worst", CAREY, "--device", name)
    assert outcome.status == 2
    assert "gate" in outcome.err


def test_a_valve_that_does_not_move_is_refused(tmp_path):
    path = tmp_path / "still.toml"
    path.write_text(CAREY.read_text(encoding="utf-8").replace("[[0, 1], [6.57, 0]]", "1"), "utf-8")
    with refused("worst.never_moves"):
        Manoeuvres.of(load(path), "gate")
    outcome = bergeron("worst", path, "--device", "gate")
    assert outcome.status == 2
    assert "still.toml" in outcome.err
