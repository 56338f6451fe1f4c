import math
import threading

import pytest
from lines import IMPEDANCE, device, example, line, pipe, reservoir, valve
from said import ids, part, refused
from shell import bergeron

from bergeron import api
from bergeron.resources import examples
from bergeron.solver import CaseError, criteria, edit, solve
from bergeron.solver.base.messages import Message
from bergeron.solver.base.progress import Cancelled
from bergeron.solver.case.validation import validate
from bergeron.solver.criteria.criterion import Assessment, Criterion
from bergeron.solver.studies import sizing_search
from bergeron.solver.studies.design_parameters import design_parameter
from bergeron.solver.studies.find_size import find_size
from bergeron.solver.studies.search_range import SearchRange
from bergeron.solver.studies.sizing import Sizing
from bergeron.solver.studies.sizing_bounds import Bounds, Limit

STOP = device("flow", "B", name="gate", flow=[[0, 0.1], [0, 0]])
JOUKOWSKY = 0.1 * IMPEDANCE


def size(case, key, highest=None, lowest=None, low=None, high=None, **keywords):
    limits = (None if h is None else Limit.read(str(h), case) for h in (highest, lowest))
    return find_size(
        SearchRange.of(design_parameter(case, key), low, high), Bounds(*limits), **keywords
    )


def command(*options, case="air-vessel"):
    return bergeron("size", examples()[case], *options)


def tank(**keys):
    return line(reservoir(), STOP, device("surge_tank", "B", name="shaft", area=1, **keys))


def fails_on(trial):
    """The codes of the findings of a full solution that say what the trial's fault says."""
    findings = solve(validate(trial.draft), "moc").findings
    return {finding.code for finding in findings if finding.message.id == trial.fault.id}


def area_for(rise):
    """A rigid column lifts a tank of area S by Q √(L / gAS)."""
    return 0.1**2 * IMPEDANCE / rise**2


def test_michauds_main_needs_8_35_cubic_metres_to_hold_150_m():
    answer = command("--vary", "vessel.gas_volume", "--max-head", "150", "--json").json
    assert answer["value"] == pytest.approx(8.35, abs=0.01)
    assert answer["best"]["max_head"] <= 150
    assert answer["cross_check"]["agrees"]
    assert answer["warnings"] == []


def test_a_tank_is_run_until_its_own_peak_however_short_the_case():
    sizing = size(tank(), "shaft.area", 101)
    assert sizing.answer.value == pytest.approx(area_for(1), rel=0.005)
    quarter_period = math.pi / 2 * math.sqrt(IMPEDANCE * area_for(1))
    assert sizing.result.case.run.duration > quarter_period > 10


def test_the_range_grows_when_the_first_guess_is_far_too_small():
    sizing = size(edit(tank(), "shaft.area", 0.01), "shaft.area", lowest=99)
    assert sizing.answer.value == pytest.approx(area_for(1), rel=0.005)


def test_a_tank_that_overflows_will_not_do():
    sizing = size(tank(top=101), "shaft.area", 120)
    assert sizing.answer.value == pytest.approx(area_for(1), rel=0.005)
    assert fails_on(sizing.just_below) == {"overflows"}


def test_a_vessel_keeps_its_filling_and_must_not_drain():
    case = edit(example("air-vessel"), "vessel.total_volume", 9.07)
    sizing = size(case, "vessel.gas_volume", 170, low=4, high=20)
    sized = sizing.result.case.devices[2]
    assert sized.total_volume / sized.gas_volume == pytest.approx(9.07 / 8.685, rel=1e-5)
    assert sized.gas_volume == pytest.approx(8.685, rel=0.03)
    assert fails_on(sizing.just_below) == {"drains"}


def test_the_closing_time_of_an_imposed_flow_is_michauds():
    sizing = size(line(reservoir(), STOP), "gate.closing_time", 120)
    assert sizing.answer.value == pytest.approx(2 * JOUKOWSKY / 20, rel=1e-3)


def test_a_relief_valve_must_pass_what_the_rise_leaves():
    relief = device("relief_valve", "B", name="relief", set_head=110, full_head=120, rated_flow=1)
    sizing = size(line(reservoir(), STOP, relief), "relief.rated_flow", 120)
    assert sizing.answer.value == pytest.approx(0.1 - 20 / IMPEDANCE, rel=1e-3)


def test_the_flywheel_of_the_reference_holds_the_trough_of_the_reference():
    case = edit(example("pump-trip"), "pump.trip.inertia", None)
    sizing = size(case, "pump.inertia", lowest=50.36, low=5, high=100)
    assert sizing.answer.value == pytest.approx(20, rel=0.01)


def test_a_narrow_dip_is_found_and_larger_values_are_said_to_fail_again():
    """A flow cut evenly in just 4L/a leaves no wave; in a time T near that, |1 - 4L/aT| aV/g."""
    sizing = size(line(reservoir(), STOP), "gate.flow", lowest=99, low=0.5, high=7)
    early, late = 4 / (1 + 1 / JOUKOWSKY), 4 / (1 - 1 / JOUKOWSKY)
    assert sizing.answer.value == pytest.approx(early, rel=1e-3)
    assert sizing.failing_again[0].value == pytest.approx(late, rel=1e-3)
    assert part(sizing.warnings[0], "sizing.fails_again")["value"].value == pytest.approx(
        late, 1e-3
    )


def test_a_limit_of_pressure_holds_between_the_nodes_at_each_elevation():
    """The full rise reaches all but the last aT/2 of the pipe, which lies lowest at its inlet."""
    case = line(reservoir(), STOP, {"name": "B", "elevation": 40})
    pressure = f"{(100 + JOUKOWSKY - 20) * case.weight} Pa"
    sizing = size(case, "gate.closing_time", pressure)
    assert sizing.answer.value == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(
    ("highest", "reason"), [(90, "sizing.steady_too_high"), (100.1, "sizing.still_improving")]
)
def test_it_says_why_no_value_will_do(highest, reason):
    sizing = size(tank(), "shaft.area", highest, low=1, high=4)
    answer = sizing.to_dict()
    assert answer["value"] is None
    assert sizing.reason.id == reason
    assert answer["reason"] == tank().wording.say(sizing.reason)
    assert answer["best"]["max_head"] == pytest.approx(100 + math.sqrt(area_for(1) / 4), abs=0.01)


def test_the_command_says_when_none_will_do_and_when_any_will():
    options = "--vary", "vessel.gas_volume", "--from", "2000 L", "--to", "9", "--max-head"
    assert command(*options, "13 bar", "--json").json["value"] is None
    assert "No value from 2 m³ to 9 m³" in command(*options, "139").out
    assert "No protection is needed" in command(*options, "1000 ft").out
    assert "Even the smallest value tried, 2 m³" in command(*options, "170").out


def test_values_that_are_not_valid_fail():
    sizing = size(example("air-vessel"), "vessel.exponent", 200, low=0.5, high=1.5)
    assert sizing.answer.value == 1
    with pytest.raises(CaseError) as caught:
        validate(sizing.just_below.draft)
    assert caught.value.place == ("device", 2, "exponent")
    assert ids(sizing.just_below.fault) == ids(caught.value)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["vessel.gas_volum", "--max-head", "150"], '"vessel.gas_volume"'),
        (["vessel.gas_volume"], "--max-head"),
        (["vessel.gas_volume", "--max-head", "150 kg"], "--max-head"),
        (["vessel.gas_volume", "--max-head", "nan"], "--max-head"),
        (["vessel.gas_volume", "--max-head", "150", "--from", "0"], "--from"),
    ],
)
def test_bad_options_are_refused_by_name(options, words):
    outcome = command("--vary", *options)
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.parametrize(
    ("key", "more", "message"),
    [
        ("vessel.gas_volume", {"min_head": 160}, "sizing.limits_cross"),
        ("vessel.gas_volume", {"low": 3, "high": 2}, "sizing.range_falls"),
        ("Chailly.closing_time", {}, "sizing.needs_manoeuvre"),
    ],
)
def test_a_question_without_an_answer_is_refused(key, more, message):
    with refused(message):
        api.size(example("air-vessel"), key, max_head=150, **more)


@pytest.mark.parametrize("key", ["closing_time", "opening.duration", "duration", "opening"])
@pytest.mark.parametrize(
    ("written", "rows"),
    [
        ([[0, 1], [1, 1], ["2 s", 0.2], [5, 0], [6, 0]], [0, 1, 3, 9, 10]),
        ({"unit": "%", "points": [[1, 100], [1, 25], [1, 0]]}, [1, 7, 9]),
        ({"from": 1, "to": 0, "start": 1, "duration": "500 ms", "exponent": 2}, [1, 9]),
    ],
)
def test_any_schedule_is_stretched_from_its_first_move(key, written, rows):
    case = line(reservoir(), valve(opening=written, name="gate"))
    before = case.devices[1].opening
    after = validate(design_parameter(case, f"gate.{key}").set(8)).devices[1].opening
    assert after.times == pytest.approx(rows)
    assert (after.values.tolist(), after.exponent) == (before.values.tolist(), before.exponent)


def test_the_answer_is_the_same_run_when_it_is_applied():
    answer = size(tank(), "shaft.area", 103, low=0.1, high=2).answer
    assert solve(validate(answer.draft)).moc.nodes["B"].max_head == answer.reach.highest <= 103


def test_cancelling_leaves_no_thread_behind():
    def cancel(task, fraction):
        raise Cancelled

    before = threading.active_count()
    with pytest.raises(Cancelled):
        size(tank(), "shaft.area", 101, progress=cancel)
    assert threading.active_count() <= before


def test_a_case_without_a_steady_state_is_refused():
    case = line(pipe(), reservoir(), reservoir("B", 90), device("surge_tank", "B", area=1))
    with pytest.raises(CaseError) as unsolved:
        solve(case)
    with refused(unsolved.value.message.id):
        size(case, "surge_tank B.area", 101)


class Freeboard(Criterion):
    """A made-up criterion: the tank's level must stay under 101 m."""

    name = code = "freeboard"
    title = Message("error.verbatim", text="Freeboard")

    def __init__(self, is_measured):
        self.is_measured = is_measured

    def assess(self, runs):
        excess = max(run.nodes["B"].max_head for run in runs.runs) - 101
        findings = (self.finding(self.title),) if excess > 0 else ()
        return Assessment(self, excess=excess if self.is_measured else -math.inf, findings=findings)


def limited_tank(**ends):
    case = edit(tank(), "limits.max_pressure", 102)
    return find_size(SearchRange.of(design_parameter(case, "shaft.area"), **ends), Bounds.of(case))


@pytest.fixture(scope="module")
def before():
    return limited_tank(low=1, high=2).answer.value


@pytest.mark.parametrize("is_measured", [True, False])
def test_a_new_criterion_makes_the_size_grow(monkeypatch, before, is_measured):
    monkeypatch.setattr(criteria, "CRITERIA", (*criteria.CRITERIA, Freeboard(is_measured)))
    sizing = limited_tank(low=1, high=6)
    assert before == pytest.approx(area_for(2), rel=0.01)
    assert sizing.answer.value == pytest.approx(area_for(1), rel=0.005)
    assert sizing.design.word == "pass"
    assert sizing.to_dict()["criteria"][-1]["name"] == "freeboard"


def test_it_names_the_new_criterion_that_no_value_meets(monkeypatch):
    monkeypatch.setattr(criteria, "CRITERIA", (*criteria.CRITERIA, Freeboard(True)))
    reason = limited_tank(low=1, high=3).reason
    assert part(reason, "sizing.other_criterion")["criterion"] == Freeboard.title


def test_a_search_that_is_cut_short_says_where_the_answer_lies(monkeypatch):
    monkeypatch.setattr(sizing_search, "_AIMED_ROUNDS", 0)
    monkeypatch.setattr(sizing_search, "_ROUNDS", 0)
    (caution,) = size(line(reservoir(), STOP), "gate.closing_time", 120, low=2, high=9).cautions()
    assert caution.id == "sizing.not_converged"
    assert caution["low"].value < 2 * JOUKOWSKY / 20 < caution["high"].value


@pytest.mark.parametrize(
    ("key", "written"),
    [("shaft.area", "12 ft2"), ("reservoir A.head", "9 bar"), ("fluid.temperature", "15 °C")],
)
def test_a_value_is_quoted_in_the_unit_that_the_case_writes_it_in(key, written):
    case = edit(edit(tank(), "A.elevation", 7), key, written)
    parameter = design_parameter(case, key)
    measure = Sizing(SearchRange.of(parameter), Bounds.of(case), []).measure(parameter.value)
    assert case.wording.say(measure) == written.replace("ft2", "ft²")
