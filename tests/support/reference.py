"""Letter-by-letter checks that the fast code is tested against."""

import re
from functools import cache, lru_cache
from itertools import combinations, groupby, product

COMPLEMENT = str.maketrans("ACGT", "TGCA")
AMBIGUOUS = str.maketrans({
    "R": "[AG]", "Y": "[CT]", "S": "[CG]", "W": "[AT]", "K": "[GT]", "M": "[AC]",
    "B": "[^A]", "D": "[^C]", "H": "[^G]", "V": "[^T]", "N": ".",
})  # fmt: skip


def distance(left, right, metric="hamming"):
    if metric == "hamming":
        return sum(a != b for a, b in zip(left, right, strict=True))
    return {"levenshtein": levenshtein, "seqlev": seqlev, "free": free}[metric](left, right)


def edit_table(left, right):
    """The textbook table: entry [i][j] is the least number of edits from left[:i] to right[:j]."""
    table = [list(range(len(right) + 1))]
    for i, a in enumerate(left, 1):
        above, row = table[-1], [i]
        for j, b in enumerate(right, 1):
            row.append(min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a != b)))
        table.append(row)
    return table


def levenshtein(left, right):
    return edit_table(left, right)[-1][-1]


def seqlev(left, right):
    table = edit_table(left, right)
    return min(*table[-1], *(row[-1] for row in table))


def free(left, right):
    """The largest d = 2e + 1 at which the words' spheres of radius e do not meet; 0 for equal words."""
    return next(max(2 * e - 1, 0) for e in range(len(left) + 1) if spheres_meet(left, right, e))


@lru_cache(maxsize=2048)
def sphere(word, radius):
    """The reads of a word with up to `radius` edits, cut or filled to its length."""
    edited = {word}
    for _ in range(radius):
        edited |= {
            each[:i] + new + each[i + gone :]
            for each in edited
            for i in range(len(each) + 1)
            for new in ("", *"ACGT")
            for gone in (0, 1)
        }
    n = len(word)
    return frozenset(
        each[:n] + "".join(fill) for each in edited for fill in product("ACGT", repeat=max(n - len(each), 0))
    )


def spheres_meet(left, right, radius):
    """Whether some word of their length is within `radius` of both, by `seqlev`.

    It spells that word one letter at a time, and keeps the last row of its table with each of the two.
    """

    @cache
    def next_row(word, above, letter):
        row = [above[0] + 1]
        for j, own in enumerate(word, 1):
            row.append(min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (own != letter), radius + 1))
        return tuple(row)

    first = tuple(range(len(left) + 1))
    states = {(first, first)}
    for _ in left:
        states = {(next_row(left, a, x), next_row(right, b, x)) for a, b in states for x in "ACGT"}
        states = {(a, b) for a, b in states if max(min(a), min(b)) <= radius}
        # Once one word is used up, the rest can copy the other.
        if any(min(a[-1], b[-1]) <= radius for a, b in states):
            return True
    return bool(states)


def conflict(instance, left, right):
    if instance.metric != "free":
        return distance(left, right, instance.metric) < instance.d
    radius = instance.d // 2
    if radius <= 1 or (radius == 2 and instance.n <= 12):  # Small spheres are quicker to list.
        return not sphere(left, radius).isdisjoint(sphere(right, radius))
    return spheres_meet(left, right, radius)


def reverse_complement(word):
    return word.translate(COMPLEMENT)[::-1]


def gc_count(word):
    return word.count("G") + word.count("C")


def longest_run(word):
    return max(len(list(run)) for _, run in groupby(word))


def holds_motif(word, motif):
    return re.search(motif.translate(AMBIGUOUS), word) is not None


def longest_stem(word):
    """The most letters in a row whose reverse complement comes later in the word."""
    spans = combinations(range(len(word) + 1), 2)
    return max((j - i for i, j in spans if reverse_complement(word[i:j]) in word[j:]), default=0)


def admits(instance, word):
    return (
        len(word) == instance.n
        and instance.gc_min <= gc_count(word) <= instance.gc_max
        and longest_run(word) <= (instance.max_run or instance.n)
        and not any(holds_motif(word, motif) for motif in instance.avoid)
        and (instance.max_stem is None or longest_stem(word) <= instance.max_stem)
    )


def is_valid(instance, words):
    mirrored = product(words, map(reverse_complement, words)) if instance.rc else ()
    return (
        all(admits(instance, word) for word in words)
        and not any(conflict(instance, a, b) for a, b in combinations(words, 2))
        and not any(conflict(instance, a, b) for a, b in mirrored)
    )
