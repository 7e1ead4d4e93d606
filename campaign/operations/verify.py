"""`verify`: measures a word list and checks it against the constraints given."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from campaign.errors import InputError
from campaign.operations.measuring import Measures, ProgressCallback, Violation, find_violations, measure
from campaign.reducer.known import best_known, known_sizes
from campaign.reducer.published import known_upper_bound
from campaign.text.ranges import parse_gc
from campaign.wordlists.reading import ReadingOptions, Words, read_words
from campaign.wordlists.word_list import WordList
from solvers.instance import Instance

GcCount = int | tuple[int, int] | str
"""A count, a (low, high) range, or text as the command line takes it: "4-6" or "40-60%"."""


@dataclass(frozen=True)
class Verification(Measures):
    """The measures of a word list and its verdict.

    `violations` holds the first ten of each kind, out of `violation_count`. `instance` is the constraints
    given, with the measured distance and GC range where none was; `best_known` and `upper_bound` are for it.
    """

    valid: bool
    violations: tuple[Violation, ...]
    violation_count: int
    instance: Instance
    best_known: int | None
    best_known_source: str | None
    upper_bound: int
    notes: tuple[str, ...]

    @property
    def detects(self) -> int | None:
        """How many substituted letters in a word are always noticed."""
        return max(self.min_distance - 1, 0) if self.min_distance is not None else None

    @property
    def corrects(self) -> int | None:
        """How many substituted letters in a word can always be undone."""
        return self.detects // 2 if self.detects is not None else None

    def to_json(self) -> dict[str, Any]:
        """The object that `campaign verify --format json` prints."""
        violations = [
            vars(each) | {"words": [place._asdict() for place in each.words]} for each in self.violations
        ]
        extra = {"notes": list(self.notes), "detects": self.detects, "corrects": self.corrects}
        return asdict(self) | {"violations": violations} | extra


@dataclass(frozen=True)
class Constraints:
    """What a word list is asked to meet; None asks for nothing."""

    distance: int | None = None
    rc: bool = False
    gc: GcCount | None = None
    max_run: int | None = None


def verify(
    words: Words,
    *,
    distance: int | None = None,
    rc: bool = False,
    gc: GcCount | None = None,
    max_run: int | None = None,
    column: str | int | None = None,
    digits: str | None = None,
    sheet: str | None = None,
    progress: ProgressCallback | None = None,
) -> Verification:
    """Measures a file (by its path), a list of words or a mapping from names to words.

    A broken constraint or a repeated word gives a result that is not `valid`. Input that cannot be read, or
    is ambiguous without `column`, `digits` or `sheet`, raises a ValueError.
    """
    options = ReadingOptions(None if column is None else str(column), digits, sheet)
    return check_constraints(read_words(words, options), Constraints(distance, rc, gc, max_run), progress)


def check_constraints(
    words: WordList, asked: Constraints, progress: ProgressCallback | None = None
) -> Verification:
    n = words.code.n
    gc = (0, n) if asked.gc is None else gc_range(asked.gc, n)
    required = Instance.of(n, 1 if asked.distance is None else asked.distance, asked.rc, gc, asked.max_run)
    try:
        measures = measure(words, progress)
        count, violations = find_violations(words, measures, required, progress)
    except MemoryError:
        raise InputError(f"{words.source}: there is not enough memory to check it; allow more") from None
    instance = required
    if asked.distance is None:
        instance = replace(instance, d=max(1, reached_distance(measures, asked.rc)))
    if asked.gc is None:
        instance = replace(instance, gc_min=measures.gc_min, gc_max=measures.gc_max)
    known = best_known(instance, known_sizes())
    return Verification(
        **vars(measures),
        valid=count == 0,
        violations=tuple(violations),
        violation_count=count,
        instance=instance,
        best_known=known.size if known else None,
        best_known_source=f"{known.source}, {known.instance}" if known else None,
        upper_bound=known_upper_bound(instance, measures.size if count == 0 else 0),
        notes=words.notes,
    )


def reached_distance(measures: Measures, rc: bool) -> int:
    """The largest d that the words meet, with or without the reverse-complement constraint."""
    plain = measures.n if measures.min_distance is None else measures.min_distance
    return min(plain, measures.min_rc_distance) if rc else plain


def gc_range(gc: GcCount, n: int) -> tuple[int, int]:
    if isinstance(gc, str):
        return parse_gc(gc, n)
    return (gc[0], gc[1]) if isinstance(gc, tuple | list) else (gc, gc)
