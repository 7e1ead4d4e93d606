"""Durations, read and written."""

import re

from campaign.errors import InputError

_SECONDS = {"d": 86_400, "h": 3_600, "m": 60, "s": 1}
# A duration above ten years is taken for a mistake.
_LONGEST = 10 * 365 * _SECONDS["d"]
# No real duration is longer, and the limit bounds the work of the patterns below.
_MAX_CHARACTERS = 64
_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?"
_PART = re.compile(rf"({_NUMBER}) ?(d(?:ays?)?|h(?:ours?|rs?)?|m(?:inutes?|ins?)?|s(?:econds?|ecs?)?) ?")


def parse_duration(text: str | float) -> float:
    """Returns the seconds in a duration such as `90`, `90s`, `5m`, `2h`, `1d` or `1h 30m`.

    Raises InputError for other text, and unless the duration is above zero and at most ten years.
    """
    spelled = " ".join(str(text).lower().split())
    if len(spelled) <= _MAX_CHARACTERS and re.fullmatch(_NUMBER, spelled):
        seconds = float(spelled)
    elif 0 < len(spelled) <= _MAX_CHARACTERS and not _PART.sub("", spelled):
        seconds = sum(float(number) * _SECONDS[unit[0]] for number, unit in _PART.findall(spelled))
    else:
        raise InputError(
            f"{str(text)[:_MAX_CHARACTERS]!r} is not a duration; write it like 90, 90s, 5m, 2h or 1d"
        )
    if not 0 < seconds <= _LONGEST:
        raise InputError(f"the duration {spelled} is out of range; give more than 0s and at most ten years")
    return seconds


def format_duration(seconds: float) -> str:
    """A duration in its two largest units, such as `2.5s`, `45s` or `1h 30m`."""
    if seconds < 10:
        return f"{round(max(seconds, 0), 2):g}s"
    rest = round(seconds)
    parts: list[str] = []
    for unit, length in _SECONDS.items():
        count, rest = divmod(rest, length)
        if count or parts:
            parts.append(f"{count}{unit}" if count else "")
    return " ".join(parts[:2]).strip()
