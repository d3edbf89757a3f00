"""A Griffe extension that shows the constructors that attrs writes, which are not in the source."""

import inspect
from typing import Any

import attrs
import griffe


class AttrsConstructors(griffe.Extension):
    """Gives an attrs class the `__init__` that it has when imported."""

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        """Add the constructor to a class that has just been read."""
        if "__init__" in cls.members or not any("attrs" in d.callable_path for d in cls.decorators):
            return
        arguments = inspect.signature(griffe.dynamic_import(cls.path).__init__).parameters.values()
        parameters = griffe.Parameters(*map(_parameter, arguments))
        cls.set_member("__init__", griffe.Function("__init__", parameters=parameters))


def _parameter(argument: inspect.Parameter) -> griffe.Parameter:
    default = None if argument.default is argument.empty else repr(argument.default)
    if argument.default is attrs.NOTHING or " at 0x" in (default or ""):
        default = "..."
    kind = griffe.ParameterKind[argument.kind.name.lower()]
    return griffe.Parameter(argument.name, kind=kind, default=default)
