"""Short vectors as values in numba kernels, with masks that are the bits of an integer.

They are LLVM's portable vectors, which it maps to whatever the processor has. No operation is
fused or reordered, so each lane gets the result that scalar code would. An element of type uint16
is a fraction in units of 2^-16: products round down, and sums stop at the largest one.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

FLOAT_WIDTH, FRACTION_WIDTH = 16, 32  # lanes of float32 and of uint16 in 512 bits

_INDEX = ir.IntType(32)


class Vector(types.Type):
    def __init__(self, element: Any, width: int) -> None:
        self.element, self.width = element, width
        super().__init__(f"Vector({element}, {width})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.width))  # type: ignore[no-untyped-call]


def _operation(define: Callable[..., Any]) -> Any:
    """`define` maps the arguments' types to a signature and a function that emits the code."""
    return intrinsic(prefer_literal=True)(define)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


def _load(builder: Any, address: Any, value_type: Any, offset: int = 0) -> Any:
    pointer = builder.bitcast(address, value_type.as_pointer())
    return builder.load(builder.gep(pointer, [_INDEX(offset)]), align=1)


def _as_mask(builder: Any, bits: Any) -> Any:
    return builder.bitcast(bits, ir.VectorType(ir.IntType(1), bits.type.width))


@_operation
def filled(_typing: Any, value: Any, width: Any) -> Any:
    """A vector of a constant width with the value in every lane."""
    vector = Vector(value, width.literal_value)

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        empty = context.get_value_type(vector)(None)
        first = builder.insert_element(empty, arguments[0], _INDEX(0))
        return builder.shuffle_vector(first, empty, ir.VectorType(_INDEX, vector.width)(None))

    return vector(value, width), emit


@_operation
def store(_typing: Any, array: Any, vector: Any) -> Any:
    """Write a vector to the start of an array of its elements."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        address = _address(context, builder, array, arguments[0], _INDEX(0))
        builder.store(arguments[1], builder.bitcast(address, arguments[1].type.as_pointer()), 1)

    return (types.void(array, vector), emit) if array.dtype == vector.element else None


@_operation
def widened(_typing: Any, vector: Any) -> Any:
    """From int16 to int32."""
    wide = Vector(types.int32, vector.width)

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.sext(arguments[0], context.get_value_type(wide))

    return wide(vector), emit


@_operation
def where(_typing: Any, _bits: Any, chosen: Any, _other: Any) -> Any:
    """`chosen` in the lanes whose bit is set, and `other` in the rest."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(_as_mask(builder, arguments[0]), *arguments[1:])

    return chosen(types.Integer(f"uint{chosen.width}"), chosen, chosen), emit


@_operation
def below(_typing: Any, left: Any, _right: Any) -> Any:
    """A word with a bit for each lane in which left < right. Integers must not be negative."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        compare = builder.fcmp_ordered if left.element == types.float32 else builder.icmp_unsigned
        bits = builder.bitcast(compare("<", *arguments), ir.IntType(left.width))
        return builder.zext(bits, ir.IntType(64))

    return types.uint64(left, left), emit


@_operation
def look_up(_typing: Any, table: Any, words: Any, _first: Any, _lane: Any, codes: Any) -> Any:
    """Each lane's own entry of table[part, code, lane], for the part that begins at `lane`.

    words[first + b] holds bit b of each lane's code. The tuple `codes` lists all codes, so that
    their count is known when this is compiled. Each bit in turn halves the candidates.
    """
    width = FLOAT_WIDTH if table.dtype == types.float32 else FRACTION_WIDTH
    vector = Vector(table.dtype, width)

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        first, lane = arguments[2:4]
        rows = _address(
            context, builder, table, arguments[0], builder.mul(lane, lane.type(len(codes)))
        )
        row_type, mask_type = context.get_value_type(vector), ir.IntType(width)
        candidates = [_load(builder, rows, row_type, code) for code in range(len(codes))]
        word = _address(context, builder, words, arguments[1], first)
        part = builder.udiv(lane, lane.type(width))
        masks = builder.gep(builder.bitcast(word, mask_type.as_pointer()), [part])  # little-endian
        for bit in range((len(codes) - 1).bit_length()):
            is_set = _as_mask(builder, _load(builder, masks, mask_type, bit * 64 // width))
            pairs = zip(candidates[1::2], candidates[::2], strict=False)
            unpaired = candidates[-1:] if len(candidates) % 2 else []
            candidates = [builder.select(is_set, *pair) for pair in pairs] + unpaired
        return candidates[0]

    return vector(table, words, types.uint64, types.uint64, codes), emit


@_operation
def prefetch(_typing: Any, array: Any, _index: Any) -> Any:
    """Ask for array[index] to be brought into the cache."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        pointer = ir.IntType(8).as_pointer()
        address = builder.bitcast(_address(context, builder, array, *arguments), pointer)
        hint = ir.FunctionType(ir.VoidType(), [pointer, _INDEX, _INDEX, _INDEX])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], hint)
        builder.call(function, [address, _INDEX(0), _INDEX(3), _INDEX(1)])  # read, keep, data

    return types.void(array, types.uint64), emit


def _add_fractions(builder: Any, left: Any, right: Any) -> Any:
    total = builder.add(left, right)
    largest = left.type([-1] * left.type.count)
    return builder.select(builder.icmp_unsigned("<", total, left), largest, total)


def _multiply_fractions(builder: Any, left: Any, right: Any) -> Any:
    wide = ir.VectorType(ir.IntType(32), left.type.count)
    product = builder.mul(builder.zext(left, wide), builder.zext(right, wide))
    return builder.trunc(builder.lshr(product, wide([16] * wide.count)), left.type)


def _define_operator(symbols: list[Any], by_element: dict[Any, Callable[..., Any]]) -> None:
    @_operation
    def apply(_typing: Any, left: Any, _right: Any) -> Any:
        def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return by_element[left.element](builder, *arguments)

        return left(left, left), emit

    def implement(left: Any, right: Any) -> Any:
        if isinstance(left, Vector) and left == right and left.element in by_element:
            return lambda left, right: apply(left, right)
        return None

    for symbol in symbols:
        overload(symbol, strict=False)(implement)


_Builder = ir.IRBuilder
_define_operator(
    [operator.add, operator.iadd],
    {
        types.float32: _Builder.fadd,
        types.uint16: _add_fractions,
        types.int16: _Builder.add,
        types.int32: _Builder.add,
    },
)
_define_operator([operator.sub], {types.int16: _Builder.sub})
_define_operator([operator.mul], {types.float32: _Builder.fmul, types.uint16: _multiply_fractions})
