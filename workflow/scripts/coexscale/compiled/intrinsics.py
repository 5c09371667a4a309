"""Prefetching and loop control for use inside kernels. Neither can change a result."""

from typing import Any

from llvmlite import ir
from numba import void
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic

_CACHE_LINE = 64
_INT, _BYTES = ir.IntType(32), ir.IntType(8).as_pointer()
_READ, _KEEP_CLOSE, _DATA = _INT(0), _INT(3), _INT(1)


def _prefetch(_: Any, array: Any, position: Any, lines: Any) -> Any:
    """Start loading `lines` (a constant) cache lines from a flat position. Any address is safe."""
    if not hasattr(lines, "literal_value"):
        return None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        first = builder.bitcast(builder.gep(data, [arguments[1]]), _BYTES)
        shape = ir.FunctionType(ir.VoidType(), [_BYTES, _INT, _INT, _INT])
        fetch = get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        for line in range(lines.literal_value):
            address = builder.gep(first, [_INT(line * _CACHE_LINE)])
            builder.call(fetch, [address, _READ, _KEEP_CLOSE, _DATA])
        return context.get_dummy_value()

    return void(array, position, lines), emit


def _short_loop(_: Any) -> Any:
    """Keep the enclosing loop from being unrolled, which adds branches that a short loop misses."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
        return context.get_dummy_value()

    return void(), emit


prefetch: Any = intrinsic(prefer_literal=True)(_prefetch)
short_loop: Any = intrinsic(_short_loop)
