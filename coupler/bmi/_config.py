"""From the settings of a BMI run to its model."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from mallotus.coupler._basics.errors import MallotusError, ParameterError, suggest
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.renaming import renamed
from mallotus.coupler._model.held import held
from mallotus.coupler._model.loading import load_model, make_component
from mallotus.coupler._model.model import Model
from mallotus.coupler._readers.settings import by_full_name

# The types that each setting may have, and an example.
_SETTINGS: dict[str, tuple[tuple[type, ...], str]] = {
    "model": ((str, Model), '"reed-balchen-1982"'),
    "start": ((str, date), "1981-10-01"),
    "years": ((Real,), "2"),
    "days": ((Real,), "30"),
    "seed": ((Integral,), "1"),
    "threads": ((Integral,), "2"),
    "step": ((str, timedelta), '"12 h"'),
    "without": ((list, tuple), '["fleet"]'),
    "driven": ((list, tuple, Mapping), '["temperature", "ice"]'),
    "swap": ((Mapping,), '{ quota = "FixedQuota" }'),
    "parameters": ((Mapping,), '{ krill.recruitment = "100 m-2 yr-1" }'),
}


def configured(settings: Mapping[str, Any], folder: Path) -> Model:
    """The model that the settings ask for. Scripts are looked for from `folder`."""
    _check(settings)
    model = settings["model"]
    if isinstance(model, str):
        model = load_model(_located(model, folder))
    moves = dict.fromkeys(settings.get("without", ()))
    for role, name in settings.get("swap", {}).items():
        if role in moves:
            raise ParameterError(f"The role {role!r} is in both swap and without. Keep one.")
        part = make_component(_located(name, folder), "swap")
        moves[role] = renamed(part, model.components.get(role, {}))
    timing = {key: settings[key] for key in ("start", "step") if key in settings}
    parameters = by_full_name(settings.get("parameters", {}), "The table of parameters")
    altered: Model = model.swap(**moves).replace(**timing).set(parameters)
    return _driving(altered, settings.get("driven", ()), settings.get("seed", 0))


def _check(settings: Mapping[str, Any]) -> None:
    for key, value in settings.items():
        if key not in _SETTINGS:
            raise ParameterError(f"There is no BMI setting {key!r}. {suggest(key, _SETTINGS)}")
        types, example = _SETTINGS[key]
        fits = isinstance(value, types) and not isinstance(value, bool)
        if fits and key in ("without", "driven", "swap"):
            fits = all(isinstance(n, str) for n in (value.values() if key == "swap" else value))
        if not fits:
            raise ParameterError(
                f"The BMI setting {key} cannot be {value!r}. Write it as in {key} = {example}."
            )
    if "model" not in settings:
        raise ParameterError(
            f"The BMI settings name no model. Add a line such as model = {_SETTINGS['model'][1]}."
        )


def _located(name: str, folder: Path) -> str:
    return str(folder / name) if name.endswith(".py") or ".py:" in name else name


def _driving(model: Model, driven: Iterable[str], seed: int) -> Model:
    """Hold each driven variable in place of its writer, from a given value or else its own."""
    if not driven:
        return model
    given = driven if isinstance(driven, Mapping) else dict.fromkeys(driven)
    undriven = model.start(seed=seed)
    moves: dict[str, Any] = {}
    for name, value in given.items():
        first = undriven.get(name)  # also refuses an unknown name
        role = model.writers.get(name)
        if role is None or role in moves:
            role = f"driven_{name}"
        try:
            moves[role] = held(undriven.variables[name], first if value is None else value)
        except (TypeError, ValueError) as error:
            why = error if isinstance(error, MallotusError) else "Give a number or an array."
            raise ParameterError(f"The driven {name!r} cannot start at {value!r}. {why}") from None
    kept = {}
    for link in model.assembly.wiring.links:
        source = link.source
        if source is None or (source.role in moves) == (link.target.role in moves):
            continue
        name = source.port.variable.name
        if link.target.role in moves and isinstance(link.target.port, ports.Claims):
            raise ParameterError(
                f"Driving takes out the role {link.target.role!r}, which would then take no "
                f"{name!r}. Leave its variables out of driven; its states can be set as they are."
            )
        if source.role in moves and name not in given:
            if getattr(source.port, "constant", False):
                kept[f"kept_{name}"] = held(undriven.variables[name], undriven.get(name))
                continue
            raise ParameterError(
                f"Driving takes out the role {source.role!r}, which also gives {name!r} to "
                f"{link.target}. Add {name!r} to driven, or swap that role."
            )
    return model.replace(**moves, **kept)
