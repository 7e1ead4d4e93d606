"""Words that are a few edits apart."""

from tests.support import reference


def edited(draw, word, edits):
    """The word after random edits, cut or filled to its length."""
    letters = list(word) + draw.choices("ACGT", k=edits + 1)
    for _ in range(edits):
        place = draw.randrange(len(word))
        letters[place : place + draw.randint(0, 1)] = draw.choices("ACGT", k=draw.randint(0, 1))
    return "".join(letters[: len(word)])


def related_words(draw, n, size):
    """Random words, and edited copies of them and of their reverse complements."""
    words = ["".join(draw.choices("ACGT", k=n))]
    while len(words) < size:
        word = draw.choice(words)
        word = draw.choice([word, reference.reverse_complement(word)])
        words.append(edited(draw, word, draw.choice([2, 3, 4, 6, 4 * n])))
    return words
