"""What a search may begin with: the user's own words, or a code from the catalogue."""

from campaign.errors import InputError
from campaign.known import serves
from campaign.measuring import find_violations, measure
from campaign.sources import open_source
from campaign.wordlists.word_list import WordList
from solvers.code import Code
from solvers.instance import Instance


def check_given(words: WordList, instance: Instance, count: int | None) -> None:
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


def catalogue_start(instance: Instance) -> tuple[Code, str] | None:
    """The largest catalogue code that meets the instance, and its name as a parent."""
    with open_source(None, catalogue=True) as source:
        fitting = [stored for cell, stored in source.best_codes().items() if serves(cell, instance)]
        if not fitting:
            return None
        stored = max(fitting, key=lambda stored: (stored.size, stored.instance == instance))
        return source.load_code(stored), f"catalogue {stored.instance}, {stored.size} words"
