"""Masks, which say what each cycle of a read is used for, in the notations of four demultiplexers.

| Notation | Example | Letter for a cycle of the index |
|---|---|---|
| BCL Convert's OverrideCycles | `Y151;I8N2;N2I8;Y151` or `R1:Y151;I1:I8N2;I2:N2I8` | I |
| bcl2fastq's bases mask | `Y*,I8nn,I8n*,Y*` | I |
| Element's I1Mask and I2Mask | `I1:Y8N*` | Y |
| Picard's read structure | `151T8B8B151T` | B |
"""

import re
from typing import NamedTuple

_RUN = r"[YINU](?:\d{1,3}|\*)?"
_READ = re.compile(rf"(?:([RI][12]):)?((?:{_RUN})+)")
_STRUCTURE = re.compile(r"(?:(?:\d{1,3}|\+)[TBMSC])+")
_BETWEEN_READS = re.compile(r"\s*[;,]\s*|\s+")
_LIKE_A_MASK = re.compile(
    rf"(?:(?:[RI][12]:)?(?:{_RUN})+[;,] ?)+(?:[RI][12]:)?I[\d*][YINU\d*;,:R ]*|I[12]:(?:{_RUN})+"
    r"|\d+T(?:\d+[MS])*\d+B(?:\d+[TBMS])*"
)
# No mask is longer, and the bound keeps the patterns quick on a cell of free text.
_LONGEST = 200


class Run(NamedTuple):
    """Cycles in a row that are all compared with the index, or all not. No `length` means all the rest."""

    compared: bool
    length: int | None


class Mask(NamedTuple):
    """The mask of one index read. It has no `runs` if the read is not made.

    BCL Convert's masks run in the direction in which the index is written, and so turn round with it. The
    others are `in_read_order`. `start` is given only by a read structure, which does not mark where a read
    begins: it is the number of cycles of the whole run that come before the index.
    """

    runs: tuple[Run, ...]
    in_read_order: bool = True
    start: int | None = None


def looks_like_mask(text: str) -> bool:
    """Whether the text is a mask with an index in it, whatever it is called."""
    return len(text) <= _LONGEST and _LIKE_A_MASK.fullmatch(text.upper()) is not None


def run_masks(text: str, in_read_order: bool) -> tuple[Mask, Mask]:
    """Returns the masks of the first and the second index read, from the text of a mask for the whole run.

    `in_read_order` becomes that field of both, unless the text is a read structure, which is always in read
    order. Raises ValueError for text that is not such a mask.
    """
    text = text.upper().strip(";, ")
    if _STRUCTURE.fullmatch(text):
        return _structure_masks(text)
    reads = [_parse_read(each) for each in _BETWEEN_READS.split(text)]
    labels, letters = [label for label, _ in reads], [each for _, each in reads]
    if not any(labels):
        # The index reads follow read 1, unless the instrument makes them first.
        index_first = "I" in letters[0] and "Y" not in letters[0]
        labels = ["I1", "I2", "R1", "R2"] if index_first else ["R1", "I1", "I2", "R2"]
    by_label = dict(zip(labels, letters, strict=False))
    if len(by_label) < len(letters) or "" in by_label:
        raise ValueError("it does not give each read once")
    if "I" in by_label.get("R1", "") + by_label.get("R2", ""):
        raise ValueError("it has an index outside the two index reads")
    first, second = (Mask(_runs(by_label.get(label, ""), "I"), in_read_order) for label in ("I1", "I2"))
    return first, second


def index_mask(text: str, read: int) -> Mask:
    """Parses Element's mask for one index read, such as `I1:Y8N*`.

    Raises ValueError for other text, and for a mask that is labelled with another read.
    """
    label, letters = _parse_read(text.upper())
    if label not in ("", f"I{read + 1}"):
        raise ValueError("it takes the index from another read")
    return Mask(_runs(letters, "YI"))


def _parse_read(text: str) -> tuple[str, str]:
    """Splits one read's mask into its label, such as I1 or nothing, and the rest.

    Raises ValueError if the text is not a mask.
    """
    match = _READ.fullmatch(text) if len(text) <= _LONGEST else None
    if match is None or text.count("*") > 1:
        raise ValueError("it is not a mask such as Y151;I8N2;I8N2;Y151 or I1:Y8N*")
    return match[1] or "", match[2]


def _runs(letters: str, compared: str) -> tuple[Run, ...]:
    """Returns the runs of a mask such as `I8N2`. `compared` holds the letters for cycles of the index."""
    return tuple(
        Run(run[0] in compared, None if run.endswith("*") else int(run[1:] or 1))
        for run in re.findall(_RUN, letters)
    )


def _structure_masks(text: str) -> tuple[Mask, Mask]:
    """Returns the masks of the two index reads in a Picard read structure, such as `151T8B8B151T`."""
    masks, start = [], 0
    for length, letter in re.findall(r"(\d+|\+)(\D)", text):
        if letter == "B":
            masks.append(Mask((Run(True, None if length == "+" else int(length)),), start=start))
        start += 0 if length == "+" else int(length)
    if len(masks) > 2:
        raise ValueError("it has more than two indexes")
    first, second, *_ = [*masks, Mask(()), Mask(())]
    return first, second
