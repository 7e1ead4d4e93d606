"""The user's own words: those to keep, from `--extend`, and the kit to choose from, from `--from`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from campaign.errors import InputError
from campaign.operations.solve.count import ImpossibleCountError
from campaign.operations.verify.measuring import find_violations, measure
from campaign.published.figures import known_upper_bound
from campaign.wordlists.reading import ReadingOptions, Words, read_words
from campaign.wordlists.word_list import WordList
from solvers.codes.code import Code
from solvers.codes.instance import Instance
from solvers.codes.words import distinct, without
from solvers.kernels.edit.filters import admitted
from solvers.portfolio.quick.conflicts import Conflicts
from solvers.upper_bounds.bounds import upper_bound


@dataclass(frozen=True)
class Owned:
    """The user's own words, as a search for one instance needs them."""

    keep: Code
    """The words that the code must hold. It is empty without `--extend`."""
    exempt: int = 0
    """How many of those break the instance's GC range, longest run or filters, and are kept all the same."""
    kit: Code | None = None
    """The only words that may be added, or None if any may.

    Each is there once, is admitted by the instance, and is not kept already.
    """
    lists: tuple[WordList, ...] = ()
    """The lists as they were read, with their names and sources. That of the kept words comes first."""

    @property
    def source(self) -> str | None:
        """The names of the lists' files, for the provenance. None if the user gave no words."""
        return ", ".join(each.source for each in self.lists) or None

    def proved_bound(self, instance: Instance) -> int:
        """Returns the upper bound that we prove for `instance`, raised to make room for the exempt words."""
        bound = upper_bound(instance)
        return min(bound + self.exempt, upper_bound(distance_only(instance))) if self.exempt else bound

    def upper_bound(self, instance: Instance, size: int) -> int:
        """Returns the most words that an answer can have, allowing for the exempt words and the kit's size.

        It may rest on a quoted bound, unless the answer at hand, which has `size` words, refutes that.
        """
        bound = min(
            known_upper_bound(instance, size - self.exempt) + self.exempt, self.proved_bound(instance)
        )
        return bound if self.kit is None else min(bound, len(self.keep) + len(self.kit))

    def arranged(self, code: Code) -> Code:
        """Returns `code` with the kept words first, and with a kit's words in the order of its file."""
        if not self.lists:
            return code
        new = without(code.packed, self.keep.packed)
        if self.kit is not None:
            new = self.kit.packed[np.isin(self.kit.packed, new, assume_unique=True)]
        return Code(code.n, np.concatenate([self.keep.packed, new]))

    def names(self, code: Code) -> tuple[str, ...]:
        """Returns the names of the user's own words in `code`, which must be in the order of `arranged`.

        They are those of the kept words, or with a kit of all words. A word without a name gets "". The
        result is empty if the lists give no names.
        """
        names: dict[int, str] = {}
        for words in self.lists:
            for word, name in zip(words.code.packed.tolist(), words.names, strict=False):
                names[word] = names.get(word) or name
        if not any(names.values()):
            return ()
        own = self.keep if self.kit is None else code
        return tuple(names.get(word, "") for word in own.packed.tolist())


def distance_only(instance: Instance) -> Instance:
    """Returns `instance` with only its distance, metric and RC, which are all that kept words must meet."""
    return replace(instance.without_filters(), gc_min=0, gc_max=instance.n, max_run=None)


class Given(NamedTuple):
    """The lists of `--extend` and `--from` as they were read. Either is None if it was not given."""

    kept: WordList | None
    kit: WordList | None


def read_given(
    n: int, extend: Words | None, kit: Words | None, options: ReadingOptions, notify: Callable[[str], None]
) -> Given:
    """Reads both lists. Raises InputError unless they hold single words of `n` letters."""
    if extend is None and kit is None and options != ReadingOptions():
        raise InputError(
            "--column, --digits, --sheet, --section and --positions say how to read the file of --extend or "
            "--from; give that too"
        )
    kept, offered = (None if each is None else _read(each, options, n, notify) for each in (extend, kit))
    if offered is not None and offered.two_indexes:
        raise InputError(
            f"{offered.source}: each row has two indexes, which belong together, and solve would pick "
            "them as separate words; pick whole wells with `campaign plate --from`, or give one --column"
        )
    return Given(kept, offered)


def owned_words(instance: Instance, lists: Given, count: int | None, notify: Callable[[str], None]) -> Owned:
    """Returns what the `lists` give a search of `instance`.

    Raises InputError for kept words that no code can hold, and for a kit with too few words for `count`.
    """
    owned, (given, offered) = Owned(Code.empty(instance.n)), lists
    if given is not None:
        _check_kept(given, instance, count)
        exempt = np.flatnonzero(~admitted(instance, given.code.packed))
        if len(exempt):
            notify(
                f"note: {given.source}: the GC range, longest run or filters rule out {len(exempt)} of the "
                f"{len(given.code)} words to keep, such as {given.describe(given.place(int(exempt[0])))}. "
                f"All are kept; only new words must meet {instance}, and the set is not stored."
            )
        owned = Owned(given.code, len(exempt), lists=(given,))
    if offered is not None:
        usable = _usable(offered, instance, owned.keep, count, notify)
        owned = replace(owned, kit=usable, lists=(*owned.lists, offered))
    return owned


def _read(words: Words, options: ReadingOptions, n: int, notify: Callable[[str], None]) -> WordList:
    """Reads a list and gives its notes to `notify`. Raises InputError unless its words have `n` letters."""
    given = read_words(words, options)
    for note in given.notes:
        notify(f"note: {given.source}: {note}")
    if given.code.n != n:
        raise InputError(
            f"{given.source}: the words have {given.code.n} letters, not {n}; solve for length {given.code.n}"
        )
    return given


def _check_kept(words: WordList, instance: Instance, count: int | None) -> None:
    """Raises InputError if the `words` to keep are more than `count`, or break the distance or RC."""
    size = len(words.code)
    if count is not None and count < size:
        raise InputError(
            f"{words.source} already holds {size} words, more than the count {count}; "
            "the count is the size of the whole set, the given words included"
        )
    total, violations = find_violations(
        words, measure(words, metric=instance.metric), distance_only(instance)
    )
    if total:
        raise InputError(
            f"{words.source}: the words to keep do not meet {instance}; take out the offenders, lower the "
            f"distance, or let --from choose among them. Violations ({total} in all):"
            + "".join(f"\n  {each.message}" for each in violations)
        )


def _usable(
    kit: WordList, instance: Instance, keep: Code, count: int | None, notify: Callable[[str], None]
) -> Code:
    """Returns the words of `kit` that could be added, in its order, and tells `notify` of any passed over.

    It drops repeats, the words of `keep`, and those that `instance` rules out by themselves. Raises
    ImpossibleCountError if the rest and `keep` together are fewer than `count`, or are none at all.
    """
    words = kit.code.packed
    if len(distinct(words)) < len(words):
        words = words[np.sort(np.unique(words, return_index=True)[1])]
    new = without(words, keep.packed)
    usable = new[Conflicts(instance).usable(new)]
    passed_over = {
        "repeated": len(kit.code) - len(words),
        "kept already": len(words) - len(new),
        f"ruled out by {instance}": len(new) - len(usable),
    }
    reasons = ", ".join(f"{number} {reason}" for reason, number in passed_over.items() if number)
    supply = f"{kit.source}: {len(usable)} of its {len(kit.code)} words can be chosen ({reasons})"
    most = len(keep) + len(usable)
    if most < (count or 1):
        cause = supply if reasons else f"{kit.source}: it has only {len(usable)} to choose from"
        fixes = [f"ask for at most {most}"] * (most > 0) + ["loosen a constraint"] * (len(usable) < len(new))
        raise ImpossibleCountError(
            f"{cause}, too few for a set of {count or 1}; {', or '.join([*fixes, 'give a larger kit'])}"
        )
    if reasons:
        notify(f"note: {supply}")
    return Code(instance.n, usable)
