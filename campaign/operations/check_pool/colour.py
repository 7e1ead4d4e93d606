"""Colour balance: whether a sequencer sees enough signal in each cycle of an index read.

The rules are those of Illumina's knowledge articles 1241, 1931, 3339 and 8422, its pooling guide and the iSeq
100 guide.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from campaign.wordlists.word_list import listing


class Chemistry(NamedTuple):
    """How a sequencer sees the letters. On every chemistry, a cycle that lights no channel is an error."""

    channels: dict[str, str]
    """The letters that light each channel, by the channel's name."""
    needed: tuple[str, ...] = ()
    """The channels that every cycle must light. To leave another one unlit gives only a warning."""

    @property
    def has_dark_letter(self) -> bool:
        return "G" not in "".join(self.channels.values())


CHEMISTRIES = {
    "four-channel": Chemistry({"red": "AC", "green": "GT"}, needed=("red", "green")),
    "two-channel": Chemistry({"red": "AC", "green": "AT"}),
    "xleap": Chemistry({"blue": "AC", "green": "CT"}, needed=("green",)),
    "one-channel": Chemistry({"first-image": "AT", "second-image": "CT"}),
}


@dataclass(frozen=True)
class ColourProblem:
    """A cycle of an index read that lacks a colour, or indexes that begin with two dark cycles.

    Attributes
    ----------
    index : int
        The index read, 1 or 2.
    cycle : int or None
        The cycle, counted from 1. None for indexes that begin GG.
    severity : {"error", "warning"}
        An error makes the pool invalid, and a warning does not.
    message : str
        A sentence that says what is missing.

    Examples
    --------
    >>> import campaign
    >>> (lane,) = campaign.check_pool(["AGAC", "TGCA"], chemistry="two-channel").lanes
    >>> problem = lane.colour_problems[0]
    >>> problem.severity, problem.message
    ('error', 'index 1, cycle 2 is dark: only G')
    """

    index: int
    cycle: int | None
    severity: str
    message: str


def colour_problems(
    read: int, indexes: Sequence[str], names: Sequence[str], chemistry: Chemistry
) -> Iterator[ColourProblem]:
    """Yields the errors and warnings of colour balance in one index read of a lane.

    `read` is 1 or 2 here, as in the messages. `indexes` are as the sequencer reads them, and `names` are
    those of their samples. A sample with an N or no letter in a cycle adds no signal.
    """
    dark = [name for name, index in zip(names, indexes, strict=True) if index.startswith("GG")]
    if dark and chemistry.has_dark_letter:
        if len(dark) == sum(map(bool, indexes)):
            yield ColourProblem(
                read, None, "error", f"index {read}: every one begins GG, so cycles 1 and 2 are dark"
            )
        else:
            yield ColourProblem(
                read, None, "warning", f"index {read} begins GG, which is dark, in {listing(dark)}"
            )
    for cycle, column in enumerate(zip_longest(*indexes, fillvalue="N"), 1):
        letters = set(column) - {"N"}
        unlit = [name for name, lighting in chemistry.channels.items() if letters.isdisjoint(lighting)]
        if not letters or not unlit:
            continue
        all_dark = len(unlit) == len(chemistry.channels)
        severity = "error" if all_dark or set(unlit) & set(chemistry.needed) else "warning"
        fault = "is dark" if all_dark else f"has no {unlit[0]} signal"
        known = len(column) - column.count("N")
        some = f", in the {known} of {len(column)} samples with a letter there" * (known < len(column))
        message = f"index {read}, cycle {cycle} {fault}: only {' and '.join(sorted(letters))}{some}"
        yield ColourProblem(read, cycle, severity, message)
