"""The compiled form of `views`: a record as one address, and an array as a pointer with strides.

A numba array is seven or more words with a reference count, and every index is tested for being
negative. Kernels pass dozens of arrays to each other, so that would cost more than their work.
A view lives as long as the call that made it, and its arrays must come from the Python caller.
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
from numba.core.typing.templates import AttributeTemplate
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    overload,
    register_model,
    type_callable,
)

from .basics import address, call, views
from .bits import highest_bit, lowest_bit


class Span(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, ndim: int) -> None:
        self.dtype, self.ndim = dtype, ndim
        super().__init__(f"Span{ndim}({dtype})")


@register_model(Span)
class _SpanModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, span: Span) -> None:
        lengths = [(f"length{axis}", types.intp) for axis in range(1, span.ndim)]
        super().__init__(manager, span, [("data", types.CPointer(span.dtype)), *lengths])


class View(types.Type):  # type: ignore[misc]
    """The address of a named tuple whose arrays are spans."""

    def __init__(self, record: Any) -> None:
        if any(isinstance(field, types.Array) and field.layout != "C" for field in record):
            raise TypeError("kernels need C-contiguous arrays")
        kinds = [Span(f.dtype, f.ndim) if isinstance(f, types.Array) else f for f in record]
        self.record = types.BaseTuple.from_types(kinds, record.instance_class)
        super().__init__(f"View({self.record})")


register_model(View)(models.OpaqueModel)


@type_callable(views)
def _type_views(_: Any) -> Callable[..., Any]:
    return lambda record: View(record)


@lower_builtin(views, types.BaseNamedTuple)
def _view_of(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (given,), record = signature.args, signature.return_type.record
    fields = cgutils.unpack_tuple(builder, arguments[0])
    for position, kind in enumerate(record):
        if isinstance(given[position], types.Array):
            array = context.make_array(given[position])(context, builder, fields[position])
            span = cgutils.create_struct_proxy(kind)(context, builder)
            span.data = array.data
            for axis in range(1, kind.ndim):
                setattr(span, f"length{axis}", builder.extract_value(array.shape, axis))
            fields[position] = span._getvalue()
    stored = cgutils.alloca_once_value(builder, context.make_tuple(builder, record, fields))
    return builder.bitcast(stored, cgutils.voidptr_t)


def _tagged(builder: Any, access: Any, kind: object) -> Any:
    """Tell LLVM that accesses of different kinds never overlap, or each store would reload all."""
    module, offset = builder.module, ir.IntType(64)(0)
    node = module.add_metadata([str(kind), module.add_metadata(["lotsmith"]), offset])
    access.set_metadata("tbaa", module.add_metadata([node, node, offset]))
    return access


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = View

    def generic_resolve(self, view: View, name: str) -> Any:
        return dict(zip(view.record.fields, view.record, strict=True)).get(name)


@lower_getattr_generic(View)
def _field(context: Any, builder: Any, view: View, address: Any, name: str) -> Any:
    record = builder.bitcast(address, context.get_value_type(view.record).as_pointer())
    position = view.record.fields.index(name)
    place, kind = cgutils.gep_inbounds(builder, record, 0, position), view.record[position]
    if not isinstance(kind, Span):
        return _tagged(builder, builder.load(place), "field")
    words = (cgutils.gep_inbounds(builder, place, 0, word) for word in range(kind.ndim))
    loaded = [_tagged(builder, builder.load(word), "field") for word in words]
    return cgutils.pack_struct(builder, loaded)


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
    cell = _cell(context, builder, signature, arguments)
    return _tagged(builder, builder.load(cell), signature.args[0].dtype)


@type_callable(setitem)
def _type_store(_: Any) -> Callable[..., Any]:
    return lambda span, index, value: types.none if isinstance(span, Span) else None


@lower_builtin(setitem, Span, types.Any, types.Any)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = context.cast(builder, arguments[2], signature.args[2], signature.args[0].dtype)
    cell = _cell(context, builder, signature, arguments)
    _tagged(builder, builder.store(value, cell), signature.args[0].dtype)
    return context.get_dummy_value()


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
