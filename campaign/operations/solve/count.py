"""Checks a requested number of words against the upper bound, and suggests what to ask for instead."""

from collections.abc import Callable
from dataclasses import replace

from campaign.errors import InputError
from campaign.published.known import best_known, known_sizes
from solvers.codes.instance import MAX_LENGTH, MAX_WORDS, Instance
from solvers.upper_bounds.bounds import upper_bound


class ImpossibleCountError(InputError):
    """`solve` was asked for more words than the upper bound or the kit allows.

    It is an `InputError`, raised before any search. The message suggests what could work.

    Examples
    --------
    >>> import campaign
    >>> try:
    ...     campaign.solve(8, 5, count=1000, store=False)
    ... except campaign.ImpossibleCountError as error:
    ...     print(error)
    no code for GC(8,5) has 1000 words, since its upper bound is ...; try length ...
    """


def check_count(instance: Instance, count: int, bound: int) -> None:
    """Raises ImpossibleCountError if `count` is above the upper `bound`, and suggests what could work.

    Raises InputError if the count is within the bound, but is more words than `solve` can list.
    """
    if count > bound:
        fixes = [*_suggestions(instance, count), f"ask for at most {min(bound, MAX_WORDS)} words"]
        raise ImpossibleCountError(
            f"no code for {instance} has {count} words, since its upper bound is {bound}; "
            + "; or ".join(fixes)
        )
    if count > MAX_WORDS:
        raise InputError(
            f"a list from solve stops at {MAX_WORDS:,} words; ask for no more than that, or solve without "
            "a count "
            f"and then use `campaign export --sample {count}`"
        )


def _suggestions(instance: Instance, count: int) -> list[str]:
    """Returns advice on a greater length and on a smaller distance, where those allow `count` words."""
    if count > MAX_WORDS:
        return []
    sizes = known_sizes()

    def suggest(options: list[Instance], name: Callable[[Instance], str]) -> list[str]:
        """Returns one piece of advice on the `options`, which come nearest first, or none if none can help.

        It gives the `name` of the nearest option whose bound allows the count, and of the nearest for which a
        code that large is known.
        """
        allowed = [option for option in options if upper_bound(option) >= count]
        if not allowed:
            return []
        nearest = f"try {name(allowed[0])}, whose upper bound is {upper_bound(allowed[0])}"
        for option in allowed:
            if (known := best_known(option, sizes)) and known.size >= count:
                reached = f"{name(option)}, where {known.size} words are known"
                return [f"try {reached}" if option == allowed[0] else f"{nearest}, or {reached}"]
        return [nearest]

    longer = [_lengthened(instance, n) for n in range(instance.n + 1, MAX_LENGTH + 1)]
    step = 2 if instance.metric == "free" else 1
    closer = [replace(instance, d=d) for d in range(instance.d - step, 0, -step)]
    return suggest(longer, _length_name) + suggest(closer, lambda option: f"distance {option.d}")


def _lengthened(instance: Instance, n: int) -> Instance:
    """The instance at a greater length, with the GC range moved along so that it keeps its share."""
    if instance.allows_any_gc:
        return replace(instance, n=n, gc_max=n)
    shift = n // 2 - instance.n // 2
    if not instance.gc_min <= instance.n // 2 <= instance.gc_max:
        shift = (n - instance.n) * instance.gc_max // instance.n
    return replace(instance, n=n, gc_min=instance.gc_min + shift, gc_max=instance.gc_max + shift)


def _length_name(option: Instance) -> str:
    """Returns a phrase such as "length 12", with the GC count unless that is floor(n/2) or any."""
    usual = (option.gc_min, option.gc_max) in ((option.n // 2, option.n // 2), (0, option.n))
    return f"length {option.n}" + ("" if usual else f" with GC count {option.gc_label}")
