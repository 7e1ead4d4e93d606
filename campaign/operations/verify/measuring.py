"""Measures a word list, and names the words that break a constraint."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray

from campaign.wordlists.word_list import Place, WordList
from solvers.codes.instance import HAMMING, Instance

# Violations listed of each kind. A bad list can have millions, so the rest are only counted.
LISTED = 10

ProgressCallback = Callable[[str, float], None]
"""Called with a description of the current work, and the share of it that is done, from 0 to 1."""


@dataclass(frozen=True)
class Violation:
    """One way in which a word, a pair of words or a certificate breaks a constraint.

    Attributes
    ----------
    kind : str
        "duplicate", "distance", "rc", "gc", "run", "motif" or "stem". A false certificate is "certificate",
        and one that does not prove the constraints asked for is "unproved".
    value : int
        The distance, the GC count, the length of the run or stem, or the motif's position counted from 1.
    words : tuple
        The offending words, each with its `word`, `name` and `line`.
    message : str
        The same in a sentence.

    Examples
    --------
    >>> import campaign
    >>> (violation,) = campaign.verify({"liver": "ACGTTGCA", "skin": "ACGTTGCT"}, distance=3).violations
    >>> violation.kind, violation.value, [place.name for place in violation.words]
    ('distance', 1, ['liver', 'skin'])
    """

    kind: str
    value: int
    words: tuple[Place, ...]
    message: str


@dataclass(frozen=True)
class Measures:
    """What was measured of a code: its size and length, least distances, range of GC counts and longest run.

    Both distances are under the `metric`. `min_distance` is None for a single word, and `min_rc_distance`
    includes the distance from each word to its own reverse complement. Any other None is a measure that a
    certificate does not prove.
    """

    size: int
    n: int
    min_distance: int | None
    min_rc_distance: int | None
    gc_min: int
    gc_max: int
    max_run: int | None
    metric: str = field(default=HAMMING, kw_only=True)


def measure(words: WordList, progress: ProgressCallback | None = None, metric: str = HAMMING) -> Measures:
    """Returns the exact measures of a list that is not empty, with its distances under `metric`."""
    from solvers.verifier.letters import gc_counts, longest_runs
    from solvers.verifier.pairs import Pairs

    packed, n = words.code.packed, words.code.n
    counts = gc_counts(packed)
    plain, mirrored = (
        Pairs(
            packed, n, rc, progress=partial(progress, task) if progress else None, metric=metric
        ).least_distance()
        for rc, task in ((False, "comparing words"), (True, "comparing reverse complements"))
    )
    longest = int(longest_runs(packed, n).max())
    return Measures(
        len(packed), n, plain, mirrored or 0, int(counts.min()), int(counts.max()), longest, metric=metric
    )


def least_edit_distance(words: WordList) -> int | None:
    """The least Levenshtein distance in a list of lab size. None for a larger one, where it would be slow."""
    from solvers.verifier.pairs import Pairs
    from solvers.verifier.sides import LAB_SIZE

    code = words.code
    return (
        Pairs(code.packed, code.n, metric="levenshtein").least_distance() if len(code) <= LAB_SIZE else None
    )


def find_violations(
    words: WordList,
    measures: Measures,
    instance: Instance,
    progress: ProgressCallback | None = None,
    joints: Mapping[str, str] | None = None,
) -> tuple[int, list[Violation]]:
    """Returns the number of all violations of `instance`, and the first LISTED of each kind.

    `joints` are those motifs of `instance` that come from flanks, each with what it forms across the joint.
    """
    from solvers.verifier.letters import gc_counts, longest_runs, longest_stems, motif_starts

    packed, n = words.code.packed, words.code.n
    found = []
    unmeasured = measures.metric != instance.metric
    if unmeasured or (measures.min_distance is not None and measures.min_distance < instance.d):
        found.append(_close_pairs(words, instance, False, progress))
    if instance.rc and (unmeasured or (measures.min_rc_distance or 0) < instance.d):
        found.append(_close_pairs(words, instance, True, progress))
    counts, runs = gc_counts(packed), longest_runs(packed, n)
    off_range = (counts < instance.gc_min) | (counts > instance.gc_max)
    found.append(_single_words(words, "gc", counts, off_range, f"GC count {{}}, not {instance.gc_label}"))
    limit = instance.max_run or n
    found.append(_single_words(words, "run", runs, runs > limit, f"a run of {{}} letters, over {limit}"))
    motifs = []
    for motif in instance.avoid:
        starts = motif_starts(packed, n, motif)
        fault = f"the motif {motif} at letter {{}}"
        if joints and motif in joints:
            fault += f", and so forms {joints[motif]}"
        motifs.append(_single_words(words, "motif", starts, starts > 0, fault))
    found.append(
        (sum(total for total, _ in motifs), [each for _, first in motifs for each in first][:LISTED])
    )
    if (most := instance.max_stem) is not None:
        stems = longest_stems(packed, n)
        found.append(
            _single_words(words, "stem", stems, stems > most, f"a stem of {{}} letters, over {most}")
        )
    return sum(total for total, _ in found), [each for _, first in found for each in first]


def _close_pairs(
    words: WordList, instance: Instance, mirrored: bool, progress: ProgressCallback | None
) -> tuple[int, list[Violation]]:
    """Returns the number of pairs that are closer than `instance.d`, and violations for the first LISTED.

    With `mirrored`, each word is compared with the reverse complements, its own included.
    """
    from solvers.verifier.pairs import Pairs

    report = partial(progress, "counting violations") if progress else None
    search = Pairs(words.code.packed, words.code.n, mirrored, progress=report, metric=instance.metric)
    total, pairs = search.count_close(instance.d, LISTED)
    distance = "distance" if instance.metric == HAMMING else f"{instance.metric} distance"
    violations = []
    for pair in pairs:
        places = words.place(pair.first), words.place(pair.second)
        first, second = map(words.describe, places)
        if mirrored:
            other = (
                "its own reverse complement"
                if pair.first == pair.second
                else f"the reverse complement of {second}"
            )
            kind, message = "rc", f"{first} is at {distance} {pair.distance} from {other}"
        elif pair.distance == 0:
            kind, message = "duplicate", f"{first} is repeated as {second}"
        else:
            kind, message = "distance", f"{first} is at {distance} {pair.distance} from {second}"
        violations.append(Violation(kind, pair.distance, places, message))
    return total, violations


def _single_words(
    words: WordList, kind: str, values: NDArray[np.uint8], wrong: NDArray[np.bool_], fault: str
) -> tuple[int, list[Violation]]:
    """Returns the number of words that `wrong` marks, and violations of this `kind` for the first LISTED.

    `values` has the measure of each word. `fault` ends the message, and has `{}` in the place of that
    measure.
    """
    violations = []
    for index in np.flatnonzero(wrong)[:LISTED].tolist():
        place, value = words.place(index), int(values[index])
        violations.append(
            Violation(kind, value, (place,), f"{words.describe(place)} has {fault.format(value)}")
        )
    return int(wrong.sum()), violations
