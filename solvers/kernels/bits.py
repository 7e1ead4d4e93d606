"""Bit tricks on one word. Planes are passed as any integer type and come back as int64."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from solvers.jit import inlined


@intrinsic
def popcount(_: Any, value: Any) -> Any:
    """The number of set bits, counted at the argument's own width so that loops vectorise."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.cast(builder, builder.ctpop(arguments[0]), value, types.int64)

    return types.int64(value), generate


@intrinsic
def lowest_bit(_: Any, value: Any) -> Any:
    """The index of the lowest set bit of a value that is not zero."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        count = builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 1))
        return context.cast(builder, count, value, types.int64)

    return types.int64(value), generate


@intrinsic
def _reverse32(_: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitreverse(arguments[0])

    return types.uint32(types.uint32), generate


@inlined
def distance(g1: int, s1: int, g2: int, s2: int) -> int:
    """Two letters differ when either plane does."""
    return popcount(np.uint32((g1 ^ g2) | (s1 ^ s2)))


@inlined
def reverse_plane(plane: int, n: int) -> Any:
    return np.int64(_reverse32(np.uint32(plane))) >> (32 - n)


@inlined
def reverse_complement(g: int, s: int, n: int) -> tuple[int, int]:
    """The complement flips `s` alone."""
    return reverse_plane(g, n), reverse_plane(s, n) ^ ((1 << n) - 1)
