"""The names that a Problem hands out. They are a copy, so a change would be lost."""

from typing import Any, NoReturn


class ReadOnlyList(list[str]):
    """Unlike a tuple, it compares equal to a list. Its copies and slices are plain lists."""

    __slots__ = ()

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise ValueError("a Problem's names are read-only; make a new Problem from a copy of them")

    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self[:],)
