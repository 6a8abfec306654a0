"""The one way to put off an import, so that a command loads only the libraries that it uses.

Write the plain import for type checkers, and the lazy one beside it:

    if TYPE_CHECKING:
        import httpx
    else:
        httpx = lazy_import("httpx")
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class _LazyModule:
    _name: str
    _package: str | None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # tools that look through a module's globals must not set off the import
            raise AttributeError(name)
        return getattr(import_module(self._name, self._package), name)


def lazy_import(name: str, package: str | None = None) -> Any:
    """A module that is imported when one of its names is first used. A relative name needs `package`."""
    return _LazyModule(name, package)


def lazy_names(package: str, modules: Mapping[str, str]) -> Callable[[str], Any]:
    """A package's `__getattr__`, which takes each name from its module on first use."""

    def find(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(lazy_import(modules[name], package), name)

    return find
