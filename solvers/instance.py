"""An instance: the constraints that a code has to meet."""

from dataclasses import dataclass
from math import comb

from solvers.errors import RequestError

MAX_LENGTH = 32
MAX_WORDS = 4_194_304
"""The most words that are listed. Stored recipes are cut here, so it can never change."""


@dataclass(frozen=True)
class Instance:
    """Words of `n` letters, `d` apart, with `gc_min` to `gc_max` letters that are G or C.

    With `rc`, every word is also `d` from the reverse complement of every word, itself included.
    `max_run` is the longest run of one letter allowed; a limit that excludes no word is kept as None.
    """

    n: int
    d: int
    rc: bool
    gc_min: int
    gc_max: int
    max_run: int | None = None

    def __post_init__(self) -> None:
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

    @classmethod
    def of(
        cls,
        n: int,
        d: int,
        rc: bool = False,
        gc: int | tuple[int, int] | None = None,
        max_run: int | None = None,
    ) -> "Instance":
        """An instance whose GC count is a number, a (low, high) range, or by default floor(n/2)."""
        if gc is None:
            gc = n // 2
        low, high = gc if isinstance(gc, tuple) else (gc, gc)
        return cls(n, d, rc, low, high, max_run)

    @property
    def is_standard(self) -> bool:
        """Whether these are the constraints of Tables 1 and 2."""
        return self.gc_min == self.gc_max == self.n // 2 and self.max_run is None

    @property
    def gc_patterns(self) -> int:
        """In how many ways the positions of a word's G and C can be chosen."""
        return sum(comb(self.n, count) for count in range(self.gc_min, self.gc_max + 1))

    @property
    def gc_label(self) -> str:
        return str(self.gc_min) if self.gc_min == self.gc_max else f"{self.gc_min}-{self.gc_max}"

    @property
    def sort_key(self) -> tuple[int, ...]:
        return (self.rc, self.n, self.d, self.gc_min, self.gc_max, self.max_run or 0)

    def __str__(self) -> str:
        text = f"{'RC' if self.rc else 'GC'}({self.n},{self.d})"
        if not self.gc_min == self.gc_max == self.n // 2:
            text += f" gc {self.gc_label}"
        return text if self.max_run is None else f"{text} max-run {self.max_run}"
