"""What a search may begin with: the user's own words, or a code from the catalogue."""

from collections.abc import Callable
from typing import NamedTuple

from campaign.errors import InputError
from campaign.operations.measuring import find_violations, measure
from campaign.reducer.known import serves
from campaign.reducer.sources import open_source
from campaign.wordlists.reading import ReadingOptions, Words, read_words
from campaign.wordlists.word_list import WordList
from solvers.code import Code
from solvers.instance import Instance


class Start(NamedTuple):
    """Words to `keep`, from the file `source`; or a `code` to improve, whose name is `parent`."""

    keep: Code
    source: str | None = None
    code: Code | None = None
    parent: str | None = None


def find_start(
    instance: Instance,
    extend: Words | None,
    options: ReadingOptions,
    from_catalogue: bool,
    count: int | None,
    notify: Callable[[str], None],
) -> Start:
    if extend is not None:
        if from_catalogue:
            raise InputError(
                "a catalogue code does not hold the given words; use --extend or --from-catalogue"
            )
        given = read_words(extend, options)
        for note in given.notes:
            notify(f"note: {given.source}: {note}")
        _check_given(given, instance, count)
        return Start(given.code, given.source)
    if options != ReadingOptions():
        raise InputError("--column, --digits and --sheet say how to read the file of --extend; give that too")
    if from_catalogue:
        if start := _from_catalogue(instance):
            return start
        notify(f"The catalogue holds no code for {instance}, so the search starts from nothing.")
    return Start(Code.empty(instance.n))


def _check_given(words: WordList, instance: Instance, count: int | None) -> None:
    """Refuses words that no code for the instance can hold."""
    size, n = len(words.code), words.code.n
    if n != instance.n:
        raise InputError(
            f"{words.source}: the words have {n} letters, not {instance.n}; solve for length {n}"
        )
    if count is not None and count < size:
        raise InputError(
            f"{words.source} already holds {size} words, more than the count {count}; "
            "the count is the size of the whole set, the given words included"
        )
    total, violations = find_violations(words, measure(words), instance)
    if total:
        raise InputError(
            f"{words.source}: the words to keep do not meet {instance}; take out the offenders or loosen the "
            f"constraints. Violations ({total} in all):"
            + "".join(f"\n  {each.message}" for each in violations)
        )


def _from_catalogue(instance: Instance) -> Start | None:
    """The largest catalogue code that meets the instance."""
    with open_source(None, catalogue=True) as source:
        fitting = [stored for cell, stored in source.best_codes().items() if serves(cell, instance)]
        if not fitting:
            return None
        stored = max(fitting, key=lambda stored: (stored.size, stored.instance == instance))
        parent = f"catalogue {stored.instance}, {stored.size} words"
        return Start(Code.empty(instance.n), code=source.load_code(stored), parent=parent)
