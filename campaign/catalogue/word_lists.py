"""A list of words in a catalogue file: spelled out if it is short, and otherwise compressed."""

import base64
import lzma
from typing import Any

import numpy as np

from solvers.codes.words import Packed, parse, spell

# Lists up to this length are written as readable words.
_LONGEST_SPELLED_LIST = 256
# Compressed words are cut into lines that editors and diffs can show.
_LINE_LENGTH = 100
# Each of a word's eight bytes has its own statistics, which `lp` and `pb` let the coder learn.
_XOR_FILTERS = [{"id": lzma.FILTER_LZMA2, "preset": 6, "lc": 1, "lp": 3, "pb": 3}]
# Gaps are nearly independent, so the coder gets no context that it would have to learn.
_GAP_FILTERS = [{"id": lzma.FILTER_LZMA2, "preset": 6, "lc": 0, "lp": 0, "pb": 0}]


def write_words(words: Packed, n: int) -> Any:
    """Returns the JSON value for a list of words of length `n`. Their order is not kept.

    A short list becomes a list of strings. A longer one becomes `{"xz": lines}` or `{"gaps": lines}`,
    whichever is shorter. The first compresses the XOR of each word with the one before, which suits a
    structured code. The second compresses their differences, which suits any other.
    """
    if len(words) <= _LONGEST_SPELLED_LIST:
        return sorted(spell(words, n))
    ordered = np.sort(words)
    changes = ordered.copy()
    changes[1:] ^= ordered[:-1]
    numbers = ordered >> np.uint64(32) << np.uint64(n) | ordered & np.uint64(2**32 - 1)
    gaps = np.diff(numbers, prepend=np.uint64(0)).astype(">u8")
    forms = {
        "xz": lzma.compress(changes.astype(">u8").tobytes(), filters=_XOR_FILTERS),
        "gaps": lzma.compress(gaps.view(np.uint8).reshape(-1, 8).T.tobytes(), filters=_GAP_FILTERS),
    }
    form = min(forms, key=lambda name: len(forms[name]))
    text = base64.b64encode(forms[form]).decode()
    return {form: [text[start : start + _LINE_LENGTH] for start in range(0, len(text), _LINE_LENGTH)]}


def read_words(value: Any, n: int) -> Packed:
    """Returns the words of length `n` in a JSON value that `write_words` made."""
    if isinstance(value, list):
        return parse(value, n)
    if "gaps" in value:
        gaps = _bytes(value["gaps"]).reshape(8, -1).T.copy().view(">u8").ravel()
        numbers = np.cumsum(gaps, dtype=np.uint64)
        return numbers >> np.uint64(n) << np.uint64(32) | numbers & np.uint64(2**n - 1)
    return np.bitwise_xor.accumulate(_bytes(value["xz"]).view(">u8").astype(np.uint64))


def _bytes(lines: list[str]) -> np.typing.NDArray[np.uint8]:
    return np.frombuffer(lzma.decompress(base64.b64decode("".join(lines))), np.uint8)
