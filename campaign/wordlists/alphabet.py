"""Telling words from other text, whether they are spelled in letters or in digits."""

import re
import unicodedata

from campaign.errors import InputError
from campaign.wordlists.word_list import shorten

# Shorter text is taken for a word only where there is nothing longer: "A" is more often a row of a plate.
TELLING_LENGTH = 4

_HEADINGS = {"attach", "batch", "cat", "contact", "data", "tag", "tags", "target", "track"}
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00\u00ad\u200b-\u200f\u2060]")
_ENDS = re.compile(r"^5['\u2019\u2032]-?\s*|\s*-?3['\u2019\u2032]$")
_WRAPPING = " \t\n\"'`*^$[](){}\u201c\u201d\u2018\u2019"


class Alphabet:
    """The letters ACGT in either case or, given the letters that 0, 1, 2 and 3 stand for, those digits."""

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
        self._token = re.compile(rf"(?<![\w.])[{self.symbols}]{{{TELLING_LENGTH},}}(?!\w|\.\w)")

    def is_word(self, text: str) -> bool:
        return self._word.fullmatch(text) is not None

    def resembles_word(self, text: str) -> bool:
        """Whether text is a word or a spoiled one, such as one with an N, and is no heading."""
        if text.lower() in _HEADINGS and not (text.isupper() and self.is_word(text)):
            return False
        if self.is_word(text):
            return True
        text = text[:100]
        others = [symbol for symbol in text if symbol not in self.symbols + "Nn"]
        if len(text) < TELLING_LENGTH or 3 * len(others) > len(text):
            return False
        return all(symbol in self._near_symbols for symbol in others) or len(others) <= len(text) // 6

    def words_within(self, text: str) -> list[str]:
        """The words of a telling length that stand anywhere in the text."""
        return self._token.findall(text)

    def clean(self, cell: str) -> str:
        """A cell without quotes, Markdown, adapter anchors, end marks and invisible characters."""
        if cell.isalnum() and cell.isascii():
            return cell
        cell = _INVISIBLE.sub("", unicodedata.normalize("NFKC", cell)).strip()
        bare = _ENDS.sub("", cell).strip(_WRAPPING)
        return bare if not bare or self.resembles_word(bare) else cell.strip('"')

    def in_letters(self, text: str) -> str:
        return text.translate(self._to_letters)
