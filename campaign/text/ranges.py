"""Whole numbers and ranges of them, as people type them."""

import re

from campaign.errors import InputError

_TO = r"\s*(?:\.\.|-|\u2013)\s*"
_GC = re.compile(rf"(\d{{1,9}})(?:{_TO}(\d{{1,9}}))?")
_PERCENTAGES = re.compile(rf"(\d{{1,3}})\s*%?(?:{_TO}(\d{{1,3}}))?\s*%")
_RANGE = re.compile(rf"(\d{{1,9}}|n(?!\s*[-\u2013]))(?:{_TO}(\d{{1,9}}|n))?")


def parse_gc(text: str, n: int | None = None) -> tuple[int, int]:
    """Returns the lowest and highest GC count that text such as `6` or `4-6` allows.

    Given the length `n`, it also reads `any` and percentages such as `40-60%`, which are rounded inwards.
    Raises InputError for other text, and for percentages that no count meets.
    """
    text = text.strip()
    if n is not None and text.lower() == "any":
        return 0, n
    if match := _GC.fullmatch(text):
        return int(match[1]), int(match[2] or match[1])
    if n is not None and (match := _PERCENTAGES.fullmatch(text)):
        low, high = -(-n * int(match[1]) // 100), n * int(match[2] or match[1]) // 100
        if low > high:
            raise InputError(f"no word of {n} letters has a GC content of {text}; give a wider range")
        return low, high
    raise InputError(
        f"{text!r} is not a GC count; give a number of letters such as 6, or a range such as 4-6"
    )


def parse_range(text: str, n: int | None = None) -> range:
    """Returns the numbers that text such as `12` or `21..24` names, with both ends included.

    If `n` is given, the letter n stands for it, as in `3..n`, and such a range may be empty. Any other empty
    range raises InputError, as does other text.
    """
    match = _RANGE.fullmatch(text.strip())
    if match is None or (n is None and "n" in text):
        raise InputError(f"{text!r} is not a number or range; write it like 12, 21..24 or [8, 10, 12]")
    low, high = (int(end.replace("n", str(n))) for end in (match[1], match[2] or match[1]))
    if low > high and "n" not in text:
        raise InputError(f"the range {text} is empty; put the lower number first")
    return range(low, high + 1)
