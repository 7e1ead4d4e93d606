"""`import`: verifies word lists and stores each for the instances it improves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from campaign.operations.measuring import ProgressCallback
from campaign.operations.verify import Constraints, Verification, check_constraints, reached_distance
from campaign.reducer.known import serves
from campaign.wordlists.reading import ReadingOptions, read_words
from campaign.wordlists.word_list import WordList
from solvers.instance import Instance
from solvers.verifier.check import verify
from storage.codes import Provenance, best_codes, store_code
from storage.database import Database, open_database

IMPORTED = "imported"


class Offer(NamedTuple):
    """An instance that a list meets, the best size stored `before`, and whether the list was stored."""

    instance: Instance
    before: int
    stored: bool


@dataclass(frozen=True)
class Import:
    source: str
    verification: Verification
    offers: tuple[Offer, ...]


def import_lists(
    files: Sequence[str],
    db: str | None,
    asked: Constraints,
    options: ReadingOptions,
    progress: ProgressCallback | None = None,
) -> list[Import]:
    """Reads and checks every file before it stores any, so that an unreadable one changes nothing."""
    lists = [read_words(file, options) for file in files]
    judged = [(words, check_constraints(words, asked, progress)) for words in lists]
    if not any(result.valid for _, result in judged):
        return [Import(words.source, result, ()) for words, result in judged]
    with open_database(db, create=True) as database:
        return [
            Import(words.source, result, _offer(database, words, result) if result.valid else ())
            for words, result in judged
        ]


def _offer(database: Database, words: WordList, result: Verification) -> tuple[Offer, ...]:
    """Stores the list where it is an improvement: for its own instances, and stored ones that it meets."""
    best = {instance: stored.size for instance, stored in best_codes(database).items()}
    gc = (result.gc_min, result.gc_max)
    reached = {rc: d for rc in (False, True) if (d := reached_distance(result, rc))}
    own = {Instance.of(result.n, d, rc, gc) for rc, d in reached.items()} | {result.instance}
    strictest = [Instance.of(result.n, d, rc, gc, result.max_run) for rc, d in reached.items()]
    beaten = {
        instance
        for instance, size in best.items()
        if size < result.size and any(serves(each, instance) for each in strictest)
    }
    provenance = Provenance(IMPORTED, source=words.source)
    offers = []
    for instance in sorted(own | beaten, key=lambda instance: instance.sort_key):
        before = best.get(instance, 0)
        stored = result.size > before and store_code(database, verify(instance, words.code), provenance)
        offers.append(Offer(instance, before, stored))
    return tuple(offers)
