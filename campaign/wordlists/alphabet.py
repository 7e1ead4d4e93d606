"""Telling words from other text, whether they are spelled in letters or in digits."""

import re
import unicodedata

from campaign.errors import InputError
from campaign.wordlists.spelling import BRACKETED_MODIFICATION, Spelling, is_group, spell
from campaign.wordlists.word_list import shorten

# Shorter text is taken for a word only where there is nothing longer: "A" is more often a row of a plate.
UNAMBIGUOUS_LENGTH = 4
# Names such as GATA and ATAC spell DNA too, but hardly any name of this length does.
UNMISTAKABLE_LENGTH = 6
# Longer than any word, so the start of a cell is enough to judge it.
_SAMPLE_CHARACTERS = 100
# A mistyped word may have one ambiguity code or gap in this many letters. With more, it is ordinary text.
_LETTERS_PER_NEAR_SYMBOL = 3
# Any other symbol is stronger evidence of ordinary text, so fewer are allowed.
_LETTERS_PER_STRAY_SYMBOL = 6

# Column headings that would otherwise pass for words.
_HEADINGS = {"attach", "batch", "cat", "contact", "data", "tag", "tags", "target", "track"}
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00\u00ad\u200b-\u200f\u2060]")
_ENDS = re.compile(r"^5['\u2019\u2032] ?[-\u2013]?|[-\u2013]? ?3['\u2019\u2032]$")
_WRAPPING = " \t\n\"'`*^$[](){}\u201c\u201d\u2018\u2019"


class Alphabet:
    """The symbols in which a file spells its words, and the tests that tell words from other text.

    The symbols are ACGT in either case. With `digits`, such as "ACGT", they are 0, 1, 2 and 3, which stand
    for those letters in that order.

    From the strictest to the most lenient, the tests are `is_word`, `is_dna` and `resembles_word`.
    """

    def __init__(self, digits: str | None = None) -> None:
        if digits is not None and sorted(digits.upper()) != list("ACGT"):
            raise InputError(
                f"--digits {shorten(digits)!r} is not an order of the letters; "
                "give those that 0, 1, 2 and 3 stand for, as in --digits ACGT"
            )
        self.in_digits = digits is not None
        self.symbols = "0123" if digits else "ACGTacgt"
        self._near_symbols = "0123456789" if digits else "ACGTUNRYKMSWBDHVXacgtunrykmswbdhvx-+. "
        self._to_letters = str.maketrans(self.symbols, digits.upper() if digits else "ACGTACGT")
        self._word = re.compile(f"[{self.symbols}]+")
        self._dna = re.compile(f"[{self.symbols}Nn]+")
        self._trace = re.compile(f"(?:[{self.symbols}UuN][ *-]?){{{UNAMBIGUOUS_LENGTH}}}")
        self._token = re.compile(rf"(?<![\w.])[{self.symbols}]{{{UNAMBIGUOUS_LENGTH},}}(?!\w|\.\w)")

    def is_word(self, text: str) -> bool:
        """Whether the text is one or more of the alphabet's symbols, and nothing else."""
        return self._word.fullmatch(text) is not None

    def is_group(self, text: str) -> bool:
        """Whether the text could be one of the groups of letters in which a sequence is written."""
        return self.is_word(text) if self.in_digits else is_group(text)

    def spell(self, cell: str) -> Spelling:
        """The sequences of a cleaned cell, without the notation around their letters."""
        return Spelling((cell,)) if self.is_word(cell) else spell(cell, self.in_digits)

    def length(self, cell: str) -> int:
        """Returns the number of letters in all the cell's sequences, without the notation around them."""
        return len(self.spell(cell).letters)

    def is_dna(self, cell: str) -> bool:
        """Whether the cell is sound DNA in any notation: it may have Ns, Us, spaces or two indexes."""
        if self.is_word(cell):
            return True
        letters = self.spell(cell).letters
        return (
            self._dna.fullmatch(letters) is not None
            and bool(letters.strip("Nn"))
            and not letters.istitle()
            and (len(letters) >= UNAMBIGUOUS_LENGTH or (self.is_word(letters) and not letters.islower()))
        )

    def resembles_word(self, text: str) -> bool:
        """Whether the text is DNA, even with a fault such as a stray symbol, rather than a heading."""
        if text.lower() in _HEADINGS and not (text.isupper() and self.is_word(text)):
            return False
        if self.is_dna(text):
            return True
        text = self.spell(text).letters[:_SAMPLE_CHARACTERS]
        if len(text) < UNAMBIGUOUS_LENGTH:
            return False
        symbols = self.symbols + ("NU" if text.isupper() else "Nn")
        others = [symbol for symbol in text if symbol not in symbols]
        if _LETTERS_PER_NEAR_SYMBOL * len(others) > len(text):
            return False
        return (
            all(symbol in self._near_symbols for symbol in others)
            or len(others) <= len(text) // _LETTERS_PER_STRAY_SYMBOL
        )

    def is_sequence(self, text: str, shortest: int = UNAMBIGUOUS_LENGTH) -> bool:
        """Whether the text resembles a word of at least `shortest` letters."""
        return len(text) >= shortest and self.resembles_word(text) and self.length(text) >= shortest

    def may_hold_word(self, text: str) -> bool:
        """Whether the text has four letters of DNA close together, which is a quick first test."""
        return self._trace.search(text) is not None

    def words_within(self, text: str) -> list[str]:
        """The words of at least `UNAMBIGUOUS_LENGTH` letters anywhere in the text."""
        return self._token.findall(text)

    def clean(self, cell: str) -> str:
        """A cell without quotes, Markdown, adapter anchors, end marks and invisible characters."""
        if not cell or (cell.isalnum() and cell.isascii()):
            return cell
        cell = _INVISIBLE.sub("", unicodedata.normalize("NFKC", cell)).strip()
        wrapping = _WRAPPING.replace("[]", "") if BRACKETED_MODIFICATION.search(cell) else _WRAPPING
        bare = _ENDS.sub("", cell.strip(wrapping.replace("'", ""))).strip(wrapping)
        return bare if bare == cell or not bare or self.resembles_word(bare) else cell.strip('"')

    def in_letters(self, text: str) -> str:
        """Returns the text with the alphabet's symbols turned into the capitals ACGT, and the rest kept."""
        return text.translate(self._to_letters)
