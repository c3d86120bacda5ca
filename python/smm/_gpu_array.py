"""The vectors of a batch that stay on the GPU."""

import sys
from collections.abc import Callable
from typing import Any

_FIRST_GPU = (2, 0)  # In DLPack's terms.


class GpuArray:
    """Doubles on the GPU, for the from_dlpack of any library."""

    def __init__(self, export: Callable[[], object]) -> None:
        self._export = export

    def __dlpack_device__(self) -> tuple[int, int]:
        return _FIRST_GPU

    def __dlpack__(
        self,
        *,
        stream: object = None,
        max_version: object = None,
        dl_device: tuple[int, int] | None = None,
        copy: bool | None = None,
    ) -> object:
        """The values are complete, so no stream needs to wait."""
        if copy or dl_device not in (None, _FIRST_GPU):
            raise BufferError("smm cannot copy this array: take it as it is, and copy that")
        return self._export()


def array_like(given: Any, export: Callable[[], object]) -> object:
    """An array of the library that `given` is from, if that can make one."""
    libraries = [sys.modules.get(kind.__module__.partition(".")[0]) for kind in type(given).__mro__]
    if hasattr(given, "__array_namespace__"):
        libraries.insert(0, given.__array_namespace__())
    for library in libraries:
        if from_dlpack := getattr(library, "from_dlpack", None):
            return from_dlpack(GpuArray(export))
    return GpuArray(export)
