"""This module holds a dictionary that cannot be changed, so that nothing derived from it can go stale."""

from typing import Any, NoReturn, TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class FrozenDict(dict[_Key, _Value]):
    """A frozen dictionary reads like any other. `|` and `copy()` give an ordinary one."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError(
            "the tables of a study cannot be changed in place. Make a changed copy, as in "
            "study.replace(variables=study.variables | {name: variable})"
        )

    __setitem__ = __delitem__ = clear = pop = popitem = setdefault = update = _refuse

    def __ior__(self, other: Any) -> Any:  # type: ignore[misc]
        return self | other

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)
