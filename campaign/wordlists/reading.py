"""Reads a word list in whatever form it was saved."""

from collections.abc import Sequence

import numpy as np

from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.collecting import Collector
from campaign.wordlists.opening import Input, ReadingOptions, Words, inputs_of, layout_of, read_each
from campaign.wordlists.spelling import Notation, parse_positions
from campaign.wordlists.word_list import JoinedList, WordList
from solvers.codes.code import Code
from solvers.codes.instance import MAX_LENGTH
from solvers.codes.words import parse

__all__ = ["ReadingOptions", "Words", "read_inputs", "read_words"]

# Words are converted this many at a time, which is fast in numpy and bounds the memory.
_PLAIN_BATCH = 2**16
_CELL_RANGER_SUFFIX = "-1"


def read_words(words: Words, options: ReadingOptions) -> WordList:
    """Returns the words of a file, or those given, in their order and with their names and lines.

    Raises InputError, naming the file, the line and the fix, rather than guess or drop a word.
    """
    return read_inputs(inputs_of([words]), options)


def read_inputs(inputs: Sequence[Input], options: ReadingOptions) -> WordList:
    """The words of one or more files, as one list."""
    alphabet, positions = Alphabet(options.digits), parse_positions(options.positions)

    def read(each: Input, own: ReadingOptions) -> WordList:
        if each.text and own == ReadingOptions(digits=own.digits) and (plain := _plain_list(each, alphabet)):
            return plain
        table = each.table(own, alphabet)
        return Collector(table, layout_of(table, alphabet, own.column), alphabet, positions).collect(
            each.source
        )

    lists = read_each(inputs, options, read)
    return lists[0] if len(lists) == 1 else JoinedList.of(lists)


def _plain_list(file: Input, alphabet: Alphabet) -> WordList | None:
    """Reads a file that has nothing but one word on each line, and returns None for any other.

    Each word may have Cell Ranger's suffix. This is the fast path, which needs no table or layout.
    """
    text = file.text or ""
    first = text[: max(text.find("\n", 0, MAX_LENGTH + len(_CELL_RANGER_SUFFIX) + 1), 0)]
    spelling = alphabet.spell(first)
    suffix = _CELL_RANGER_SUFFIX * (Notation.SUFFIX in spelling.notations)
    n = len(first) - len(suffix)
    if not UNAMBIGUOUS_LENGTH <= n <= MAX_LENGTH:
        return None
    stride = (len(first) + 1) * _PLAIN_BATCH
    parts = []
    for start in range(0, len(text), stride):
        block = text[start : start + stride].removesuffix("\n")
        block = block.removesuffix(suffix).replace(f"{suffix}\n", "\n") if suffix else block
        words = alphabet.in_letters(block).split("\n")
        if set(map(len, words)) != {n} or not alphabet.is_word(block.replace("\n", "")):
            return None
        parts.append(parse(words, n))
    code = Code(n, np.concatenate(parts))
    notes = (Notation.SUFFIX.value.format(first),) if suffix else ()
    return WordList(file.source, code, range(1, len(code) + 1), notes=notes)
