"""The largest codes known for an instance, without any search."""

from typing import NamedTuple

from campaign.catalogue.folder import Catalogue
from campaign.published.figures import published_instances, published_values, tool_sets
from solvers.codes.instance import HAMMING, Instance

METRICS_BY_STRICTNESS = (HAMMING, "levenshtein", "seqlev", "free")
"""Words that conflict under one of these also conflict under all that follow.

Substitutions are edits, and `seqlev` takes a minimum that includes the Levenshtein distance. Two words within
2e by `seqlev` have a text halfway between them, which is within e of both when cut or filled to n letters.
"""


class Known(NamedTuple):
    """A size that is known for an instance.

    `source` is "catalogue", or a phrase for messages that begins with "published".
    """

    instance: Instance
    size: int
    source: str


def serves(stricter: Instance, wanted: Instance) -> bool:
    """Whether every code for the first instance is also one for the second."""
    return (
        stricter.n == wanted.n
        and stricter.d >= wanted.d
        and stricter.rc >= wanted.rc
        and wanted.gc_min <= stricter.gc_min <= stricter.gc_max <= wanted.gc_max
        and (stricter.max_run or stricter.n) <= (wanted.max_run or wanted.n)
        and METRICS_BY_STRICTNESS.index(stricter.metric) >= METRICS_BY_STRICTNESS.index(wanted.metric)
        and set(stricter.avoid) >= set(wanted.avoid)
        and (
            wanted.max_stem is None
            or (stricter.max_stem is not None and stricter.max_stem <= wanted.max_stem)
        )
    )


def known_sizes() -> list[Known]:
    """Returns the largest published size of each instance that has one, and then the catalogue's sizes."""
    sizes = []
    for cell in published_instances():
        best = published_values(cell)[0]
        source = f"published by {best.source}" if cell in tool_sets() else "published"
        sizes.append(
            Known(cell, best.size, source + (" for the best GC count" if best.best_gc_count else ""))
        )
    shipped = Catalogue().best_codes()
    return sizes + [Known(cell, stored.size, "catalogue") for cell, stored in shipped.items()]


def best_known(instance: Instance, sizes: list[Known]) -> Known | None:
    """Returns the largest of the `sizes` that is for this instance or a stricter one, or None if none is.

    Of equal sizes, one for the instance itself is preferred.
    """
    fitting = [known for known in sizes if serves(known.instance, instance)]
    return max(fitting, key=lambda known: (known.size, known.instance == instance), default=None)


def is_on_file(instance: Instance, sizes: list[Known]) -> bool:
    """Whether a size is known for exactly these constraints. Only then can a code be called above it."""
    return any(known.instance == instance for known in sizes)
