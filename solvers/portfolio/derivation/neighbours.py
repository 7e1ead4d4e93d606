"""Lists the instances that are one step of derivation from an instance."""

from solvers.codes.instance import MAX_LENGTH, Instance

# Each pair is a change of the length n and of the distance d.
_PLAIN = ((0, -1), (1, 0), (-1, 0), (-1, -1))
"""Relaxing, lengthening, shortening and puncturing, without RC."""
_MIRRORED = ((0, -1), (1, 0), (-2, 0), (-2, -2))
"""The same steps with RC, where positions are removed in mirrored pairs."""
_MIDDLE = ((-1, -1), (-1, 0))
"""Puncturing and shortening the middle position, which an RC code of odd length also allows."""
_HALVED = ((0, 0), *_MIDDLE)
"""Halving. The involution may fix one position more than reversal does, and that position is then removed."""
_FURTHER = ((0, 1), (1, 1))
"""Steps to a larger distance. No words can be taken there, but a code's group can."""


def neighbours(source: Instance) -> list[Instance]:
    """Returns the instances for which `derive` may make a code from a code for `source`, each once.

    They differ from the source a little in length or distance, or in RC. A step that changes the length has
    one neighbour for each way in which the GC range can move with it. The list is empty unless the source has
    Hamming distance and no filter on motifs or stems.
    """
    if not source.is_plain_hamming:
        return []
    changes: tuple[tuple[int, int], ...] = _MIRRORED if source.rc else _PLAIN
    if source.rc and source.n % 2:
        changes += _MIDDLE
    steps = [(source.rc, change) for change in changes + _FURTHER]
    across_rc = [(False, (0, 0))] if source.rc else [(True, change) for change in _HALVED]
    found = []
    for rc, (longer, further) in across_rc + steps:
        n, d = source.n + longer, source.d + further
        for gc_shift in range(min(0, longer), max(0, longer) + 1):
            low, high = max(0, source.gc_min + gc_shift), min(n, source.gc_max + gc_shift)
            if 1 <= d <= n <= MAX_LENGTH and low <= high:
                found.append(Instance(n, d, rc, low, high, source.max_run))
        if source.allows_any_gc and 1 <= d <= n <= MAX_LENGTH:
            found.append(Instance(n, d, rc, 0, n, source.max_run))  # Any GC count stays any at a new length.
    return list(dict.fromkeys(found))
