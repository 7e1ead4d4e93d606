"""What `verify` is asked, and what it answers for a list of words."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

from campaign.errors import InputError
from campaign.operations.flanks import Flanks, GivenFlanks, joint_motifs
from campaign.operations.verify.measuring import (
    Measures,
    ProgressCallback,
    Violation,
    find_violations,
    least_edit_distance,
    measure,
)
from campaign.published.figures import known_upper_bound
from campaign.published.known import best_known, is_on_file, known_sizes
from campaign.text.ranges import parse_gc
from campaign.wordlists.word_list import PlaceInFile, WordList
from solvers.codes.instance import HAMMING, Instance
from solvers.codes.motifs import normal_motifs
from solvers.portfolio.quick.shares import largest_share
from solvers.upper_bounds.bounds import upper_bound

GcCount = int | tuple[int, int] | str
"""A count, a (low, high) range, or text as the command line takes it: "4-6", "40-60%" or "any"."""


@dataclass(frozen=True)
class Verification(Measures):
    """What `verify` measured, and its verdict. `detects`, `corrects` and `corrects_in_read` are properties.

    Attributes
    ----------
    size, n : int
        The number of words, and of letters in each. A false certificate proves nothing, and has size 0.
    min_distance : int or None
        The least distance between two words. None for a single word.
    min_rc_distance : int or None
        The least distance from a word to a reverse complement, its own included.
    gc_min, gc_max : int
        The least and the greatest GC count of a word.
    max_run : int or None
        The longest run of one letter.
    metric : str
        The metric of both distances.
    valid : bool
        Whether the words meet all the constraints that were given.
    violations : tuple of Violation
        The first ten violations of each kind.
    violation_count : int
        The number of all violations.
    instance : Instance
        The constraints given, with the measured distance and GC range where none was.
    best_known : int or None
        The largest size on file for `instance` or a stricter one. If the list reaches a size that is only for
        a stricter one, this is the size for the constraints as they were given, where one is on file.
    best_known_source : str or None
        Where that size comes from, and for which instance it is.
    upper_bound : int
        No code for `instance` has more words.
    notes : tuple of str
        What the reader passed over in the file.
    column : str or None
        The column that was read. None for a bare list.
    min_edit_distance : int or None
        The least Levenshtein distance, for a Hamming set of up to 5,000 words.
    exact : bool
        False if the measures are only bounds that a certificate proves. What it does not prove is None.
    only_stricter_known : bool
        Whether `best_known` is for stricter constraints, with no size on file for these. A larger code is
        then no record.
    quoted : bool
        Whether `upper_bound` is an optimum that we take from a source and cannot prove ourselves.
    largest_share : float or None
        The largest share of the words, from 0.25 to 1, that have one letter at one position. None if the
        measures are not `exact`.
    largest_share_letter, largest_share_position : str, int or None
        That letter, and that position, counted from 1.

    Examples
    --------
    >>> import campaign
    >>> result = campaign.verify(["AAAACCCC", "AACCAACC", "ACACACAC"])
    >>> result.size, result.min_distance, result.max_run
    (3, 4, 4)
    >>> result.detects, result.corrects
    (3, 1)
    """

    valid: bool
    violations: tuple[Violation, ...]
    violation_count: int
    instance: Instance
    best_known: int | None
    best_known_source: str | None
    upper_bound: int
    notes: tuple[str, ...]
    column: str | None = None
    min_edit_distance: int | None = None
    exact: bool = True
    only_stricter_known: bool = False
    quoted: bool = False
    largest_share: float | None = None
    largest_share_letter: str | None = None
    largest_share_position: int | None = None

    @property
    def detects(self) -> int | None:
        """How many errors in a word are always noticed: substitutions, or under an edit metric any edits."""
        return max(self.min_distance - 1, 0) if self.min_distance is not None else None

    @property
    def corrects(self) -> int | None:
        """How many such errors can always be undone, where both ends of the word are known."""
        return self.detects // 2 if self.detects is not None else None

    @property
    def corrects_in_read(self) -> int | None:
        """How many edits can always be undone at the start of a longer read. Only `free` guarantees any."""
        return self.corrects if self.metric == "free" else None

    def to_json(self) -> dict[str, Any]:
        """The object that `campaign verify --format json` prints."""
        violations = [
            vars(each)
            | {
                "words": [
                    p._asdict() | ({"file": p.file} if isinstance(p, PlaceInFile) else {}) for p in each.words
                ]
            }
            for each in self.violations
        ]
        errors = {
            "detects": self.detects,
            "corrects": self.corrects,
            "corrects_in_read": self.corrects_in_read,
        }
        return asdict(self) | {"violations": violations, "notes": list(self.notes)} | errors


@dataclass(frozen=True)
class Constraints:
    """What a word list is asked to meet; None asks for nothing. The default metric is Hamming's."""

    distance: int | None = None
    rc: bool = False
    gc: GcCount | None = None
    max_run: int | None = None
    metric: str | None = None
    avoid: str | Iterable[str] = ()
    avoid_site: str | Iterable[str] = ()
    max_stem: int | None = None
    flanks: GivenFlanks | None = None

    def __post_init__(self) -> None:
        """Lists the motifs, since they are read more than once and may come from an iterator."""
        object.__setattr__(self, "avoid", normal_motifs(self.avoid))
        object.__setattr__(self, "avoid_site", normal_motifs(self.avoid_site))

    def joints(self, n: int) -> dict[str, str]:
        """The motifs that the flanks rule out at the ends of a word of `n` letters, with what each forms."""
        if self.flanks is None:
            return {}
        return joint_motifs(Flanks.of(self.flanks), n, self.max_run, self.avoid, self.avoid_site)

    def instance(self, n: int) -> Instance:
        """The loosest instance that has these constraints."""
        return Instance.of(
            n,
            1 if self.distance is None else self.distance,
            self.rc,
            (0, n) if self.gc is None else gc_range(self.gc, n),
            self.max_run,
            metric=HAMMING if self.metric is None else self.metric,
            avoid=(*self.avoid, *self.joints(n)),
            avoid_site=self.avoid_site,
            max_stem=self.max_stem,
        )


def check_constraints(
    words: WordList, asked: Constraints, progress: ProgressCallback | None = None
) -> Verification:
    """Measures `words`, checks them against what was `asked`, and returns the verdict.

    If no distance or GC range was asked for, the result's instance has the measured one. Raises RequestError
    if the constraints do not exist at this length, and InputError if memory runs out.
    """
    instance = asked.instance(words.code.n)
    try:
        measures = measure(words, progress, instance.metric)
        count, violations = find_violations(words, measures, instance, progress, asked.joints(instance.n))
    except MemoryError:
        raise InputError(f"{words.source}: there is not enough memory to check it; allow more") from None
    if asked.distance is None:
        instance = replace(instance, d=max(1, reached_distance(measures, asked.rc)))
    as_asked = instance
    if asked.gc is None:
        instance = replace(instance, gc_min=measures.gc_min, gc_max=measures.gc_max)
    edits = least_edit_distance(words) if instance.metric == HAMMING else None
    result = judged(measures, instance, count, violations, as_asked)
    share, notes = largest_share(words.code), words.notes
    if asked.flanks is not None and not (asked.max_run or asked.avoid or asked.avoid_site):
        notes += ("--flanks checks nothing without --max-run, --avoid or --avoid-site",)
    return replace(
        result,
        notes=notes,
        column=words.column,
        min_edit_distance=edits,
        largest_share=share.fraction,
        largest_share_letter=share.letter,
        largest_share_position=share.position,
    )


def judged(
    measures: Measures,
    instance: Instance,
    count: int,
    violations: list[Violation],
    as_asked: Instance | None = None,
) -> Verification:
    """The verdict on a code with `count` violations, beside what is known about its instance.

    `as_asked` is the instance before its GC range was narrowed to the measured one. A measured range often
    has no size of its own on file. To reach the size of a stricter instance then shows nothing, so such a
    code is compared with the size on file for `as_asked`.
    """
    sizes = known_sizes()
    known, comparable = best_known(instance, sizes), is_on_file(instance, sizes)
    if known and not comparable and measures.size >= known.size and as_asked and is_on_file(as_asked, sizes):
        known, comparable = best_known(as_asked, sizes), True
    bound = known_upper_bound(instance, measures.size if count == 0 else 0)
    return Verification(
        **vars(measures),
        valid=count == 0,
        violations=tuple(violations),
        violation_count=count,
        instance=instance,
        best_known=known.size if known else None,
        best_known_source=f"{known.source}, {known.instance}" if known else None,
        upper_bound=bound,
        notes=(),
        only_stricter_known=known is not None and not comparable,
        quoted=bound < upper_bound(instance),
    )


def reached_distance(measures: Measures, rc: bool) -> int:
    """Returns the largest d that the words are known to meet, with the RC constraint if `rc`, or 0 if none.

    It is at most the length. Under `free`, whose instances have odd distances, an even one is rounded down.
    """
    plain = measures.n if measures.min_distance is None else min(measures.min_distance, measures.n)
    d = min(plain, measures.min_rc_distance or 0) if rc else plain
    return d - 1 if measures.metric == "free" and d > 0 and d % 2 == 0 else d


def gc_range(gc: GcCount, n: int) -> tuple[int, int]:
    """Returns the lowest and the highest GC count that `gc` allows in a word of `n` letters."""
    if isinstance(gc, str):
        return parse_gc(gc, n)
    return (gc[0], gc[1]) if isinstance(gc, tuple | list) else (gc, gc)
