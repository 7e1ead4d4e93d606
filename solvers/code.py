"""A code: words of one length, with the recipe that builds them where there is one."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.errors import FormatError
from solvers.recipe import Recipe
from solvers.words import Packed, Plane, pack, parse, spell, unpack

_WORDS_TAG = b"W1"
_RECIPE_TAG = b"R1"


@dataclass(frozen=True, eq=False)
class Code:
    """Packed words of `n` letters. Two codes are equal when they hold the same words, in any order."""

    n: int
    packed: Packed
    recipe: Recipe | None = None

    @classmethod
    def empty(cls, n: int) -> "Code":
        return cls(n, np.empty(0, np.uint64))

    @classmethod
    def from_planes(cls, n: int, g: Plane, s: Plane) -> "Code":
        return cls(n, pack(g, s))

    @classmethod
    def from_words(cls, n: int, words: Sequence[str]) -> "Code":
        return cls(n, parse(words, n))

    @classmethod
    def from_recipe(cls, recipe: Recipe) -> "Code":
        return cls(recipe.n, recipe.build(), recipe)

    def planes(self) -> tuple[Plane, Plane]:
        """Fresh copies of the `g` and `s` planes."""
        return unpack(self.packed)

    def words(self) -> list[str]:
        return spell(self.packed, self.n)

    def __len__(self) -> int:
        return len(self.packed)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Code):
            return NotImplemented
        return self.n == other.n and np.array_equal(np.sort(self.packed), np.sort(other.packed))

    def to_bytes(self) -> bytes:
        """A two-byte tag, the length, then the recipe as deflated JSON or the little-endian packed words."""
        if self.recipe is not None:
            return _RECIPE_TAG + bytes([self.n]) + zlib.compress(json.dumps(self.recipe.to_json()).encode())
        return _WORDS_TAG + bytes([self.n]) + self.packed.astype("<u8").tobytes()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Code":
        try:
            if data[:2] == _RECIPE_TAG:
                return cls.from_recipe(Recipe.from_json(json.loads(zlib.decompress(data[3:]))))
            if data[:2] == _WORDS_TAG:
                return cls(data[2], np.frombuffer(data[3:], "<u8").astype(np.uint64))
        except (ValueError, LookupError, TypeError, OverflowError, zlib.error) as error:
            raise FormatError(f"the stored code is damaged ({error})") from error
        raise FormatError("the stored code is damaged or in a newer format")
