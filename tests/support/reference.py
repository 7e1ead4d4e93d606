"""Letter-by-letter checks that the fast code is tested against."""

from itertools import combinations, combinations_with_replacement, groupby

COMPLEMENT = str.maketrans("ACGT", "TGCA")


def distance(left, right):
    return sum(a != b for a, b in zip(left, right, strict=True))


def reverse_complement(word):
    return word.translate(COMPLEMENT)[::-1]


def gc_count(word):
    return word.count("G") + word.count("C")


def longest_run(word):
    return max(len(list(run)) for _, run in groupby(word))


def admits(instance, word):
    return (
        len(word) == instance.n
        and instance.gc_min <= gc_count(word) <= instance.gc_max
        and longest_run(word) <= (instance.max_run or instance.n)
    )


def is_valid(instance, words):
    mirrored = combinations_with_replacement(words, 2) if instance.rc else ()
    return (
        all(admits(instance, word) for word in words)
        and all(distance(a, b) >= instance.d for a, b in combinations(words, 2))
        and all(distance(a, reverse_complement(b)) >= instance.d for a, b in mirrored)
    )
