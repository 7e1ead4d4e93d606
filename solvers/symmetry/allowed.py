"""Which symmetries an instance allows.

Under Hamming distance that depends only on the GC range. An edit metric or a filter allows only *uniform*
symmetries, which rename the letters in the same way at every position and may reverse the word.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.codes.instance import Instance
from solvers.codes.motifs import IUPAC, letters_of
from solvers.codes.symmetry import ALL_LETTER_MAPS, GC_KEEPING, LETTER_MAP
from solvers.codes.words import LETTERS
from solvers.kernels.edit.metric import REVERSIBLE
from solvers.symmetry.elements import Elements


def allows_swap(instance: Instance) -> bool:
    """Returns whether the instance's GC range is kept when every GC count w is turned into n - w."""
    return instance.gc_min + instance.gc_max == instance.n


def letter_maps_for(instance: Instance) -> int:
    """Returns how many of LETTER_MAPS, the permutations of the letters, keep the GC range at any position.

    They are the first ones: all 24 if `instance` allows any GC count, and otherwise 4.
    """
    return ALL_LETTER_MAPS if instance.allows_any_gc else GC_KEEPING


def keep_gc_range(instance: Instance, elements: Elements) -> NDArray[np.bool_]:
    """Returns for each symmetry, a row of `elements`, whether it keeps words in the instance's GC range."""
    maps = elements & LETTER_MAP
    swaps_everywhere = (maps // GC_KEEPING == 1).all(axis=1)
    return (maps < letter_maps_for(instance)).all(axis=1) | (swaps_everywhere & allows_swap(instance))


def allows_uniform(instance: Instance, letters: tuple[int, ...], reverses: bool) -> bool:
    """Returns whether a uniform symmetry takes every valid code of `instance` to a valid code.

    The symmetry renames letter k of LETTERS to `letters[k]` at every position, and also reverses each word if
    `reverses` is set.
    """
    strong = sorted(letters[2:])
    # Complements, and so RC and stems, survive only if the pairs A-T and C-G stay pairs.
    keeps_pairs = strong in ([0, 1], [2, 3])
    keeps_gc = strong == [2, 3] or instance.allows_any_gc or (keeps_pairs and allows_swap(instance))
    motifs = {_motif_image(motif, (0, 1, 2, 3), False) for motif in instance.avoid}
    return (
        keeps_gc
        and (keeps_pairs or (not instance.rc and instance.max_stem is None))
        and (instance.metric in REVERSIBLE or not reverses)
        and all(_motif_image(motif, letters, reverses) in motifs for motif in instance.avoid)
    )


def _motif_image(motif: str, letters: tuple[int, ...], reverses: bool) -> tuple[object, ...]:
    """Returns what `motif` becomes if letter k is renamed to `letters[k]` and, if `reverses`, it is reversed.

    The result is meant for comparing motifs. It holds whether the motif is anchored at the start, then the
    set of bases at each of its positions, and then whether it is anchored at the end.
    """
    bases = [frozenset(letters[LETTERS.index(base)] for base in IUPAC[x]) for x in letters_of(motif)]
    return (motif.startswith("^"), *bases, motif.endswith("$"))[:: -1 if reverses else 1]
