"""Several numbers that a kernel works on as one, in the processor's vector registers.

A value of *lanes* is `LANES` float32s, uint32s or truths. It takes the arithmetic, comparison and
bitwise operators, with other lanes or with a plain number. The compiler's own
vectoriser would do for some of these loops, but passes over others without a word.

The functions here are written for NumPy arrays, which is what runs when the JIT is off.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 8

Lanes = Any
"""Lanes in a kernel, and an array outside one."""


def counting() -> Lanes:
    """0, 1, 2 and so on."""
    return np.arange(LANES, dtype=np.float32)


def load(array: np.ndarray, start: int) -> Lanes:
    """From a flat, contiguous array of float32 or uint32."""
    return array[start : start + LANES].copy()


def store(array: np.ndarray, start: int, values: Lanes) -> None:
    array[start : start + LANES] = values


def where(truths: Lanes, yes: Lanes, no: Lanes) -> Lanes:
    """A choice between two plain numbers gives floats."""
    return np.where(truths, yes, no)


def least(one: Lanes, other: Lanes) -> Lanes:
    return np.minimum(one, other)


def most(one: Lanes, other: Lanes) -> Lanes:
    return np.maximum(one, other)


def sqrt(values: Lanes) -> Lanes:
    return np.sqrt(values)


def floor(values: Lanes) -> Lanes:
    return np.floor(values)


def whole(values: Lanes) -> Lanes:
    """Floats from 0 to 2 ** 31, rounded down to integers."""
    return values.astype(np.uint32)


def real(values: Lanes) -> Lanes:
    """Integers under 2 ** 31, as floats."""
    return values.astype(np.float32)


def greatest(values: Lanes) -> Any:
    return values.max()


def smallest(values: Lanes) -> Any:
    return values.min()


class _LanesType(types.Type):
    def __init__(self, element: types.Type) -> None:
        self.element = element
        super().__init__(f"Lanes({element})")


_FLOATS, _INTEGERS, _TRUTHS = map(_LanesType, (types.float32, types.uint32, types.boolean))
_FAST = ("contract", "arcp", "nsz", "nnan")


@register_model(_LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        element = manager.lookup(kind.element).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, LANES))


def _common(*kinds: types.Type) -> _LanesType | None:
    """The type of the lanes among some arguments, if the others are numbers."""
    found = {kind for kind in kinds if isinstance(kind, _LanesType)}
    plain = all(isinstance(kind, _LanesType | types.Number | types.Boolean) for kind in kinds)
    return found.pop() if plain and len(found) == 1 else None


def _as_lanes(context: Any, builder: Any, value: Any, kind: types.Type, wanted: _LanesType) -> Any:
    if kind == wanted:
        return value
    empty = ir.Constant(context.get_value_type(wanted), ir.Undefined)
    value = context.cast(builder, value, kind, wanted.element)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), LANES)(None))


def _call(builder: Any, name: str, *values: Any, result: Any = None) -> Any:
    """One of LLVM's intrinsics, for vectors like the first value."""
    element = values[0].type.element
    suffix = "f32" if isinstance(element, ir.FloatType) else f"i{element.width}"
    signature = ir.FunctionType(result or values[0].type, [value.type for value in values])
    function = cgutils.get_or_insert_function(
        builder.module, signature, f"llvm.{name}.v{LANES}{suffix}"
    )
    return builder.call(function, values, fastmath=_FAST if suffix == "f32" else ())


def _binary(functions: tuple, emit: Callable[..., Any], result: _LanesType | None = None) -> None:
    """`emit` takes a builder, whether the two values are floats, and the values."""

    def typer(one: types.Type, other: types.Type) -> _LanesType | None:
        kind = _common(one, other)
        return kind and (result or kind)

    def lower(context: Any, builder: Any, signature: Any, values: list) -> Any:
        kind = _common(*signature.args)
        assert kind
        pairs = zip(values, signature.args, strict=True)
        return emit(
            builder, kind == _FLOATS, *(_as_lanes(context, builder, *p, kind) for p in pairs)
        )

    for function in functions:
        type_callable(function)(lambda _: typer)
        for plain in (types.Number, types.Boolean):
            lower_builtin(function, _LanesType, plain)(lower)
            lower_builtin(function, plain, _LanesType)(lower)
        lower_builtin(function, _LanesType, _LanesType)(lower)


def _unary(
    function: Callable, emit: Callable[..., Any], result: Callable = lambda kind: kind
) -> None:
    def typer(values: types.Type) -> types.Type | None:
        return result(values) if isinstance(values, _LanesType) else None

    type_callable(function)(lambda _: typer)
    lower_builtin(function, _LanesType)(lambda _, builder, __, values: emit(builder, *values))


def _arithmetic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, floats: bool, one: Any, other: Any) -> Any:
        if floats:
            return getattr(builder, f"f{name}")(one, other, flags=_FAST)
        return getattr(builder, name)(one, other)

    return emit


def _comparison(symbol: str) -> Callable[..., Any]:
    def emit(builder: Any, floats: bool, one: Any, other: Any) -> Any:
        return (builder.fcmp_ordered if floats else builder.icmp_unsigned)(symbol, one, other)

    return emit


def _extreme(symbol: str) -> Callable[..., Any]:
    def emit(builder: Any, floats: bool, one: Any, other: Any) -> Any:
        return builder.select(_comparison(symbol)(builder, floats, one, other), one, other)

    return emit


def _reduction(name: str) -> Callable[..., Any]:
    def emit(builder: Any, values: Any) -> Any:
        element = values.type.element
        prefix = "f" if isinstance(element, ir.FloatType) else "u"
        return _call(builder, f"vector.reduce.{prefix}{name}", values, result=element)

    return emit


def _vector_of(element: Any) -> Any:
    return ir.VectorType(element, LANES)


for _name, _instruction in (
    ("add", "add"),
    ("sub", "sub"),
    ("mul", "mul"),
    ("truediv", "div"),
    ("and", "and_"),
    ("or", "or_"),
    ("lshift", "shl"),
    ("rshift", "lshr"),
):
    _pair = getattr(operator, f"__{_name}__"), getattr(operator, f"__i{_name}__")
    _binary(_pair, _arithmetic(_instruction))
for _name, _symbol in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="), ("eq", "==")):
    _binary((getattr(operator, _name),), _comparison(_symbol), _TRUTHS)
_binary((least,), _extreme("<"))
_binary((most,), _extreme(">"))
_unary(operator.invert, lambda builder, values: builder.xor(values, values.type([-1] * LANES)))
_unary(abs, lambda builder, values: _call(builder, "fabs", values))
_unary(sqrt, lambda builder, values: _call(builder, "sqrt", values))
_unary(floor, lambda builder, values: _call(builder, "floor", values))
_unary(whole, lambda builder, v: builder.fptosi(v, _vector_of(ir.IntType(32))), lambda _: _INTEGERS)
_unary(real, lambda builder, v: builder.sitofp(v, _vector_of(ir.FloatType())), lambda _: _FLOATS)
_unary(greatest, _reduction("max"), lambda kind: kind.element)
_unary(smallest, _reduction("min"), lambda kind: kind.element)

type_callable(counting)(lambda _: lambda: _FLOATS)
type_callable(where)(lambda _: lambda truths, yes, no: _common(yes, no) or _FLOATS)
type_callable(load)(lambda _: lambda array, start: _LanesType(array.dtype))
type_callable(store)(lambda _: lambda array, start, values: types.none)


@lower_builtin(counting)
def _counting(*_: Any) -> Any:
    return _vector_of(ir.FloatType())([float(lane) for lane in range(LANES)])


@lower_builtin(where, _LanesType, types.Any, types.Any)
def _where(context: Any, builder: Any, signature: Any, values: list) -> Any:
    pairs = zip(values[1:], signature.args[1:], strict=True)
    return builder.select(
        values[0], *(_as_lanes(context, builder, *pair, signature.return_type) for pair in pairs)
    )


def _address(context: Any, builder: Any, signature: Any, values: list) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    vector = context.get_value_type(_LanesType(signature.args[0].dtype))
    start = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(array.data, [start]), vector.as_pointer())


@lower_builtin(load, types.Array, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: list) -> Any:
    return builder.load(_address(context, builder, signature, values), align=4)


@lower_builtin(store, types.Array, types.Integer, types.Any)
def _store(context: Any, builder: Any, signature: Any, values: list) -> Any:
    kind = _LanesType(signature.args[0].dtype)
    lanes = _as_lanes(context, builder, values[2], signature.args[2], kind)
    builder.store(lanes, _address(context, builder, signature, values), align=4)
    return context.get_dummy_value()
