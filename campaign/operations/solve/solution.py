"""What `solve` gives back, and how it is written out."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from campaign.errors import InputError
from campaign.operations.flanks import Flanks
from campaign.wordlists.writing import FORMATS, as_format
from solvers.codes.code import Code
from solvers.codes.instance import Instance


@dataclass(frozen=True)
class Solution:
    """The verified code that `solve` returns. Its `words`, their number `size` and `optimal` are properties.

    Attributes
    ----------
    instance : Instance
        The constraints that the code meets.
    code : Code
        The words in packed form. `words` spells them out.
    found : int
        The size that the search reached, before `count` cut the code down.
    upper_bound : int
        No answer to the request has more words. It allows for `exempt` words, and with a kit it is a bound on
        the kit's subsets.
    solver : str
        The method that found the code. For "auto" it is one of its parts.
    seed, steps : int
        The seed of the search, and the number of steps that it took.
    seconds : float
        The search time used.
    interrupted : bool
        Whether Ctrl-C or SIGTERM ended the search.
    stored : bool
        Whether the code became the database's best for the instance.
    stored_best : int or None
        The size of the database's best code afterwards. None if nothing was stored.
    storage_error, out_error : str or None
        Why the database, or the file `out`, failed after the search.
    names : tuple of str
        The names of the first words, if the user gave words with names.
    exempt : int
        How many of the kept words break the instance's GC range, longest run or filters.
    format : str
        The format that `text` gives by default.
    quoted : bool
        Whether `upper_bound` is an optimum that we take from a source and cannot prove ourselves.
    flanks : (str, str) or None
        The left and the right flank, if they were given. What they rule out is among `instance.avoid`.
    distance_optimal : bool or None
        For the distance "max", whether so many words are proved impossible at any larger distance.
        Otherwise None.

    Examples
    --------
    >>> import campaign
    >>> solution = campaign.solve(8, 3, count=12, store=False)
    >>> solution.size, solution.optimal, solution.interrupted
    (12, False, False)
    >>> "".join(solution.text("fasta")).count(">")
    12
    """

    instance: Instance
    code: Code = field(repr=False)
    found: int
    upper_bound: int
    solver: str
    seed: int
    steps: int
    seconds: float
    interrupted: bool = False
    stored: bool = False
    stored_best: int | None = None
    storage_error: str | None = None
    names: tuple[str, ...] = field(default=(), repr=False)
    exempt: int = 0
    format: str = "txt"
    out_error: str | None = None
    quoted: bool = False
    flanks: Flanks | None = None
    distance_optimal: bool | None = None

    @property
    def words(self) -> list[str]:
        """Given words come first, in their order. A counted code gives at most 4,194,304."""
        return self.code.words()

    @property
    def size(self) -> int:
        """The number of `words`."""
        return len(self.code)

    @property
    def optimal(self) -> bool:
        """Whether no answer to the request is larger."""
        return self.code.size == self.upper_bound

    def text(self, format: str | None = None) -> Iterator[str]:
        """The pieces of the file that `campaign solve` writes, by default in the format it was asked for."""
        facts = asdict(self.instance) | {
            name: getattr(self, name)
            for name in ("found", "upper_bound", "quoted", "exempt", "solver", "seed", "steps")
        }
        extras = {name: getattr(self, name) for name in ("flanks", "distance_optimal")}
        facts |= {name: value for name, value in extras.items() if value is not None}
        form = checked_format(format or self.format)
        pieces = as_format(self.code, form, facts, names=self.names)
        return _with_oligos(pieces, self.flanks) if self.flanks and form == "csv" else pieces


def _with_oligos(pieces: Iterator[str], flanks: Flanks) -> Iterator[str]:
    """Adds the column `oligo` to a CSV file whose first piece is the header, and whose rows end in words."""
    yield next(pieces).replace("\n", ",oligo\n")
    for piece in pieces:
        yield "".join(f"{row},{flanks.around(row.rpartition(',')[2])}\n" for row in piece.split("\n")[:-1])


def checked_format(form: str) -> str:
    if form not in FORMATS:
        raise InputError(f"there is no format {form!r}; choose from {', '.join(FORMATS)}")
    return form


def check_destination(out: str | os.PathLike[str], inputs: Iterable[object]) -> None:
    """Raises InputError if `out` cannot be written, or is the same file as one of the `inputs`.

    It is called before any search. Inputs that are not paths, such as None or a list of words, are passed
    over.
    """
    path = Path(out)
    exists = os.path.exists(path)
    if os.path.isdir(path) or not (
        os.access(path, os.W_OK) if exists else os.path.isdir(path.parent) and os.access(path.parent, os.W_OK)
    ):
        raise InputError(f"cannot write {out}; name a file in a writable folder")
    for each in inputs:
        if exists and isinstance(each, str | os.PathLike) and os.path.exists(each) and path.samefile(each):
            raise InputError(
                f"{out} holds the given words, and writing there would replace it; name another file"
            )
