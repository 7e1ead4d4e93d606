"""Two operations on lanes, written out for processors without AVX-512's, where LLVM's own choice is slow.

Each works on the two halves of a vector of 16 lanes, since an AVX2 register holds eight.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils

_BYTES, _SHORTS, _INTS = (ir.VectorType(ir.IntType(bits), 256 // bits) for bits in (8, 16, 32))
_FLOATS = ir.VectorType(ir.FloatType(), 8)


def lacks(context: Any, feature: str) -> bool:
    """Whether the processor that numba compiles for has AVX2, but not this feature of AVX-512."""
    features = context.codegen().magic_tuple()[2].split(",")
    return "+avx2" in features and f"+{feature}" not in features


def call(builder: Any, name: str, result: Any, arguments: Any) -> Any:
    """Calls one of LLVM's intrinsic functions."""
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def count_bits_by_halves(builder: Any, lanes: Any) -> Any:
    """Counts by byte from a table, then adds a lane's four bytes with two multiply-adds in place of five
    shuffles.
    """

    def count_half(half: Any) -> Any:
        by_byte = call(builder, "llvm.ctpop.v32i8", _BYTES, [builder.bitcast(half, _BYTES)])
        by_short = call(builder, "llvm.x86.avx2.pmadd.ub.sw", _SHORTS, [by_byte, _BYTES([1] * 32)])
        return call(builder, "llvm.x86.avx2.pmadd.wd", _INTS, [by_short, _SHORTS([1] * 16)])

    return _by_halves(builder, lanes, count_half)


def look_up_by_halves(builder: Any, table: Any, indices: Any) -> Any:
    """Permutes each half of the table, and lets bit 3 of the index choose between the two."""

    def look_up_half(half: Any) -> Any:
        low, high = (
            call(builder, "llvm.x86.avx2.permd", _INTS, [part, half]) for part in _halves(builder, table)
        )
        choices = [builder.bitcast(each, _FLOATS) for each in (low, high, builder.shl(half, _INTS([28] * 8)))]
        return builder.bitcast(call(builder, "llvm.x86.avx.blendv.ps.256", _FLOATS, choices), _INTS)

    return _by_halves(builder, indices, look_up_half)


def _halves(builder: Any, lanes: Any) -> list[Any]:
    return [builder.shuffle_vector(lanes, lanes, _INTS([*range(first, first + 8)])) for first in (0, 8)]


def _by_halves(builder: Any, lanes: Any, operation: Callable[[Any], Any]) -> Any:
    low, high = map(operation, _halves(builder, lanes))
    return builder.shuffle_vector(low, high, lanes.type([*range(16)]))
