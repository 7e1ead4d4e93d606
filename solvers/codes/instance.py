"""An instance: the constraints that a code has to meet."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import comb

from solvers.codes.errors import RequestError
from solvers.codes.motifs import letters_of, normal_motifs, with_reverse_complements

MAX_LENGTH = 32
"""The most letters in a word. Each of a word's two bit planes has to fit in 32 bits."""
MAX_WORDS = 4_194_304
"""The most words that are listed. Stored recipes are cut here, so it can never change."""

HAMMING = "hamming"
METRICS = (HAMMING, "levenshtein", "seqlev", "free")
"""The names of the ways to measure distance. docs/metrics.md defines them."""


@dataclass(frozen=True)
class Instance:
    """The constraints that a code has to meet.

    An instance is immutable and hashable. A limit or motif that cannot apply to words of this length is
    dropped, so that such instances compare equal to those without it. `Instance.of` is the shorter way to
    make one.

    Parameters
    ----------
    n
        The number of letters in a word, from 1 to 32.
    d
        The least distance between two words, from 1 to `n`.
    rc
        Whether every word must also be at least `d` from the reverse complement of every word, itself
        included.
    gc_min, gc_max
        The fewest and the most letters of a word that are G or C.
    max_run
        The most equal letters in a row, or None for no limit.
    metric
        How distance is measured: "hamming", "levenshtein", "seqlev" or "free". The last needs an odd `d`.
    avoid
        Motifs that no word may hold, in IUPAC letters. A leading `^` ties a motif to the start of the word,
        and a trailing `$` to its end. They are kept in upper case, sorted and once each.
    max_stem
        The most letters in a row whose reverse complement may come later in the same word, where the two
        could pair up as a hairpin. None sets no limit.

    Raises
    ------
    RequestError
        If a value is out of range, the metric is unknown or does not fit `d`, or a motif is malformed.

    Examples
    --------
    >>> instance = Instance(n=10, d=4, rc=True, gc_min=4, gc_max=6, max_run=2)
    >>> print(instance)
    RC(10,4) gc 4-6 max-run 2
    >>> Instance(8, 4, False, 4, 4, max_run=8) == Instance(8, 4, False, 4, 4)
    True
    """

    n: int
    d: int
    rc: bool
    gc_min: int
    gc_max: int
    max_run: int | None = None
    metric: str = HAMMING
    avoid: tuple[str, ...] = ()
    max_stem: int | None = None

    def __post_init__(self) -> None:
        """Raises RequestError for a value that is out of range, and drops limits that cannot apply.

        A limit on runs or stems that no word of `n` letters can break becomes None, and motifs longer than
        `n` are removed. The other motifs are put in their normal spelling.
        """
        n = self.n
        if not 1 <= n <= MAX_LENGTH:
            raise RequestError(f"the length n = {n} is out of range; choose n from 1 to {MAX_LENGTH}")
        if not 1 <= self.d <= n:
            raise RequestError(f"the distance d = {self.d} does not fit n = {n}; choose d from 1 to {n}")
        if not 0 <= self.gc_min <= self.gc_max <= n:
            raise RequestError(
                f"the GC count {self.gc_label} does not fit n = {n}; "
                f"give a count from 0 to {n}, or a range with the lower count first"
            )
        if self.max_run is not None and self.max_run < 1:
            raise RequestError(f"the longest run {self.max_run} allows no word; choose 1 or more")
        if self.max_run is not None and self.max_run >= n:
            object.__setattr__(self, "max_run", None)
        self._check_metric()
        self._normalise_filters()

    def _check_metric(self) -> None:
        """Raises RequestError if the metric is unknown, or is `free` with an even distance."""
        if self.metric not in METRICS:
            raise RequestError(f"there is no metric {self.metric!r}; choose from {', '.join(METRICS)}")
        if self.metric == "free" and self.d % 2 == 0:
            choices = " or ".join(str(d) for d in (self.d - 1, self.d + 1) if d <= self.n)
            raise RequestError(
                f"the metric free needs an odd distance, 2e + 1 to correct e errors, not {self.d}; choose "
                f"{choices}"
            )

    def _normalise_filters(self) -> None:
        """Puts the motifs in their normal spelling, and drops filters that need over `n` letters to apply.

        The filters are the motifs of `avoid` and the limit `max_stem`, and both are changed in place. The
        normal spelling is upper case with T for U, sorted and once each. Raises RequestError for a negative
        `max_stem` or a malformed motif.
        """
        if self.max_stem is not None and self.max_stem < 0:
            raise RequestError(f"the longest stem {self.max_stem} is negative; choose 0 or more")
        if self.max_stem is not None and self.max_stem >= self.n // 2:
            object.__setattr__(self, "max_stem", None)
        if self.avoid != ():
            fitting = (motif for motif in normal_motifs(self.avoid) if len(letters_of(motif)) <= self.n)
            object.__setattr__(self, "avoid", tuple(fitting))

    @classmethod
    def of(
        cls,
        n: int,
        d: int,
        rc: bool = False,
        gc: int | tuple[int, int] | None = None,
        max_run: int | None = None,
        *,
        metric: str = HAMMING,
        avoid: str | Iterable[str] = (),
        avoid_site: str | Iterable[str] = (),
        max_stem: int | None = None,
    ) -> "Instance":
        """Makes an instance, with defaults for everything but the length and the distance.

        Parameters
        ----------
        n
            The number of letters in a word, from 1 to 32.
        d
            The least distance between two words, from 1 to `n`.
        rc
            Whether words must also be at least `d` from all reverse complements.
        gc
            The number of letters that are G or C: one count, or a tuple of the lowest and the highest. The
            default is `n // 2`, as in the published tables.
        max_run
            The most equal letters in a row, or None for no limit.
        metric
            How distance is measured: "hamming", "levenshtein", "seqlev" or "free".
        avoid
            One motif or several that no word may hold, in IUPAC letters, and anchored by `^` or `$` or not.
        avoid_site
            Like `avoid`, but each motif's reverse complement is avoided too, as a restriction site needs.
        max_stem
            The most letters in a row whose reverse complement may come later in the word, or None for no
            limit.

        Returns
        -------
        Instance
            The instance with these constraints.

        Raises
        ------
        RequestError
            If a value is out of range, the metric is unknown or does not fit `d`, or a motif is malformed.

        Examples
        --------
        >>> print(Instance.of(12, 6, rc=True))
        RC(12,6)
        >>> instance = Instance.of(10, 3, gc=(4, 6), avoid_site="GGTCTC")
        >>> instance.gc_min, instance.gc_max, instance.avoid
        (4, 6, ('GAGACC', 'GGTCTC'))
        """
        if gc is None:
            gc = n // 2
        low, high = gc if isinstance(gc, tuple) else (gc, gc)
        motifs = normal_motifs(avoid) + with_reverse_complements(avoid_site)
        return cls(n, d, rc, low, high, max_run, metric, motifs, max_stem)

    @property
    def allows_any_gc(self) -> bool:
        """Whether a word may have any number of letters G or C."""
        return (self.gc_min, self.gc_max) == (0, self.n)

    @property
    def has_filters(self) -> bool:
        """Whether motifs or stems are ruled out."""
        return bool(self.avoid) or self.max_stem is not None

    def without_filters(self) -> "Instance":
        """Returns the same instance, but with no motifs to avoid and no limit on stems."""
        return replace(self, avoid=(), max_stem=None)

    @property
    def is_plain_hamming(self) -> bool:
        """Whether the metric is Hamming's and there are no filters, as in every instance of version 0.1.

        Filters are forbidden motifs and a limit on hairpin stems.
        """
        return self.metric == HAMMING and not self.has_filters

    @property
    def is_countable(self) -> bool:
        """Whether a coset can be counted and proved under these constraints without listing it.

        That is so under Hamming distance with no forbidden motif and no limit on runs or stems. To count a
        coset is to work out how many of its words the constraints admit.
        """
        return self.is_plain_hamming and self.max_run is None

    @property
    def is_standard(self) -> bool:
        """Whether the published tables use these constraints: Hamming, GC count `n // 2`, and perhaps RC."""
        return self.gc_min == self.gc_max == self.n // 2 and self.is_countable

    @property
    def gc_patterns(self) -> int:
        """The number of ways to choose which positions of a word hold G or C, over the whole GC range."""
        return sum(comb(self.n, count) for count in range(self.gc_min, self.gc_max + 1))

    @property
    def gc_label(self) -> str:
        """The GC count as text for messages, such as "5" or, for a range, "4-6"."""
        return str(self.gc_min) if self.gc_min == self.gc_max else f"{self.gc_min}-{self.gc_max}"

    @property
    def sort_key(self) -> tuple[int | str, ...]:
        """A tuple of all the constraints, by which instances are put in order.

        Jobs take their seeds from it, so an instance's key must never change.
        """
        key = (self.rc, self.n, self.d, self.gc_min, self.gc_max, self.max_run or 0)
        stem = -1 if self.max_stem is None else self.max_stem
        return key if self.is_plain_hamming else (*key, self.metric, ",".join(self.avoid), stem)

    def __str__(self) -> str:
        """Returns a short name, such as "RC(10,4) max-run 2", which omits constraints that are defaults."""
        parts = [f"{'RC' if self.rc else 'GC'}({self.n},{self.d})"]
        if self.metric != HAMMING:
            parts.append(self.metric)
        if not self.gc_min == self.gc_max == self.n // 2:
            parts.append(f"gc {self.gc_label}")
        if self.max_run is not None:
            parts.append(f"max-run {self.max_run}")
        if self.avoid:
            parts.append(f"avoid {','.join(self.avoid)}")
        if self.max_stem is not None:
            parts.append(f"max-stem {self.max_stem}")
        return " ".join(parts)
