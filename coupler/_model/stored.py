"""The model that a stored run began with, rebuilt from its manifest."""

import json
import os
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import xarray as xr

from mallotus.coupler._assembly.manifest import differences, fingerprint, plain, transport_of
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import DataError, MallotusError, MallotusWarning
from mallotus.coupler._basics.grid import Grid, recipe_of
from mallotus.coupler._declarations import catalogue
from mallotus.coupler._declarations.contract import contract_of, default_of, public_module
from mallotus.coupler._model.model import Model
from mallotus.coupler._runs.folder import RESULTS, open_file
from mallotus.coupler.arrays import Array


def stored_model(folder: str | os.PathLike[str], like: Model, *spares: object) -> Model:
    """The model that the run in a folder began with, whatever has become the default since.

    It has that run's transport, grid, step, start, lags, roles and values, so it can resume it. A
    `MallotusWarning` lists where it differs from `like`. Nothing that the folder names is imported.

    Args:
        folder: A run's folder.
        like: The same model as it is built today. It gives what the folder only describes: data
            tables, ocean files, the depths for a grid, and classes that are not installed.
        *spares: Components and data that the run had, and `like` lacks.

    Raises:
        DataError: If the run is of another model, or something that it had is not at hand.
    """
    path = Path(folder)
    with open_file(path) as results:
        try:
            saved = json.loads(results.attrs["mallotus_model"])
            start = json.loads(results.attrs["mallotus_run"])["start"]
            model = _rebuilt(saved, results, like, spares).replace(start=start)
            changed = differences(saved, like.manifest, parameters=True)
        except MallotusError as error:
            raise DataError(f"Cannot rebuild the model of the run in {path}. {error}") from None
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise DataError(
                f"Cannot rebuild the model of the run in {path}: what {RESULTS} says of it is "
                f"damaged, or no longer fits ({type(error).__name__}: {error}). Repeat the run."
            ) from None
    if model.start_date != like.start_date:
        today = clock.format_time(clock.to_time(like.start_date))
        changed.append(f"the start was {start} and is now {today}")
    if changed:
        lines = [f"The run in {path} keeps what it began with, where that has changed:", *changed]
        warnings.warn("\n  ".join(lines), MallotusWarning, stacklevel=2)
    return model


def _rebuilt(
    saved: Mapping[str, Any], results: xr.Dataset, like: Model, spares: Iterable[object]
) -> Model:
    if saved["name"] != like.name:
        raise DataError(f"It is {saved['name']}, not {like.name}. Name that model.")
    at_hand = [*like.components.values(), *spares]
    roles = {
        role: _component(role, entry, [like.components.get(role), *at_hand])
        for role, entry in saved["roles"].items()
    }
    arguments = {key: saved[key] for key in ("name", "step", "year_starts", "lagged")}
    model = Model(_grid(saved["grid"], results, like.grid), **arguments, **roles)
    model = model.with_transport(transport_of(saved))
    if found := differences(saved, model.manifest, parameters=True):
        raise DataError(
            f"Its components have changed: {'; '.join(found)}. Finish it with those it began with."
        )
    by_reason: dict[str, dict[str, object]] = defaultdict(dict)
    for role, entry in saved["roles"].items():
        for name, parameter in entry["parameters"].items():
            if reason := parameter.get("reason"):
                by_reason[reason][f"{role}.{name}"] = parameter["value"]
    for reason, values in by_reason.items():
        model = model.set(values, source=reason)
    return model


def _grid(saved: Mapping[str, str], results: xr.Dataset, like: Grid) -> Grid:
    for grid in _grids(results, like):
        if fingerprint(grid) == saved["fingerprint"]:
            return grid
    raise DataError(
        f"Its grid ({saved['summary']}) cannot be made from this model's ({like!r}). Give the "
        "model the sea that it had."
    )


def _grids(results: xr.Dataset, like: Grid) -> Iterator[Grid]:
    """The grids that the results might be on, the cheapest first."""
    yield like
    x, y = results["x"].values, results["y"].values
    if recipe := recipe_of(like):
        size = round(float(max([*np.diff(x[:2]), *np.diff(y[:2])], default=recipe.size)), 6)
        with suppress(ValueError):  # they lie beyond its depths
            yield recipe.grid(x, y, size, like.name)
            whole = recipe.make(recipe.extent, size / 1000, name=like.name)
            yield whole.window(_span(whole.y, y), _span(whole.x, x), name=like.name)
    elif like.depth is None and like.crs is None and not like.angle.any():  # the results tell all
        side = np.sqrt(results["cell_area"].values)
        yield attrs.evolve(
            like, x=x, y=y, lon=results["lon"].values, lat=results["lat"].values,
            wet=results["sea"].values, dx=side, dy=side, angle=0 * side,
        )  # fmt: skip


def _span(centres: Array, part: Array) -> slice:
    first = int(np.abs(centres - part[0]).argmin())
    return slice(first, first + len(part))


def _component(role: str, saved: Mapping[str, Any], at_hand: list[Any]) -> Any:
    """A role's component. What its class has gained since has its former value, or its default."""
    cls = _class(role, saved, at_hand)
    twin = next((part for part in at_hand if type(part) is cls), None)
    values = {name: each.unrecorded for name, each in contract_of(cls).parameters.items()}
    for field in (field for field in attrs.fields(cls) if field.init):
        if field.name in saved["parameters"]:
            values[field.alias] = saved["parameters"][field.name]["value"]
        elif field.alias in saved["settings"]:
            values[field.alias] = _setting(role, field, saved, twin, at_hand)
        elif twin is not None and not field.eq:  # no manifest tells of it
            values[field.alias] = getattr(twin, field.name)
    return cls(**values)


def _class(role: str, saved: Mapping[str, Any], at_hand: list[Any]) -> type:
    """A class that is given or installed. The stored module only tells namesakes apart."""
    name, module = saved["component"], saved["module"]
    given = [cls for cls in map(type, at_hand) if catalogue.is_component(cls)]

    def known() -> Iterator[type]:
        yield from given
        yield from catalogue.components().entries.values()

    for cls in known():
        if (contract_of(cls).name, public_module(cls)) == (name, module):
            return cls
    for cls in given:  # a script may have been renamed, or run as __main__
        is_ours = any(home.startswith("mallotus.") for home in (module, cls.__module__))
        if contract_of(cls).name == name and not is_ours:
            return cls
    raise DataError(
        f"Its {role} was {name} of {module}, which is neither in the model nor installed. Swap "
        "it in, or install its package."
    )


def _setting(
    role: str,
    field: "attrs.Attribute[Any]",
    saved: Mapping[str, Any],
    twin: object,
    at_hand: list[Any],
) -> object:
    """What a component held besides its parameters: found among things at hand, or a literal."""
    stored = saved["settings"][field.alias]
    default = default_of(field)
    own = [getattr(twin, field.name, default), default]
    for value in own:
        if plain(value) == stored:
            return value
    literal = tuple(stored) if isinstance(stored, list) else stored
    if isinstance(stored, int | float | None) or any(_is_alike(literal, value) for value in own):
        return literal
    for value in _contents(at_hand):  # a table may have moved to another class, or another name
        if plain(value) == stored:
            return value
    raise DataError(
        f"Its {role}.{field.alias} held data that the model does not. Give it the same tables "
        "and files as then."
    )


def _is_alike(literal: object, value: object) -> bool:
    """Whether a stored value is the thing itself, to judge by another in its place."""
    if isinstance(literal, tuple):
        return isinstance(value, tuple) and all(isinstance(n, int | float | str) for n in literal)
    return isinstance(literal, str) and isinstance(value, str)


def _contents(things: Iterable[Any]) -> Iterator[object]:
    """Each thing, and what its fields hold."""
    for thing in things:
        yield thing
        if attrs.has(type(thing)):
            yield from attrs.asdict(thing, recurse=False).values()
