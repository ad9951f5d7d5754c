"""Makes Numba types of rows and tables. They are addresses, with nothing to reference-count.

Reading a field loads it, and assigning to one stores it. A reference or a table is kept as its distance
from the field itself, so that a block of memory can be copied anywhere.
"""

import operator
from functools import cache
from typing import Any, get_args

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.datamodel import default_manager
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr
from numba.extending import (
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from rsdra.dynamics.kernel.lanes import LANES, Lanes, Mask
from rsdra.dynamics.kernel.llvm.functions import dispatcher_of
from rsdra.dynamics.kernel.llvm.rows import call_routine, shifted, words_of
from rsdra.dynamics.kernel.llvm.vectors import as_vector, define, lanes_type, mask_type
from rsdra.dynamics.kernel.processor import HAS_FAST_MASKS
from rsdra.dynamics.kernel.rows import (
    WORD,
    Indices,
    Numbers,
    class_of,
    is_reference,
    is_table,
    layout_of,
    target_of,
)

_INTEGER = ir.IntType(64)
_STORED_MASK = ir.VectorType(_INTEGER, LANES)
_PLAIN: dict[Any, Any] = {
    int: types.int64,
    float: types.float64,
    Lanes: lanes_type,
    Mask: mask_type,
    Numbers: types.CPointer(types.float64),
    Indices: types.CPointer(types.int64),
}


def name_of(kind: Any) -> str:
    """Returns a name that no other kind has, since Numba tells types apart by name."""
    row = class_of(kind)
    return ".".join([f"{row.__module__}.{row.__qualname__}", *map(name_of, get_args(kind))])


class _RowType(types.Type):
    def __init__(self, kind: Any) -> None:
        super().__init__(name_of(kind))
        self.kind = kind


class _TableType(types.IterableType):
    def __init__(self, row: _RowType) -> None:
        super().__init__(f"Table[{row}]")
        self.row = row

    @property
    def iterator_type(self) -> "_CursorType":
        return _CursorType(self.row)


class _CursorType(types.SimpleIteratorType):
    def __init__(self, row: _RowType) -> None:
        super().__init__(f"Cursor[{row}]", row)


class _MethodType(types.BoundFunction):
    """This pairs a row with one of its compiled functions, which is then called directly."""

    def get_impl_key(self, signature: Any) -> Any:
        return types.Dispatcher(self.typing_key).get_impl_key(signature.as_function())


def _struct_of(*members: tuple[str, Any]) -> Any:
    return lambda manager, this: models.StructModel(manager, this, members)


register_model(_RowType)(models.OpaqueModel)
register_model(_TableType)(_struct_of(("start", types.voidptr), ("rows", types.intp)))
register_model(_CursorType)(
    _struct_of(("next", types.EphemeralPointer(types.voidptr)), ("end", types.voidptr))
)
default_manager.register(_MethodType, lambda manager, this: manager.lookup(this.this))


@cache
def type_of(kind: Any) -> Any:
    """Returns the type that compiled code gets when it reads a field of this kind."""
    if kind in _PLAIN:
        return _PLAIN[kind]
    if is_reference(kind):
        return type_of(target_of(kind))
    if is_table(kind):
        return _TableType(type_of(target_of(kind)))
    if issubclass(class_of(kind), tuple):
        return types.BaseTuple.from_types([type_of(f.kind) for f in layout_of(kind).fields.values()], kind)
    return _RowType(kind)


@cache
def _method_type(row: _RowType, function: Any) -> _MethodType:
    class Method(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return (
                types.Dispatcher(function)
                .get_call_type(self.context, (row, *arguments), keywords)
                .as_method()
            )

    return _MethodType(Method, row)


@infer_getattr
class _Attributes(AttributeTemplate):
    key = _RowType

    def generic_resolve(self, row: _RowType, name: str) -> Any:
        if field := layout_of(row.kind).fields.get(name):
            return type_of(field.kind)
        function = getattr(class_of(row.kind), name, None)
        return function and _method_type(row, dispatcher_of(function))


def _load(builder: Any, address: Any, value_type: Any) -> Any:
    return builder.load(builder.bitcast(address, value_type.as_pointer()), align=WORD)


def _locate(builder: Any, row_type: _RowType, row: Any, name: str) -> tuple[Any, Any]:
    """Returns a field's kind and address, or for a reference those of its target."""
    kind, offset = layout_of(row_type.kind).fields[name]
    address = builder.gep(row, [_INTEGER(offset)])
    if is_reference(kind):
        return target_of(kind), builder.gep(address, [_load(builder, address, _INTEGER)])
    return kind, address


@lower_getattr_generic(_RowType)
def _read_field(context: Any, builder: Any, row_type: _RowType, row: Any, name: str) -> Any:
    kind, address = _locate(builder, row_type, row, name)
    if isinstance(type_of(kind), _RowType):
        return address
    if is_table(kind):
        table = context.make_helper(builder, type_of(kind))
        table.start = builder.gep(address, [_load(builder, address, _INTEGER)])
        table.rows = _load(builder, builder.gep(address, [_INTEGER(WORD)]), _INTEGER)
        return table._getvalue()
    if kind is Mask:
        return builder.icmp_signed("<", _load(builder, address, _STORED_MASK), _STORED_MASK(None))
    return _load(builder, address, context.get_value_type(type_of(kind)))


@lower_setattr_generic(_RowType)
def _write_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    row_type, given = signature.args
    kind, address = _locate(builder, row_type, values[0], name)
    if kind is Lanes and isinstance(given, types.Number):
        value = as_vector(context, builder, values[1], given)
    else:
        value = context.cast(builder, values[1], given, type_of(kind))
    value = builder.sext(value, _STORED_MASK) if kind is Mask else value
    store = builder.store(value, builder.bitcast(address, value.type.as_pointer()), align=WORD)
    if not HAS_FAST_MASKS and _is_selected(value):
        store.__class__ = _WholeStore


def _is_selected(value: Any) -> bool:
    operation = getattr(value, "opname", None)
    return operation == "select" or (operation == "insertvalue" and _is_selected(value.value))


class _WholeStore(ir.StoreInstr):
    """LLVM would make a masked store of `x = select(…, x)`, ten times as slow on AMD's AVX2 cores."""

    def descr(self, text: list[str]) -> None:
        super().descr(text)
        text[-1] = text[-1].replace("store ", "store volatile ", 1)


def _row_address(context: Any, builder: Any, table_type: Any, table: Any, index: Any) -> Any:
    start = context.make_helper(builder, table_type, table).start
    return builder.gep(start, [builder.mul(index, index.type(layout_of(table_type.row.kind).size))])


@type_callable(operator.getitem)
def _type_row(_: Any) -> Any:
    return lambda table, index: table.row if isinstance(table, _TableType) else None


@lower_builtin(operator.getitem, _TableType, types.Integer)
def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    index = context.cast(builder, values[1], signature.args[1], types.intp)
    return _row_address(context, builder, signature.args[0], values[0], index)


@type_callable(len)
def _type_length(_: Any) -> Any:
    return lambda table: types.intp if isinstance(table, _TableType) else None


@lower_builtin(len, _TableType)
def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.make_helper(builder, signature.args[0], values[0]).rows


@lower_builtin("getiter", _TableType)
def _cursor(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = context.make_helper(builder, signature.args[0], values[0])
    cursor = context.make_helper(builder, signature.return_type)
    cursor.next = cgutils.alloca_once_value(builder, table.start)
    cursor.end = _row_address(context, builder, signature.args[0], values[0], table.rows)
    return cursor._getvalue()


@lower_builtin("iternext", _CursorType)
@iternext_impl(RefType.UNTRACKED)
def _next_row(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    cursor = context.make_helper(builder, signature.args[0], values[0])
    row = builder.load(cursor.next)
    result.set_valid(builder.icmp_unsigned("!=", row, cursor.end))
    result.yield_(row)
    size = _INTEGER(layout_of(signature.args[0].yield_type.kind).size)
    builder.store(builder.gep(row, [size]), cursor.next)


def _call_routine(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    routine = ir.FunctionType(ir.VoidType(), [value.type for value in values[1:]])
    builder.call(builder.inttoptr(values[0], routine.as_pointer()), values[1:])
    return context.get_dummy_value()


def _words_of(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.bitcast(values[0], context.get_value_type(signature.return_type))


def _shifted(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.gep(values[0], [builder.mul(values[1], _INTEGER(WORD))])


define(
    call_routine,
    lambda address, first, second, task: types.void(types.int64, first, second, types.int64),
    _call_routine,
)
define(words_of, lambda row: type_of(Numbers), _words_of)
define(shifted, lambda row, words: row(row, types.int64), _shifted)
