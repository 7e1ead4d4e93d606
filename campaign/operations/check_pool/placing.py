"""Puts the letters of an index on the cycles of its read, as the sheet's cycles, mask and orientation say."""

from typing import NamedTuple

from campaign.wordlists.settings.masks import Mask

_COMPLEMENT = str.maketrans("ACGT", "TGCA")


class ReadPlan(NamedTuple):
    """How one index of a sample is read. `cycles` and `mask` are None where the sheet does not say.

    With `reverse`, the instrument reads the reverse complement of what is written.
    """

    cycles: int | None = None
    mask: Mask | None = None
    reverse: bool = False


def reverse_complement(index: str) -> str:
    return index[::-1].translate(_COMPLEMENT)


def place(index: str, plan: ReadPlan, other_fit: bool = False) -> str:
    """Returns the letter of `index` that is expected in each cycle, with N in a cycle that is not compared.

    The result is empty if the index is not read at all.

    A mask may compare fewer cycles than the index has letters, and the makers do not say which letters then
    count. We take the index to run on through the cycles that are left out. With `other_fit`, its first
    letters go on the compared cycles instead, and a mask with a star spans just the index.

    >>> from campaign.wordlists.settings.masks import index_mask
    >>> place("ACGTTGCA", ReadPlan(cycles=6, mask=index_mask("N2Y*", 0)), other_fit=True)
    'NNACGT'
    """
    letters = reverse_complement(index) if plan.reverse else index
    if plan.mask is None:
        return letters[: plan.cycles]
    compared = _compared_cycles(plan.mask, plan.cycles, len(index), other_fit)
    if plan.reverse and not plan.mask.in_read_order:
        compared.reverse()
    if len(letters) > sum(compared) and not other_fit:
        placed = [letter if used else "N" for letter, used in zip(letters, compared, strict=False)]
    else:
        remaining = iter(letters)
        placed = [next(remaining, "N") if used else "N" for used in compared]
    return "".join(placed[: plan.cycles]).rstrip("N")


def _compared_cycles(mask: Mask, cycles: int | None, letters: int, other_fit: bool) -> list[bool]:
    """Returns for each cycle of `mask` whether it is compared, for an index of so many `letters`.

    A part of the mask that has no length takes what the other parts leave of the read's `cycles`. If `cycles`
    is None, the read is long enough to compare the whole index, or with `other_fit` just as long as the
    index.
    """
    fixed = [run for run in mask.runs if run.length is not None]
    if cycles is not None or other_fit:
        rest = (letters if cycles is None else cycles) - sum(run.length or 0 for run in fixed)
    else:
        # The read is then as long as the whole index needs.
        rest = letters - sum(run.length or 0 for run in fixed if run.compared)
    return [run.compared for run in mask.runs for _ in range(rest if run.length is None else run.length)]
