"""A check valve that slams twice leaves spikes that no one grid can be trusted with."""

import pytest
from lines import device, line, pipe, reservoir, run_only

from bergeron.solver import edit


def falling_supply(closing_time):
    """The supply falls below the outfall, so that the flow turns after a minute."""
    return line(
        pipe(length=1300, friction_factor=0.02),
        reservoir("S", [[0, 66], [30, 57.8]]),
        device("check_valve", "SA", closing_time=closing_time),
        reservoir("B", 60),
        duration=160,
    )


def warnings_with_in_hand(case, share):
    bare = run_only(case)
    rating = bare.extremes.max_pressure.head + share * bare.leading.surge
    result = bare.judged_as(edit(case, "AB.rating", rating))
    return [
        finding for finding in result.findings if finding.message.id == "finding.repeated_slams"
    ]


def test_a_slim_margin_among_repeated_slams_gets_a_caution():
    (caution,) = warnings_with_in_hand(falling_supply(2.7), 0.02)
    assert (caution.severity, caution.device) == ("caution", "check_valve SA")
    assert "max_pressure" in caution.undermines


@pytest.mark.parametrize(("closing_time", "share"), [(2.7, 0.6), (0, 0.02)])
def test_a_wide_margin_or_a_valve_that_never_slams_gets_none(closing_time, share):
    assert not warnings_with_in_hand(falling_supply(closing_time), share)
