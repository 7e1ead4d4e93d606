"""Words that some elements fix. Their orbits are short, and large groups' best codes consist of them."""

import numpy as np

from solvers.algebra.gf2 import Vectors, g_of, letter_bits
from solvers.groups.elements import Elements, map_letter, then
from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import popcount
from solvers.kernels.rng import Rng, below, next64
from solvers.kernels.rules import Rules, gc_excess

BATCH = 384  # words drawn for one choice of elements, which pays for working out their classes
_POWERS = 64  # an element of higher order is used as it is


@inlined
def letter_at(word: int, position: int) -> int:
    return (word >> (31 + position) & 2) | (word >> position & 1)


@inlined
def letter_image(cell: int, letter: int) -> int:
    """The word that holds only what an element's byte for one position makes of this letter."""
    return letter_bits(map_letter(cell, letter)) << (cell >> 3)


@leaf
def _draw_power(rng: Rng, elements: Elements, powers: Elements, start: int) -> int:
    """Writes a random element's powers from row `start` on, and picks one, mostly of low order."""
    element = 1 + below(rng, len(elements) - 1)
    for order in range(1, _POWERS + 1):
        row, moved = start + order - 1, 0
        for j in range(elements.shape[1]):
            cell = np.int64(powers[row - 1, j]) if order > 1 else j << 3
            powers[row, j] = then(cell, np.int64(elements[element, cell >> 3]))
            moved += powers[row, j] != j << 3
        if moved == 0:
            for _ in range(8):
                wanted = 2 + below(rng, 2 + below(rng, 6))
                if order % wanted == 0:
                    return start + order // wanted - 1
            break
    return start


@kernel
def draw_fixed_words(rng: Rng, rules: Rules, elements: Elements, batch: Vectors) -> tuple[int, int]:
    """Words that one or two random elements fix; their orbits are short. Returns how many, and the work."""
    powers = np.empty((2 * _POWERS, rules.n), np.uint8)
    first = second = _draw_power(rng, elements, powers, np.int64(0))
    if below(rng, 4) == 0:
        second = _draw_power(rng, elements, powers, np.int64(_POWERS))
    options, queue = np.empty((32, 4), np.int64), np.empty(32, np.int64)
    classes = freedom = covered = 0
    for start in range(rules.n):
        if covered >> start & 1:
            continue
        # The letter at `start` decides the letters of its whole class of positions, or contradicts itself.
        found = 0
        for letter in range(4):
            word, seen, queue[0] = letter_bits(letter) << start, 1 << start, start
            size, done, consistent = 1, 0, True
            while done < size and consistent:
                j = queue[done]
                for k in (first, second):
                    cell = int(np.int64(powers[k, j]))
                    image = letter_image(cell, letter_at(word, j))
                    if not seen >> (cell >> 3) & 1:
                        word, seen, queue[size] = word | image, seen | 1 << (cell >> 3), cell >> 3
                        size += 1
                    consistent &= word & (1 << 32 | 1) << (cell >> 3) == image
                done += 1
            if consistent:
                options[classes, found] = word
                found += 1
                covered |= seen
        if found == 0:
            return 0, 800
        for k in range(found, 4):
            options[classes, k] = options[classes, k - found]
        classes += 1
        freedom += found // 2
    count, draws = 0, min(BATCH, 1 << min(freedom, 16))
    for _ in range(draws):
        bits, word = np.int64(next64(rng)), 0
        for k in range(classes):
            word |= options[k, bits & 3]
            bits >>= 2
        batch[count] = word
        count += gc_excess(rules, popcount(g_of(word))) == 0
    return count, 1200 + draws * (4 + classes)
