import random
import re
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from campaign.operations.show import construction
from campaign.operations.show.construction import describe
from solvers.codes.code import Code, CountedCode
from solvers.codes.recipe import Recipe
from solvers.codes.symmetry import Symmetry
from solvers.codes.words import parse, spell
from tests.support import reference
from tests.support.cosets import random_coset
from tests.support.results import parity_code

SENTENCE = re.compile(
    r"(?:the words with (?:gc count (?P<low>\d+)(?: to (?P<high>\d+))?)?(?: and )?"
    r"(?:no run longer than (?P<run>\d+))? in )?"
    r"(?:(?P<orbits>\w+) orbits? of a group of order (?P<order>\d+)"
    r"|(?:(?P<cosets>\w+) cosets? of )?an additive \((?P<n>\d+), 2\^(?P<k>\d+)(?:, (?P<d>\d+))?\) code)"
    r"(?P<halved>, keeping one of each word and its reverse complement)?"
    r"(?:, with (?:(?P<removed>\d+) words? removed)?(?: and )?(?:(?P<added>\d+) words? added)?)?\."
)


def claims(sentence):
    found = SENTENCE.fullmatch(re.sub(r"(?<=\d),(?=\d)", "", sentence.lower()))
    assert found, sentence
    return {
        name: int(text) if text.isdigit() else 1
        for name, text in found.groupdict().items()
        if text is not None
    }


def random_recipe(seed):
    """Nothing is made tidy: vectors depend on each other, orbits repeat, and patches change nothing."""
    draw = random.Random(seed)
    n = draw.randint(2, 3) if seed % 3 else draw.randint(2, 5)

    def words(most):
        return tuple(draw.getrandbits(n) << 32 | draw.getrandbits(n) for _ in range(draw.randint(0, most)))

    def symmetry():
        if seed % 5 == 0 and n <= 3:
            return Symmetry.of(draw.sample(range(n), n), [draw.sample(range(4), 4)] * n)
        u, t = (draw.getrandbits(n) * draw.getrandbits(1) for _ in range(2))
        return Symmetry.from_json(
            {"permutation": draw.sample(range(n), n), "u": u, "t": t, "swap": draw.random() < 0.3}
        )

    low = draw.choice([0, draw.randint(0, n)])
    return Recipe(
        n,
        low,
        draw.choice([n, draw.randint(low, n)]),
        draw.choice([None, None, 1, 2]),
        draw.random() < 0.4,
        words(4) or (0,),
        tuple(symmetry() for _ in range(draw.randint(1, 2))) if seed % 3 else (),
        () if seed % 3 == 1 else words(n + 1) or (0,),
        words(3),
        words(9),
    )


def group_of(recipe):
    """Every element, as the list of its images of all words."""
    space = parse(["".join(each) for each in product("ACGT", repeat=recipe.n)], recipe.n)
    maps = [dict(zip(space.tolist(), each.apply(space).tolist(), strict=True)) for each in recipe.symmetries]
    elements = [tuple(space.tolist())]
    seen = set(elements)
    for element in elements:
        for image in {tuple(each[word] for word in element) for each in maps} - seen:
            seen.add(image)
            elements.append(image)
    return space.tolist(), elements


def check(sentence, recipe, code):
    """Builds the code as the sentence tells, by brute force, and compares every number on the way."""
    said, n = claims(sentence), recipe.n
    orbits = {frozenset([each]) for each in recipe.representatives}
    if recipe.symmetries:
        space, group = group_of(recipe)
        orbits = {frozenset(g[space.index(each)] for g in group) for each in recipe.representatives}
    if "orbits" in said:
        assert (said["orbits"], said["order"]) == (len(orbits), len(group))
        whole = set().union(*orbits)
    else:
        additive = {0}
        for vector in recipe.basis:
            additive |= {each ^ vector for each in additive}
        cosets = {frozenset(word ^ each for each in additive) for orbit in orbits for word in orbit}
        assert (said["n"], 2 ** said["k"]) == (n, len(additive))
        assert said["cosets"] == len(cosets) if "cosets" in said else cosets == {frozenset(additive)}
        spelled = spell(np.array(sorted(additive), np.uint64), n)
        pairs = combinations(spelled, 2) if len(spelled) <= 64 else ((spelled[0], w) for w in spelled[1:])
        assert said.get("d") == min((reference.distance(*pair) for pair in pairs), default=None)
        whole = set().union(*cosets)
    kept = {
        word
        for word in spell(np.array(sorted(whole), np.uint64), n)
        if said.get("low", 0) <= reference.gc_count(word) <= said.get("high", said.get("low", n))
        and reference.longest_run(word) <= said.get("run", n)
        and ("halved" not in said or rank(word) < rank(reference.reverse_complement(word)))
    }
    words = set(code.words())
    assert (said.get("removed", 0), said.get("added", 0)) == (len(kept - words), len(words - kept))


def rank(word):
    """The order of words, as the site's terms define it."""
    return [letter in "CG" for letter in word[::-1]], [letter in "TG" for letter in word[::-1]]


def test_every_number_about_a_recipe_is_true():
    forms = set()
    for seed in range(150):
        recipe = random_recipe(seed)
        code = Code.from_recipe(recipe)
        check(describe(code, 1), recipe, code)
        forms |= claims(describe(code, 1)).keys()
    assert forms == SENTENCE.groupindex.keys()


def test_every_number_about_a_counted_code_is_true():
    for instance, coset in map(random_coset, range(32)):
        if coset.size:
            code = CountedCode(coset)
            check(describe(code, instance.d), coset.recipe(), code)


@pytest.mark.parametrize("asked", [1, 2])
def test_a_large_additive_code_gets_its_own_distance_and_not_the_one_asked_for(asked):
    assert (
        describe(parity_code(12)[1], asked) == "The words with GC count 6 in an additive (12, 2^22, 2) code."
    )


SHIFTS = Recipe(
    4, 2, 2, None, False, tuple(parse(["AACG", "ACAC"], 4).tolist()), (Symmetry.of((1, 2, 3, 0)),)
)


def test_limits_that_every_word_of_the_orbits_meets_go_unsaid():
    assert describe(Code.from_recipe(SHIFTS), 1) == "2 orbits of a group of order 4."


def test_a_code_without_structure_is_a_list():
    for code in (Code.from_words(2, ["AC", "CA"]), Code.from_recipe(replace(SHIFTS, symmetries=()))):
        assert describe(code, 1) == "A list of 2 words, with no structure on record."


def test_what_is_too_large_to_count_gets_no_number(monkeypatch):
    monkeypatch.setattr(construction, "_MOST_ELEMENTS", 2)
    monkeypatch.setattr(construction, "MAX_WORDS", 6)
    assert describe(Code.from_recipe(SHIFTS), 1) == (
        "2 orbits of a group of order more than 2, up to a limit of 6 words."
    )
