"""The couplings and components that are installed, found through entry points."""

from collections.abc import Callable, Mapping
from importlib.metadata import EntryPoint, entry_points
from types import ModuleType
from typing import Any

import attrs

from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._declarations.contract import contract_of


@attrs.frozen
class Catalogue:
    """What was found, and the package it came from, by name; and a sentence for each failure."""

    entries: Mapping[str, Any]
    packages: Mapping[str, str]
    problems: tuple[str, ...]


def couplings() -> Catalogue:
    """The installed couplings: `entries` and their `packages` by name, and any `problems`."""
    return gather("mallotus.couplings", _coupling_in)


def components() -> Catalogue:
    """The installed component classes, in the same form as `couplings`."""
    return gather("mallotus.components", _components_in)


def is_component(candidate: object) -> bool:
    """Whether something is a class made with `@component`."""
    return isinstance(candidate, type) and "__contract__" in vars(candidate)


def gather(group: str, unpack: Callable[[str, Any], dict[str, Any]]) -> Catalogue:
    """What `unpack` makes of each entry point in a group."""
    entries: dict[str, Any] = {}
    packages: dict[str, str] = {}
    problems = []
    for point in sorted(entry_points(group=group), key=_precedence):
        package = _package(point)
        try:
            found = unpack(point.name, point.load())
        except (Exception, SystemExit) as error:  # importing a plug-in may raise anything
            problems.append(
                f"The plug-in {point.name!r} ({point.value}) cannot be loaded: "
                f"{type(error).__name__}: {str(error).rstrip('.')}. Mend or uninstall {package}."
            )
            continue
        for name, entry in found.items():
            packages.setdefault(name, package)
            if entries.setdefault(name, entry) is not entry:
                problems.append(
                    f"{name!r} of {package} is left out, because {packages[name]} has that name "
                    "already. Rename it."
                )
    return Catalogue(dict(sorted(entries.items())), packages, tuple(problems))


def _package(point: EntryPoint) -> str:
    return point.dist.name if point.dist else point.module


def _precedence(point: EntryPoint) -> tuple[bool, str, str]:
    """Ours first, so that installing a plug-in never changes what a built-in name means."""
    return _package(point) != "mallotus", _package(point), point.name


def _coupling_in(name: str, target: Any) -> dict[str, Any]:
    if not callable(target):
        raise ContractError("it must name a function that returns a Model")
    return {name: target}


def _components_in(name: str, target: Any) -> dict[str, Any]:
    if isinstance(target, type):
        contract_of(target)
        return {name: target}
    if isinstance(target, ModuleType):
        public = getattr(target, "__all__", [key for key in vars(target) if key[0] != "_"])
        members = {key: getattr(target, key) for key in public}
        if found := {key: member for key, member in members.items() if is_component(member)}:
            return found
    raise ContractError("it must name a component class, or a module that has some")
