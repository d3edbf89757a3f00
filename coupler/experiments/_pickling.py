"""Pickles that carry the user's own code, for workers that cannot see the user's files."""

import functools
import io
import pickle
import site
import sys
import sysconfig
import weakref
from collections.abc import Callable, Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

_HERE = "defined here"
_CachedFunction: Any = type(functools.cache(len))  # functools has no public name for it
_filled_by: weakref.WeakKeyDictionary[type, str] = weakref.WeakKeyDictionary()


def own_modules() -> list[ModuleType]:
    """The loaded scripts and modules that belong to no installed library."""
    libraries = (sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages())
    return [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType
        and name == module.__name__
        and name.partition(".")[0] not in ("mallotus", "dask", "distributed", "cloudpickle")
        and (file := vars(module).get("__file__") or "").endswith(".py")
        and not file.startswith(libraries)
        and "site-packages" not in Path(file).parts
    ]


def pack(value: object, batch: str, modules: Iterable[ModuleType] = ()) -> bytes:
    """Pickle a value with the code that it needs from these modules and from `__main__`."""
    already = cloudpickle.list_registry_pickle_by_value()
    added = [m for m in modules if m.__name__ not in already and m.__name__ in sys.modules]
    file = io.BytesIO()
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        _Pickler(file, batch).dump(value)
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, batch: str) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._batch = batch
        self._own = {"__main__", *cloudpickle.list_registry_pickle_by_value()}

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, functools.cached_property):  # it holds a lock before Python 3.12
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        if isinstance(value, _CachedFunction) and (
            value.__module__ in self._own or value.__module__ not in sys.modules
        ):
            return _cached, (value.__wrapped__, value.cache_parameters())
        reduced = super().reducer_override(value)
        if isinstance(value, type) and reduced is not NotImplemented and len(reduced) == 6:
            _filled_by.setdefault(value, _HERE)
            return *reduced[:5], functools.partial(_fill, self._batch, reduced[5])
        return reduced


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


def _fill(batch: str, fill: Callable[[type, Any], None], cls: type, members: Any) -> None:
    """Give a class its members once a batch: new ports would orphan the models wired with it."""
    if _filled_by.get(cls) not in (_HERE, batch):
        fill(cls, members)
        _filled_by[cls] = batch
