"""The `@component` decorator, and the contract that it reads off a class."""

import functools
import inspect
import sys
from collections.abc import Mapping
from typing import Any, TypeVar, dataclass_transform

import attrs

from mallotus.coupler._basics.errors import ContractError, ParameterError, suggest
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations.description import component_view
from mallotus.coupler._declarations.files import files_of, from_file
from mallotus.coupler._declarations.parameters import Parameter, parameters_of
from mallotus.coupler._declarations.ports import (
    Declaration,
    External,
    Input,
    Needs,
    Output,
    Port,
    StepEnd,
    Yearly,
)

_Class = TypeVar("_Class", bound=type)
_Declared = TypeVar("_Declared", bound=Declaration)


@attrs.frozen
class Contract:
    """All that a component class declares."""

    name: str
    summary: str
    parameters: Mapping[str, Parameter]
    declarations: tuple[Declaration, ...]
    origin: type = attrs.field(default=object, eq=False, repr=False)  # the class before renaming
    files: Mapping[str, str] = attrs.Factory(dict)  # what each holds, by the setting's name

    def declared(self, kind: type[_Declared]) -> list[_Declared]:
        """Its declarations of one kind, in the order written."""
        return [item for item in self.declarations if isinstance(item, kind)]

    @property
    def ports(self) -> list[Port]:
        """Its inputs and outputs."""
        return self.declared(Port)

    @property
    def inputs(self) -> list[Input]:
        """The ports that want a writer."""
        return self.declared(Input)

    @property
    def outputs(self) -> list[Output]:
        """The ports that make it a writer."""
        return self.declared(Output)

    @property
    def traits(self) -> list[Needs]:
        """The traits that it looks at in others."""
        return self.declared(Needs)

    @property
    def events(self) -> list[Yearly]:
        """Its yearly events."""
        return self.declared(Yearly)


@dataclass_transform(
    frozen_default=True, kw_only_default=True, field_specifiers=(attrs.field, from_file)
)
def component(cls: _Class) -> _Class:
    """Make a class a component: frozen, holding parameters only, and described by its ports.

    It may define `start(now)`, `claim(now)` and `step(now)`; `longest_step`, in days, as a number
    or as a method of `now`, to get sub-steps; and `every`, to run only once in that many steps.
    With `check_fit(grid)` it refuses a grid or classes that it cannot work with, by raising a
    `MallotusError`; it is then not offered as a swap there.
    """
    built: Any = attrs.frozen(cls, kw_only=True, slots=False, repr=False)
    members: dict[str, Any] = {}
    for base in reversed(built.__mro__):
        members.update(vars(base))
    for field in attrs.fields(built):
        if isinstance(field.default, Declaration):
            raise ContractError(
                f"{cls.__name__}.{field.name} is a port with a type annotation, which makes it a "
                "parameter. Remove the annotation."
            )
    built.__contract__ = Contract(
        cls.__name__,
        inspect.cleandoc(cls.__doc__ or "").partition("\n\n")[0].replace("\n", " "),
        parameters_of(built),
        tuple(
            each
            for item in members.values()
            if isinstance(item, Declaration)
            for each in (item.listed() if isinstance(item, Input) else [item])
        ),
        cls,
        files_of(built),
    )
    _check_declarations(built.__contract__)
    for end in built.__contract__.declared(StepEnd):
        known = built.__contract__.parameters
        if not (end.parameter in known or isinstance(getattr(cls, end.parameter, None), property)):
            raise ContractError(
                f"{cls.__name__}.{end.name} ends a step on {end.parameter!r}, which is none of its "
                f"parameters or properties. {suggest(str(end.parameter), known)}"
            )
    built.__init__ = _refusing_misspellings(built.__init__)
    built.__repr__ = _summary
    built._repr_html_ = component_view
    return cls


def _check_declarations(contract: Contract) -> None:
    for port in contract.inputs:
        who = f"{contract.name}.{port.name}"
        if port.shared_by is not None and port.shared_by not in contract.parameters:
            raise ContractError(
                f"{who} is shared by {port.shared_by!r}, which is none of its parameters. "
                + suggest(port.shared_by, contract.parameters)
            )
        for other in port.also:
            classes = getattr(port, "by", ()) or other.axes == port.variable.axes
            if not classes or other.position != port.variable.position:
                raise ContractError(
                    f"{who} takes {port.variable.name!r} and {other.name!r} as one, but their "
                    "classes or positions differ. List variables that are shaped alike."
                )
    for thing in contract.declared(External):
        if (thing.saver is None) != (thing.restorer is None):
            raise ContractError(
                f"{contract.name}.{thing.name} needs both a method that saves it and one that "
                "restores it, or neither."
            )


def check_fit(part: Any, grid: Grid) -> None:
    """Let a component refuse what its ports cannot tell."""
    if hasattr(part, "check_fit"):
        part.check_fit(grid)


def default_of(field: "attrs.Attribute[Any]") -> Any:
    """A setting's default, also if an `attrs.Factory` makes it."""
    default: Any = field.default
    is_made = hasattr(default, "takes_self") and not default.takes_self
    return default.factory() if is_made else default


def needed_settings(cls: type) -> list[str]:
    """The settings that a component class cannot be made without."""
    return [f.name for f in attrs.fields(cls) if f.init and f.default is attrs.NOTHING]


def contract_of(candidate: object) -> Contract:
    """The contract of a component or a component class."""
    cls = candidate if isinstance(candidate, type) else type(candidate)
    if "__contract__" not in vars(cls):
        raise ContractError(f"{cls.__name__} is not a component. Put @component above its class.")
    contract: Contract = vars(cls)["__contract__"]
    return contract


def public_module(cls: type) -> str:
    """Where to import a class from: the outermost package that offers it."""
    cls = getattr(vars(cls).get("__contract__"), "origin", cls)
    parts = cls.__module__.split(".")
    for depth in range(1, len(parts)):
        package = ".".join(parts[:depth])
        if getattr(sys.modules.get(package), cls.__name__, None) is cls:
            return package
    return cls.__module__


def _refusing_misspellings(init: Any) -> Any:
    @functools.wraps(init)
    def checked(self: Any, **values: object) -> None:
        known = [field.name for field in attrs.fields(type(self))]
        for name in values:
            if name not in known:
                raise ParameterError(
                    f"{type(self).__name__} has no parameter {name!r}. {suggest(name, known)}"
                )
        init(self, **values)

    return checked


def _is_default(value: object, default: object) -> bool:
    return (value == default) is True  # an array compares element by element


def _summary(self: Any) -> str:
    """The call that would make it: only what differs from the defaults."""
    changed = (
        f"{field.name}={getattr(self, field.name)!r}"
        for field in attrs.fields(type(self))
        if field.repr and not _is_default(getattr(self, field.name), field.default)
    )
    return f"{type(self).__name__}({', '.join(changed)})"
