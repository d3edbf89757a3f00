"""The model that a command line asks for."""

import dataclasses
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mallotus.cli.options import ModelOptions
from mallotus.coupler import (
    MallotusWarning,
    Model,
    ParameterError,
    contract_of,
    forced,
    renamed,
    suggest,
)
from mallotus.coupler.catalogue import load_model, make_component
from mallotus.coupler.io import read_parameters

_CLIMATOLOGY = "climatology"
_SURVEY_ROLE = "initial_stock"


def assemble(name: str, options: ModelOptions) -> Model:
    """Load a model, give it its sea and data, refill roles in one move, then set parameters."""
    model = in_its_sea(load_model(name), options)
    if options.data is not None:
        from mallotus.couplings import with_data

        model = with_data(model, options.data)
    moves = refills(options)
    roles = [role for role, _ in moves]
    if options.survey is not None:
        from mallotus.couplings import with_survey

        if _SURVEY_ROLE not in model.components:
            raise ParameterError(
                f"--survey fills the role {_SURVEY_ROLE!r}, which {model.name} does not have. "
                "Leave --survey out."
            )
        model = with_survey(model, options.survey)
        roles.append(_SURVEY_ROLE)
    if doubled := [role for role in roles if roles.count(role) > 1]:
        raise ParameterError(
            f"The role {doubled[0]!r} is changed twice by --swap, --without or --survey. Keep one."
        )
    values = parameter_values(options)
    old = model.components
    model = model.swap(**{role: new and renamed(new, old.get(role, {})) for role, new in moves})
    for text in options.forcings or ():
        model = _forcing(model, *_split(text, "--force", "light=light.csv"))
    if options.transport is not None:
        model = model.with_transport(options.transport)
    return (model if options.step is None else model.replace(step=options.step)).set(values)


def driven_by_data(
    what: str, name: str, options: ModelOptions
) -> tuple[Any, Callable[[Any], Model]]:
    """The data folder, and a function from its tables to the model."""
    if options.data is None:
        raise ParameterError(f"{what} needs the survey and its drivers. Add --data DIR.")
    if options.survey is not None:
        raise ParameterError(f"{what} takes its survey from --data. Leave --survey out.")
    # The tables go in first, so that --swap and --set have the last word.
    return options.data, lambda tables: assemble(name, dataclasses.replace(options, data=tables))


def refills(options: ModelOptions) -> list[tuple[str, object]]:
    """The roles that --without and --swap name, each with None or its new component."""
    moves: list[tuple[str, object]] = [(role, None) for role in set(options.without or ())]
    values = parameter_values(options) if options.swaps else {}
    for swap in options.swaps or ():
        role, component = _split(swap, "--swap", "quota=FixedQuota")
        prefix = f"{role}."
        own = {key.removeprefix(prefix): values[key] for key in values if key.startswith(prefix)}
        remedies = {"survey": "Use --survey FILE"}
        moves.append((role, make_component(component, "--swap", remedies, own)))
    return moves


def parameter_values(options: ModelOptions) -> dict[str, object]:
    """What --parameters and --set give, by full name."""
    values = {} if options.parameters is None else read_parameters(options.parameters)
    pairs = (_split(text, "--set", "krill.recruitment=0.5") for text in options.settings or ())
    return {**values, **dict(pairs)}


def in_its_sea(model: Model, options: ModelOptions) -> Model:
    """The model on the grid, and with the physics, that the options ask for."""
    ocean, resolution = options.ocean or [], options.resolution
    files = [name for name in ocean if name != _CLIMATOLOGY]
    if not files and (options.grid or options.ocean_names):
        raise ParameterError("--grid and --ocean-name need ocean files. Add --ocean FILE...")
    if not ocean and resolution is None:
        return model

    from mallotus.components import barents_grid
    from mallotus.coupler.io import OceanFiles, grid_from_file
    from mallotus.couplings import in_real_sea

    if not ocean:
        grid = barents_grid(resolution or 20)
        if grid.name != model.grid.name:
            raise ParameterError(
                f"{model.name} has a grid of its own, which --resolution cannot change. "
                f"Add --ocean {_CLIMATOLOGY} to put it in the real sea."
            )
        return model.replace(grid)
    names = dict(
        _split(text, "--ocean-name", "temperature=thetao") for text in options.ocean_names or ()
    )
    source = OceanFiles(files, names) if files else None
    if options.grid is not None:
        return in_real_sea(model, source, grid=grid_from_file(options.grid, resolution or 20))
    return in_real_sea(model, source, resolution=resolution)


def _forcing(model: Model, name: str, source: str) -> Model:
    """The writer's role is refilled, unless it does more: then it goes on under another name."""
    contracts = {role: contract_of(part) for role, part in model.components.items()}
    known = {p.variable.name: p.variable for each in contracts.values() for p in each.inputs}
    known |= {p.variable.name: p.variable for each in contracts.values() for p in each.outputs}
    if name not in known:
        raise ParameterError(f"{model.name} has no variable {name!r}. {suggest(name, known)}")
    file, _, column = source.rpartition(":")
    is_named = file and not Path(source).exists() and Path(file).exists()
    part = forced(known[name], file, name=column) if is_named else forced(known[name], source)
    if (role := model.writers.get(name)) is None:
        return model.add(**{f"forced_{name}": part})
    others = [port for port in contracts[role].outputs if port.variable.name != name]
    if not (others or hasattr(model.components[role], "claim")):
        return model.swap(**{role: part})
    warnings.warn(
        f"{name!r} is forced, but all else that {role} gives still comes from its own model, whose "
        f"{name} is recorded as 'modelled_{name}'.",
        MallotusWarning,
        stacklevel=2,
    )
    unheard = renamed(model.components[role], {name: f"modelled_{name}"})
    return model.replace(**{role: unheard, f"forced_{name}": part})


def _split(text: str, option: str, example: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise ParameterError(f"Cannot read {option} {text!r}. Write it as in {option} {example}.")
    return name, value
