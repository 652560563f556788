"""A small cache that belongs to one device and, unlike functools', can be pickled with it."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Result = TypeVar("Result")
_KEPT = 4


class Memo(Generic[Result]):
    def __init__(self, function: Callable[..., Result]) -> None:
        self._function = function
        self._results: dict[tuple[Hashable, ...], Result] = {}

    def __call__(self, *arguments: Hashable) -> Result:
        result = self._results.pop(arguments, None)
        if result is None:
            result = self._function(*arguments)
        self._results[arguments] = result  # last in the dictionary is most recently used
        if len(self._results) > _KEPT:
            del self._results[next(iter(self._results))]
        return result
