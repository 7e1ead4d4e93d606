"""Sixteen 32-bit lanes as one numba value, with `^`, `|`, `&`, `+`, `-` and `*`.

These are LLVM's portable vectors: one register with AVX-512, several with AVX2 or NEON. They give what the
loop vectoriser cannot: a comparison as a bit mask, and a cheap exit after every 16 words.
Nothing here checks bounds, so an array needs 16 items from any index that is used.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from solvers.kernels.avx2 import call, count_bits_by_halves, lacks, look_up_by_halves

WIDTH = 16

_INT = ir.IntType(32)
_VECTOR = ir.VectorType(_INT, WIDTH)


class LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = LanesType()


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def padded(count: int) -> int:
    """An array length that lets a scan of `count` items end on a whole vector."""
    return (count // WIDTH + 1) * WIDTH


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Items `index` to `index` + 15 of a contiguous 32-bit array, counted as if it were flat."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return (_LANES(array, types.int64), generate) if array.dtype.bitwidth == 32 else None


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return (types.void(array, types.int64, _LANES), generate) if array.dtype.bitwidth == 32 else None


@intrinsic
def splat(_: Any, value: Any) -> Any:
    """The low 32 bits of an integer in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros = ir.Constant(_VECTOR, None)
        first = builder.insert_element(zeros, builder.trunc(arguments[0], _INT), _INT(0))
        return builder.shuffle_vector(first, zeros, zeros)

    return _LANES(types.int64), generate


@intrinsic
def count_bits(_: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if lacks(context, "avx512vpopcntdq"):
            return count_bits_by_halves(builder, *arguments)
        return call(builder, f"llvm.ctpop.v{WIDTH}i32", _VECTOR, arguments)

    return _LANES(_LANES), generate


@intrinsic
def maximum(_: Any, left: Any, right: Any) -> Any:
    """The larger of each pair of lanes, read as signed."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.icmp_signed(">", *arguments), *arguments)

    return _LANES(_LANES, _LANES), generate


@intrinsic
def minimum(_: Any, left: Any, right: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.icmp_signed("<", *arguments), *arguments)

    return _LANES(_LANES, _LANES), generate


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return call(builder, f"llvm.vector.reduce.add.v{WIDTH}i32", _INT, arguments)

    return types.int32(_LANES), generate


@intrinsic
def largest(_: Any, lanes: Any) -> Any:
    """The largest lane, read as signed."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return call(builder, f"llvm.vector.reduce.smax.v{WIDTH}i32", _INT, arguments)

    return types.int32(_LANES), generate


@intrinsic
def where(_: Any, mask: Any, lanes: Any) -> Any:
    """Lane i where bit i of `mask` is set, and zero elsewhere."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.trunc(arguments[0], ir.IntType(WIDTH))
        chosen = builder.bitcast(bits, ir.VectorType(ir.IntType(1), WIDTH))
        return builder.select(chosen, arguments[1], ir.Constant(_VECTOR, None))

    return _LANES(types.int64, _LANES), generate


@intrinsic
def look_up(_: Any, table: Any, index: Any) -> Any:
    """Lane i is the lane of `table` that lane i of `index` names, modulo 16: one permute instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, indices = arguments
        if lacks(context, "avx512f"):
            return look_up_by_halves(builder, lanes, indices)
        indices = builder.and_(indices, ir.Constant(indices.type, [WIDTH - 1] * WIDTH))
        result = ir.Constant(lanes.type, None)
        for i in map(_INT, range(WIDTH)):
            item = builder.extract_element(lanes, builder.extract_element(indices, i))
            result = builder.insert_element(result, item, i)
        return result

    return table(table, index), generate


def _comparison(relation: str) -> Any:
    def compare(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            bits = builder.bitcast(builder.icmp_signed(relation, *arguments), ir.IntType(WIDTH))
            return builder.zext(bits, ir.IntType(64))

        return types.int64(_LANES, _LANES), generate

    return intrinsic(compare)


less = _comparison("<")
"""A mask with bit i set where the left lane i is smaller, read as signed."""
equal = _comparison("==")


def _define_operator(python_operator: Any, instruction: str) -> None:
    @intrinsic
    def combine(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments)

        return _LANES(_LANES, _LANES), generate

    def choose(left, right):  # type: ignore[no-untyped-def]  # numba wants the lambda's very signature
        return (lambda left, right: combine(left, right)) if left == right == _LANES else None

    overload(python_operator, jit_options={"forceinline": True})(choose)


_define_operator(operator.xor, "xor")
_define_operator(operator.or_, "or_")
_define_operator(operator.and_, "and_")
_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.mul, "mul")
