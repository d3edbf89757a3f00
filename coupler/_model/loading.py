"""From a name that a user gives to a model or a component."""

import functools
import importlib
import inspect
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from types import ModuleType

from mallotus.coupler._basics.errors import ContractError, DataError, ParameterError, suggest
from mallotus.coupler._declarations import catalogue
from mallotus.coupler._declarations.contract import contract_of, needed_settings
from mallotus.coupler._model.model import Model

_WITH_FILE = re.compile(r"((?:.*?:)?\w+)\((.+)\)")


def load_model(name: str) -> Model:
    """An installed coupling, one of its presets as `name:preset`, or a script's `model`."""
    if name.endswith(".py"):
        model = getattr(_script(name), "model", None)
        if not isinstance(model, Model):
            fault = "no `model`" if model is None else f"a `model` of type {type(model).__name__}"
            raise DataError(
                f"{name} defines {fault}. Write `model = Model(...)` at its top level, "
                "outside any `if __name__` block."
            )
        return model
    installed = catalogue.couplings()
    name, colon, preset = name.partition(":")
    if name not in installed.entries:
        raise _unknown("coupling", name, installed, "A script's name must end in .py.")
    mend = f"Mend or uninstall {installed.packages[name]}."
    build = installed.entries[name]
    if colon and not _has_presets(build):
        raise ParameterError(f"The coupling {name!r} has no presets. Leave out ':{preset}'.")
    first = next(iter(inspect.signature(build).parameters.values()), None)
    is_named = first is not None and isinstance(first.default, str)
    if colon and not (is_named or preset.isdecimal()):
        raise ParameterError(f"{preset!r} cannot name a preset. Give its number, as in {name}:1.")
    try:
        model = build(preset if is_named else int(preset)) if colon else build()
    except Exception as error:
        if colon and isinstance(error, ParameterError):
            raise
        raise ContractError(
            f"The coupling {name!r} cannot be built: {type(error).__name__}: {error}. {mend}"
        ) from error
    if not isinstance(model, Model):
        raise ContractError(f"The coupling {name!r} does not return a Model. {mend}")
    return model


def load_component(name: str) -> type:
    """A component class by its listed name, as `module:Class` or as `file.py:Class`."""
    place, colon, attribute = name.rpartition(":")
    if colon:
        module = _script(place) if place.endswith(".py") else _module(place)
        known = [key for key, value in vars(module).items() if catalogue.is_component(value)]
        found = getattr(module, attribute, None)
        if not isinstance(found, type):
            raise ParameterError(
                f"{place} has no component {attribute!r}. {suggest(attribute, known)}"
            )
        return found
    installed = catalogue.components()
    if name not in installed.entries:
        raise _unknown("component", name, installed, "Name one of your own as file.py:Class.")
    listed: type = installed.entries[name]
    return listed


def make_component(
    name: str,
    option: str = "a name",
    remedies: Mapping[str, str] | None = None,
    settings: Mapping[str, object] | None = None,
) -> object:
    """A named component with its default parameters. `Name(FILE)` gives it its file.

    So do those of the `settings` that name a file of its. For messages, `option` is what named it,
    and `remedies` say how to give a setting that it needs.
    """
    name, file = found.groups() if (found := _WITH_FILE.fullmatch(name)) else (name, None)
    cls = load_component(name)
    contract = contract_of(cls)
    files = {key: value for key, value in (settings or {}).items() if key in contract.files}
    if file is not None:
        if len(contract.files) != 1:
            raise ParameterError(
                f"{contract.name} takes the files {' and '.join(contract.files)}. Set each by name."
                if contract.files
                else f"{contract.name} takes no file. Leave out ({file})."
            )
        files = dict.fromkeys(contract.files, file.strip().strip("'\"")) | files
    if needed := [key for key in needed_settings(cls) if key not in files]:
        what, remedy = " and ".join(map(repr, needed)), (remedies or {}).get(" ".join(needed))
        if set(needed) <= contract.files.keys():
            raise ParameterError(
                f"{contract.name} needs {what}, a file with {contract.files[needed[0]]}. "
                f"{f'{remedy}, or write' if remedy else 'Write'} '{name}(FILE)'."
            )
        raise ParameterError(
            f"{contract.name} needs {what}, which {option} cannot give. "
            f"{remedy or 'Swap it in from a script'}."
        )
    return cls(**files)


def _unknown(kind: str, name: str, searched: catalogue.Catalogue, hint: str) -> ParameterError:
    """The error for a name that is not installed; a broken plug-in may be why."""
    advice = [suggest(name, searched.entries), hint, *searched.problems]
    return ParameterError(" ".join([f"There is no {kind} {name!r}.", *advice]))


def _has_presets(build: Callable[..., object]) -> bool:
    """A preset is a coupling's positional argument; its options are keywords."""
    return any(p.kind is not p.KEYWORD_ONLY for p in inspect.signature(build).parameters.values())


def _module(name: str) -> ModuleType:
    remedy = "Install it, or name a file, as in file.py:Class."
    if not all(part.isidentifier() for part in name.split(".")):
        raise ParameterError(f"{name!r} cannot name a module. Write module:Class or file.py:Class.")
    _make_importable(Path.cwd())
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise  # it is there, and one of its own imports failed
        raise ParameterError(f"There is no module {name!r}. {remedy}") from None


def _script(name: str) -> ModuleType:
    try:
        source = Path(name).read_bytes()
    except OSError as error:
        raise DataError(f"Cannot read the script {name}: {error.strerror}.") from None
    if b"\0" in source:
        raise DataError(f"{name} is not Python text. Save it as UTF-8.")
    return _execute(Path(name).resolve(), source)


@functools.cache  # a script that gives both the model and a component runs once
def _execute(path: Path, source: bytes) -> ModuleType:
    module = ModuleType("script_" + re.sub(r"\W", "_", path.stem))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # where attrs and pickle look for its classes
    _make_importable(path.parent)
    try:
        exec(compile(source, path, "exec"), vars(module))
    except SystemExit as error:
        raise DataError(
            f"The script exits ({error.code}) while it is being read. "
            'Put what it runs under `if __name__ == "__main__":`.'
        ) from error
    return module


def _make_importable(folder: Path) -> None:
    """Last on the path, so that a user's file shadows no library."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
