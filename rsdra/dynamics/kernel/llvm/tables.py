"""Tables of rows as Numba types: a pointer into a NumPy array, with nothing to reference-count.

A row's layout is a NumPy structured dtype. Reading a field loads it; assigning to one stores it.
Indices are not checked, so whoever fills the tables answers for them.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from rsdra.dynamics.kernel.llvm.vectors import WIDTH, as_vector, lanes_type

LANES_DTYPE = np.dtype((np.float64, WIDTH))
_SCALARS: dict[Any, Any] = {
    np.dtype(np.int64): types.int64,
    np.dtype(np.float64): types.float64,
    LANES_DTYPE: lanes_type,
}
_ALIGNMENT = 8


def _field_type(dtype: np.dtype[Any]) -> Any:
    if dtype.names and dtype.metadata:
        return types.BaseTuple.from_types(
            [_field_type(dtype[name]) for name in dtype.names], dtype.metadata["tuple"]
        )
    return _SCALARS[dtype]


class _RowType(types.Type):
    def __init__(self, name: str, dtype: np.dtype[Any]) -> None:
        super().__init__(name)
        self.size = dtype.itemsize
        self.fields = {
            field: (_field_type(layout[0]), layout[1]) for field, layout in (dtype.fields or {}).items()
        }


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


def _struct_of(*members: tuple[str, Any]) -> Any:
    return lambda manager, this: models.StructModel(manager, this, members)


register_model(_RowType)(models.OpaqueModel)
register_model(_TableType)(_struct_of(("start", types.voidptr), ("rows", types.intp)))
register_model(_CursorType)(
    _struct_of(("next", types.EphemeralPointer(types.voidptr)), ("end", types.voidptr))
)


def viewer(name: str, dtype: np.dtype[Any]) -> Any:
    """An intrinsic (array, block) -> table, for bytes of shape (blocks, rows, row size)."""
    table_type = _TableType(_RowType(name, dtype))

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, values[0])
        offset = builder.mul(values[1], builder.extract_value(array.strides, 0))
        table = context.make_helper(builder, table_type)
        table.start = builder.gep(array.data, [offset])
        table.rows = builder.extract_value(array.shape, 1)
        return table._getvalue()

    return intrinsic(lambda _, array, block: (table_type(array, types.intp), lower))


def _row_address(context: Any, builder: Any, table_type: Any, table: Any, index: Any) -> Any:
    start = context.make_helper(builder, table_type, table).start
    return builder.gep(start, [builder.mul(index, index.type(table_type.row.size))])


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
    size = ir.IntType(64)(signature.args[0].yield_type.size)
    builder.store(builder.gep(row, [size]), cursor.next)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _RowType

    def generic_resolve(self, row: _RowType, name: str) -> Any:
        return row.fields[name][0] if name in row.fields else None


def _field_address(context: Any, builder: Any, row_type: _RowType, row: Any, name: str) -> Any:
    field_type, offset = row_type.fields[name]
    address = builder.gep(row, [ir.IntType(64)(offset)])
    return builder.bitcast(address, context.get_value_type(field_type).as_pointer())


@lower_getattr_generic(_RowType)
def _load(context: Any, builder: Any, row_type: _RowType, row: Any, name: str) -> Any:
    return builder.load(_field_address(context, builder, row_type, row, name), align=_ALIGNMENT)


@lower_setattr_generic(_RowType)
def _store(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    row_type, value_type = signature.args
    field_type = row_type.fields[name][0]
    if field_type == lanes_type and isinstance(value_type, types.Number):
        value = as_vector(context, builder, values[1], value_type)
    else:
        value = context.cast(builder, values[1], value_type, field_type)
    address = _field_address(context, builder, row_type, values[0], name)
    builder.store(value, address, align=_ALIGNMENT)
