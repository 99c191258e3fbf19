"""The compiled form of `views`: an array as a bare pointer with strides.

A numba array is seven or more words with a reference count, and every index is tested for being
negative. Kernels pass dozens of arrays to each other, so that would cost more than their work.
A span does not keep its array alive: arrays must come from the Python caller.
"""

# numba's extension decorators carry no types.
# mypy: allow-untyped-decorators

from collections.abc import Callable
from operator import getitem, setitem
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.compiler import Flags
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    overload,
    register_model,
    type_callable,
)

from .basics import address, call, views
from .patterns import highest_bit, lowest_bit


class Span(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, ndim: int) -> None:
        self.dtype, self.ndim = dtype, ndim
        super().__init__(f"Span{ndim}({dtype})")


@register_model(Span)
class _SpanModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, span: Span) -> None:
        lengths = [(f"length{axis}", types.intp) for axis in range(1, span.ndim)]
        super().__init__(manager, span, [("data", types.CPointer(span.dtype)), *lengths])


@intrinsic
def _to_spans(_: Any, record: Any) -> Any:
    if any(isinstance(field, types.Array) and field.layout != "C" for field in record):
        raise TypeError("kernels need C-contiguous arrays")
    kinds = [Span(f.dtype, f.ndim) if isinstance(f, types.Array) else f for f in record]
    result = types.BaseTuple.from_types(kinds, record.instance_class)

    def lower(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        fields = cgutils.unpack_tuple(builder, arguments[0])
        for position, kind in enumerate(kinds):
            if isinstance(kind, Span):
                array = context.make_array(record[position])(context, builder, fields[position])
                span = cgutils.create_struct_proxy(kind)(context, builder)
                span.data = array.data
                for axis in range(1, kind.ndim):
                    setattr(span, f"length{axis}", builder.extract_value(array.shape, axis))
                fields[position] = span._getvalue()
        return context.make_tuple(builder, result, fields)

    return result(record), lower


def _cell(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    span, index = signature.args[:2]
    fields = cgutils.create_struct_proxy(span)(context, builder, value=arguments[0])
    values = cgutils.unpack_tuple(builder, arguments[1]) if span.ndim > 1 else [arguments[1]]
    kinds = list(index) if span.ndim > 1 else [index]
    steps = [context.cast(builder, *pair, types.intp) for pair in zip(values, kinds, strict=True)]
    offset = steps[0]
    for axis in range(1, span.ndim):
        offset = builder.add(builder.mul(offset, getattr(fields, f"length{axis}")), steps[axis])
    return builder.gep(fields.data, [offset], inbounds=True)


@type_callable(getitem)
def _type_load(_: Any) -> Callable[..., Any]:
    return lambda span, index: span.dtype if isinstance(span, Span) else None


@lower_builtin(getitem, Span, types.Any)
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_cell(context, builder, signature, arguments))


@type_callable(setitem)
def _type_store(_: Any) -> Callable[..., Any]:
    return lambda span, index, value: types.none if isinstance(span, Span) else None


@lower_builtin(setitem, Span, types.Any, types.Any)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = context.cast(builder, arguments[2], signature.args[2], signature.args[0].dtype)
    builder.store(value, _cell(context, builder, signature, arguments))
    return context.get_dummy_value()


@overload(views, strict=False)
def _views(record: Any) -> Callable[..., Any]:
    return lambda record: _to_spans(record)


@overload(lowest_bit, jit_options={"forceinline": True}, strict=False)
def _lowest_bit(mask: Any) -> Callable[..., Any]:
    return lambda mask: trailing_zeros(mask)


@overload(highest_bit, jit_options={"forceinline": True}, strict=False)
def _highest_bit(mask: Any) -> Callable[..., Any]:
    return lambda mask: 63 - leading_zeros(mask)


# numba optimises a function again inside every caller above it. Calling the interpreter by its
# address keeps it out of all those but one, which halves the compile time.
@type_callable(address)
def _type_address(_: Any) -> Callable[..., Any]:
    return lambda function, arguments: types.intp


@lower_builtin(address, types.Any, types.Any)
def _address_of(context: Any, builder: Any, signature: Any, _: Any) -> Any:
    function, arguments = signature.args
    called_as = types.none(*map(types.unliteral, arguments))
    options = Flags()
    options.error_model, options.no_cpython_wrapper, options.no_cfunc_wrapper = "numpy", True, True
    compiled = context.compile_subroutine(builder, function.typing_key, called_as, flags=options)
    declared = context.declare_function(builder.module, compiled.fndesc)
    return builder.ptrtoint(declared, cgutils.intp_t)


@intrinsic
def _call_at(_: Any, function: Any, arguments: Any) -> Any:
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kinds = [types.unliteral(kind) for kind in arguments]
        shape = context.call_conv.get_function_type(types.none, kinds)
        callee = builder.inttoptr(values[0], ir.PointerType(shape))
        passed = cgutils.unpack_tuple(builder, values[1])
        context.call_conv.call_function(builder, callee, types.none, kinds, passed)
        return context.get_dummy_value()

    return types.none(function, arguments), lower


@overload(call, jit_options={"forceinline": True}, strict=False)
def _call(function: Any, arguments: Any) -> Callable[..., Any]:
    return lambda function, arguments: _call_at(function, arguments)
