"""An integer as a set of up to 64 bits, for the kernels."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def lowest(_: Any, mask: Any) -> Any:
    """The first bit of a mask that is not empty."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(context.cast(builder, arguments[0], mask, types.int64), cgutils.true_bit)

    return types.int64(mask), generate


@intrinsic
def count(_: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(context.cast(builder, arguments[0], mask, types.int64))

    return types.int64(mask), generate
