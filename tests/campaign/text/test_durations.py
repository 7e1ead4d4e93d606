import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from campaign.errors import InputError
from campaign.text.durations import format_duration, parse_duration

READINGS = {"90": 90, 90: 90, "90s": 90, "5m": 300, "2H": 7200, "1d": 86400, ".5": 0.5, "1h 30 min": 5400}


@pytest.mark.parametrize(("text", "seconds"), READINGS.items())
def test_durations_are_read_in_seconds(text, seconds):
    assert parse_duration(text) == seconds


@pytest.mark.parametrize(
    "text", ["", "0", "-5s", "5x", "5ms", "1:30", "1,5s", "nan", "inf", "1e99", "1h30", True]
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="duration"):
        parse_duration(text)


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0s"), (2.504, "2.5s"), (59.6, "1m"), (3605, "1h"), (5400, "1h 30m"), (90000, "1d 1h")],
)
def test_durations_are_written_in_their_two_largest_units(seconds, text):
    assert format_duration(seconds) == text


@settings(derandomize=True, database=None, deadline=None)
@given(st.floats(0.2, 1e8))
def test_a_written_duration_reads_back_closely(seconds):
    assert parse_duration(format_duration(seconds)) == pytest.approx(seconds, rel=0.05)
