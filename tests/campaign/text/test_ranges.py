import pytest

from campaign.errors import InputError
from campaign.text.ranges import parse_gc, parse_range


@pytest.mark.parametrize(
    ("text", "counts"),
    [("6", (6, 6)), ("4-6", (4, 6)), (" 4 .. 6", (4, 6)), ("40-60%", (5, 7)), ("50%", (6, 6))],
)
def test_gc_counts_are_numbers_ranges_or_percentages_rounded_inwards(text, counts):
    assert parse_gc(text, 12) == counts


@pytest.mark.parametrize(("text", "n"), [("", 12), ("0.5", 12), ("4-", 12), ("50%", 11), ("50%", None)])
def test_other_gc_counts_are_refused(text, n):
    with pytest.raises(InputError, match="GC"):
        parse_gc(text, n)


def test_ranges_include_both_ends_and_may_end_at_n():
    assert list(parse_range("13..n", 15)) == [13, 14, 15]
    assert list(parse_range("13..n", 12)) == []
    assert list(parse_range("n", 12)) == [12]


@pytest.mark.parametrize("text", ["n-1", "n-2..n", "9..3", "3,4"])
def test_a_range_that_could_be_misread_is_refused(text):
    with pytest.raises(InputError, match="range"):
        parse_range(text, 12)
