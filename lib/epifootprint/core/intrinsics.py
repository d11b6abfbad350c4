"""Processor instructions and hints that numba does not offer."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def multiply_high(_context: Any, first: Any, second: Any) -> Any:
    """The upper 64 bits of the product of two unsigned 64-bit integers."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))

    return types.uint64(types.uint64, types.uint64), generate


@intrinsic
def count_ones(_context: Any, bits: Any) -> Any:
    """How many of 64 bits are set."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


@intrinsic
def either(context: Any, condition: Any, first: Any, second: Any) -> Any:
    """`first if condition else second`, without a branch for the processor to guess wrong."""
    common = context.unify_types(types.unliteral(first), types.unliteral(second))

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        chosen = builder.select(*arguments)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return common(types.boolean, common, common), generate


@intrinsic
def seldom(_context: Any, condition: Any) -> Any:
    """The condition, marked as rarely true, so that its branch takes no register from the loop."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bit = cgutils.bool_t
        kind = ir.FunctionType(bit, [bit, bit])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.expect.i1")
        return builder.call(function, [arguments[0], bit(0)])

    return types.boolean(types.boolean), generate


@intrinsic
def prefetch(_context: Any, array: Any, index: Any) -> Any:
    """Start to load `array[index]` into the processor's cache, without waiting for it."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        flag = cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # The flags: for writing, into every level of the cache, as data.
        builder.call(function, [address, flag(1), flag(3), flag(1)])
        return context.get_dummy_value()

    return types.void(array, types.uint64), generate
